"""The variables and inputs of a model being converted, and fresh names for whatever is added."""

import math
import re
from codecs import BOM_UTF8
from collections.abc import Iterable
from pathlib import Path

from desktop_des.language.check.scope import name_error
from desktop_des.model.edits import unused_name
from desktop_des.model.records import Input, Variable
from desktop_des.support.disk import decode, read_bytes
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma.mod_file import Entry
from desktop_des.translate.sigma.report import Report, UnconvertibleError
from desktop_des.translate.sigma.syntax import Node, whole_number

_MOST_DATA_BYTES = 32 << 20
_MOST_GROWN = 20_000
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.A)


def number_in(text: str) -> float | None:
    value = float(text) if _NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else None


class Declarations:
    def __init__(self, folder: Path, report: Report) -> None:
        self.variables: dict[str, Variable] = {}  # SIGMA's by their upper-case names, then ours
        self.inputs: dict[str, Input] = {}
        self.files_read: list[Path] = []
        self._folder, self._report = folder, report
        self._taken: set[str] = set()
        self._locals: set[str] = set()

    def fresh(self, wanted_name: str, *, local: bool = False) -> str:
        """A local's name is free of every declaration, but may be given again."""
        name = re.sub(r"\W+", "_", wanted_name, flags=re.A).strip("_")[:40] or "unnamed"
        name = f"_{name}" if name[0].isdigit() else name
        taken = self._taken if local else self._taken | self._locals
        name = unused_name(f"{name}_" if name_error(name) else name, taken)
        (self._locals if local else self._taken).add(name)
        return name

    def declare(self, entry: Entry) -> None:
        report, (name, report.line) = self._report, entry["name"]
        if name.upper() in self.variables:
            report.add("lost", f"{name} is declared twice. The first one is used.")
            return
        ours = self.fresh(name)
        if ours != name:
            report.add("changed", f"The variable {name} is now {ours}, which can be a name here.")
        kind, report.line = entry["type"]
        if kind.upper() not in ("INTEGER", "REAL"):
            report.add("unverified", f"{name} has the type '{kind}', which is taken as REAL.")
        size, report.line = entry["size"]
        shape = tuple(part.strip() for part in re.split("[,;]", size) if part.strip())
        if not all(re.fullmatch("0*[1-9][0-9]{0,8}", part) for part in shape):
            report.add("unverified", f"{name} has the size '{size[:30]}', which is taken as 1.")
            shape = ()
        if len(shape) > 2:
            report.add("unverified", "An array of over two dimensions is read as those of two are.")
        self.variables[name.upper()] = Variable(
            name=ours,
            type="int" if kind.upper() == "INTEGER" else "real",
            shape=() if shape == ("1",) else tuple(part.lstrip("0") for part in shape),
            description=entry["description"].text,
        )

    def make_room(self, nodes: Iterable[Node]) -> None:
        """Enlarges an array that a constant subscript overruns, as Q[3] does one of size 3."""
        for node in nodes:
            variable = self.variables.get(node.text) if node.kind == "name" else None
            if variable is None or len(node.parts) != (len(variable.shape) or 1):
                continue
            sizes = [int(size) for size in variable.shape] or [1]
            places = [whole_number(part) for part in node.parts]
            needed = [max(size, (at or 0) + 1) for size, at in zip(sizes, places, strict=True)]
            if needed != sizes and math.prod(needed) <= _MOST_GROWN:
                self._report.add(
                    "unverified",
                    f"{node.text} is too small for a subscript here (they count from 0), "
                    "so it has been enlarged.",
                )
                sizes = needed
            if variable.shape or places != [0]:
                self.variables[node.text] = variable.replace(shape=tuple(map(str, sizes)))

    def extra(self, wanted_name: str, **keys: object) -> Variable:
        """A variable of ours, made once."""
        if (key := f"our {wanted_name}") not in self.variables:
            self.variables[key] = Variable.model_validate({"name": self.fresh(wanted_name), **keys})
        return self.variables[key]

    def size_of(self, name: str) -> int:
        shape = self.variables[name].shape if name in self.variables else ()
        return int(shape[0]) if shape else 0

    def data_file(self, name: str) -> Input:
        """Its numbers are copied into the model. Only the model's own folder is looked in."""
        key = re.split(r"[\\/:]", name)[-1]
        if not key:
            raise UnconvertibleError("DISK needs the name of a file")
        if key.upper() not in self.inputs:
            source = Input(name=self.fresh(key.lower()), description=f"the numbers in {key}")
            try:
                source = source.replace(values=self._numbers_in(key), repeat=True)
                self._report.add("changed", f"The numbers in {key} are now inside the model.")
            except ModelError as error:
                source = source.replace(file=key, repeat=True)
                self._report.add("error", str(error))
            self.inputs[key.upper()] = source
        return self.inputs[key.upper()]

    def _numbers_in(self, name: str) -> list[float]:
        try:
            matches = [path for path in self._folder.iterdir() if path.name.upper() == name.upper()]
        except OSError:
            matches = []
        path = min(matches, key=lambda path: path.name != name, default=self._folder / name)
        self.files_read.append(path)
        data = read_bytes(path, _MOST_DATA_BYTES)
        try:
            lines = decode(data, name).split("\x1a")[0].splitlines()
        except ModelError:
            lines = data.removeprefix(BOM_UTF8).decode("latin-1").split("\x1a")[0].splitlines()
        values = []
        for line, text in enumerate(lines, start=1):
            for word in text.split():
                if (value := number_in(word)) is None:
                    raise ModelError(f"{name}, line {line}: an entry is not a plain number.")
                values.append(value)
        if not values:
            raise ModelError(f"{name} holds no numbers.")
        return values
