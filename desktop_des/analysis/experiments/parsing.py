"""How the parts of an experiment are typed. Each reader raises `ModelError`."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from desktop_des import data
from desktop_des.analysis.experiments.scenarios import MAX_SCENARIOS
from desktop_des.data import DataError, Table, table_of
from desktop_des.data.numerals import is_number
from desktop_des.language.editing.notations import (
    EXPRESSIONS,
    VALUE,
    read_number,
    read_number_or_word,
)
from desktop_des.model.records import Control, Experiment, Factor, Model, NamedKind
from desktop_des.model.values import Value
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma import batch
from desktop_des.translate.sigma.report import Remark

_RANGE = re.compile(r"(\S+)\s+to\s+(\S+)(?:\s+by\s+(\S+))?")
_EQUALS = re.compile(r"(?<![=<>!])=(?!=)")


def valid_text(text: str) -> str:
    if re.search(r"[\ud800-\udfff]", text):
        raise ModelError("The text holds a broken character. Retype it.")
    return text


def _finite(text: str) -> int | float:
    number = read_number(text)
    if isinstance(number, bool) or not math.isfinite(number):
        raise ModelError(f"'{text[:30]}' is not a finite number.")
    return number


def write_values(values: Sequence[Value]) -> str:
    return ", ".join(map(VALUE.write, values))


def read_values(text: str) -> tuple[Value, ...]:
    """`1, 2, 5`, `1 to 4` or `0.5 to 1 by 0.1`."""
    values: list[Value] = []
    for item in EXPRESSIONS.read(text):
        found = _RANGE.fullmatch(item)
        values += _steps(*found.groups("1")) if found else [VALUE.read(item)]
    return tuple(values)


def _steps(*texts: str) -> list[Value]:
    numbers = [_finite(text) for text in texts]
    low, high, step = (Decimal(str(number)) for number in numbers)  # so that 0.1 steps are exact
    if step <= 0 or high < low:
        raise ModelError("Go upwards, in steps above 0, such as 1 to 9 by 2.")
    if (high - low) / step >= MAX_SCENARIOS:
        raise ModelError(f"That is more than {MAX_SCENARIOS:,} values. Take longer steps.")
    kind = int if all(isinstance(number, int) for number in numbers) else float
    return [kind(low + step * n) for n in range(int((high - low) / step) + 1)]


def write_range(factor: Factor) -> str:
    if factor.low is None or factor.high is None:
        return ""
    return " to ".join(str(end).removesuffix(".0") for end in (factor.low, factor.high))


def read_range(text: str) -> dict[str, Any]:
    found = _RANGE.fullmatch(text.strip())
    if not found or found[3]:
        raise ModelError("Type the lowest and the highest value, such as 1 to 5.")
    return {"low": _finite(found[1]), "high": _finite(found[2])}


def read_count(text: str) -> int:
    digits = text.strip().replace(",", "")
    if not re.fullmatch(r"[1-9][0-9]{0,8}", digits):
        raise ModelError("Type a whole number from 1, such as 20.")
    return int(digits)


def write_precision(design: Experiment) -> str:
    if design.precision is None:
        return ""
    return f"{design.precision * 100:.12g}%" if design.relative else f"{design.precision:.12g}"


def read_precision(text: str) -> dict[str, Any]:
    relative = text.strip().endswith("%")
    try:
        precision = _finite(text.strip().removesuffix("%")) / (100 if relative else 1)
    except ModelError:
        precision = 0
    if precision <= 0:
        raise ModelError("Type a half-width such as 0.1, or a share of the mean such as 5%.")
    return {"precision": precision, "relative": relative}


def write_target(design: Experiment) -> str:
    return "" if design.target is None else f"{design.target:.15g}"


def read_target(text: str) -> dict[str, Any]:
    number = text.strip().removesuffix("%")
    try:
        parts = 100 if number != text.strip() else 1
        return {"target": float(Decimal(str(_finite(number))) / parts) if text.strip() else None}
    except (ModelError, OverflowError):
        raise ModelError("Type a number such as 2.5, or 5% for 0.05; or leave it empty.") from None


def write_controls(controls: Sequence[Control]) -> str:
    return "\n".join(f"{control.value} = {control.expected}" for control in controls)


def read_controls(text: str) -> tuple[Control, ...]:
    lines = [_EQUALS.split(line) for line in valid_text(text).splitlines() if line.strip()]
    if any(len(sides) != 2 for sides in lines):
        raise ModelError("On each line, type a measure and its known mean: mean(service) = 5.")
    return tuple(Control(value=value.strip(), expected=mean.strip()) for value, mean in lines)


def write_table(factors: Sequence[Factor]) -> str:
    columns = [[factor.name, *map(VALUE.write, factor.values)] for factor in factors]
    rows = range(max(map(len, columns), default=0))
    return "\n".join("\t".join("".join(c[row : row + 1]) for c in columns) for row in rows)


def read_table(text: str) -> tuple[Factor, ...]:
    """A header of parameter names, and then a row for each scenario."""
    if not valid_text(text).strip():
        return ()
    if "[" in text and not re.search(r'[\t;"]', text):  # commas inside a list do not separate cells
        text = "\n".join("\t".join(EXPRESSIONS.read(line)) for line in text.splitlines())
    return factors_of(table_of(text, source="Scenarios"))


def with_table_file(model: Model, path: Path) -> tuple[Model, tuple[Remark, ...]]:
    """Scenarios from a text file, a workbook or a SIGMA batch, and what was not carried over."""
    if batch.is_batch(path):
        return batch.with_batch(model, path)
    return batch.with_table(model, factors_of(data.read_table(path))), ()


def factors_of(table: Table) -> tuple[Factor, ...]:
    names = table.headings[: max((n for n, h in enumerate(table.headings, 1) if h), default=0)]
    if not names:
        raise ModelError("Put the names of the parameters in the first row.")
    rows = [row for _, row in islice(table.rows(), MAX_SCENARIOS + 1)]
    if len(rows) > MAX_SCENARIOS:
        raise ModelError(f"That is more than {MAX_SCENARIOS:,} scenarios. Use fewer rows.")
    for number, row in enumerate(rows, start=1):
        if len(row) < len(names):
            raise ModelError(
                f"Scenario {number} has no value for {names[len(row)][:30]}. Fill it in."
            )
        if len(row) > len(names):
            raise ModelError(f"Scenario {number} needs {len(names)} values, but has {len(row)}.")
    return tuple(
        Factor(name=name, values=_column_values(table, place, [row[place] for row in rows]))
        for place, name in enumerate(names)
    )


def _column_values(table: Table, place: int, cells: list[str]) -> tuple[Value, ...]:
    local = table.separator == ";" or any(re.search(r"[^\w.+-]", cell) for cell in cells)
    if cells and local and all(map(is_number, cells)):
        try:
            numbers = table.column(place + 1, totals="keep").values.tolist()
        except DataError as error:
            raise error.without_keys("Write it with no thousands separator, or add a 0.") from None
        whole = all(number.is_integer() and abs(number) < 2**53 for number in numbers)
        return tuple(map(int if whole else float, numbers))
    values = []
    for number, cell in enumerate(cells, start=1):
        try:
            values.append(VALUE.read(cell) if "[" in cell else read_number_or_word(cell))
        except ModelError as error:
            raise ModelError(f"Scenario {number}, {table.headings[place][:30]}: {error}") from None
    return tuple(values)


def first_factor(name: str, value: Value | None, kinds: Sequence[NamedKind] = ()) -> Factor:
    """A few values about the present one, to begin with."""
    if value is None:  # a formula
        return Factor(name=name)
    if isinstance(value, str):
        words = next((kind.values for kind in kinds if value in kind.values), (value,))
        return Factor(name=name, values=tuple(filter(str.isidentifier, words)))
    if isinstance(value, tuple):
        return Factor(name=name, values=(value,))
    if isinstance(value, bool):
        return Factor(name=name, values=(False, True))
    if isinstance(value, int) and abs(value) < 20:
        return Factor(name=name, values=tuple(range(value, value + 4)))
    near = [float(f"{value * share:.4g}") for share in (0.8, 0.9, 1.1, 1.2)]
    values = {value, *(map(round, near) if isinstance(value, int) else near)}
    return Factor(name=name, values=tuple(sorted(values)))


def with_range(factor: Factor) -> Factor:
    """A factor with no range takes that of its values."""
    numbers = [
        float(v) for v in factor.values if not isinstance(v, tuple | str) and math.isfinite(v)
    ]
    if factor.low is not None or not numbers:
        return factor
    return factor.replace(low=min(numbers), high=max(numbers))
