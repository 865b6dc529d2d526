"""Which parts of a result are promised, and whether a later result keeps them."""

import csv
import hashlib
import math
from collections import Counter
from pathlib import Path

TOLERANCE = 1e-9  # another platform's maths library differs in the last digits


def differences(old, new, tolerance=TOLERANCE, place="result"):
    """A new key is no difference. Another type is one, so 1 is neither 1.0 nor true."""
    if type(old) is not type(new):
        yield f"{place} was {old!r}, and is {new!r}"
    elif isinstance(old, dict):
        for key, value in old.items():
            if key in new:
                yield from differences(value, new[key], tolerance, f"{place}[{key!r}]")
            else:
                yield f"{place} has lost {key!r}"
    elif isinstance(old, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, tolerance, f"{place}[{index}]")
    elif old != new and not (
        isinstance(old, float) and math.isclose(old, new, rel_tol=tolerance, abs_tol=1e-11)
    ):
        yield f"{place} was {old!r}, and is {new!r}"


def of_experiment(result):
    return {"scenarios": [_of_scenario(scenario) for scenario in result["scenarios"]]}


def _of_scenario(scenario):
    responses = {name: _of_response(found) for name, found in scenario["responses"].items()}
    kept = {"parameters": scenario["parameters"], "responses": responses}
    if "failures" in scenario:
        kept["failures"] = [_without(failure, "cause") for failure in scenario["failures"]]
    return kept


def _of_response(found):
    """Without what the release got wrong."""
    values, savings = found["values"], ("antithetic_saved", "controls_saved")
    data = [value for value in values if value is not None]
    if not data:
        return found
    reduced = any(saving in found for saving in savings)
    if len(data) < len(values) and (reduced or found["n"] != len(data)):
        return {"values": values}
    mean, half_width = found["mean"], found["half_width"] or 0
    mostly_equal = 2 * max(Counter(f"{value:.9g}" for value in data).values()) >= len(data)
    if mostly_equal or half_width <= TOLERANCE * abs(mean):
        return _without(found, "half_width", *savings, *(["mean"] if reduced else []))
    is_share = all(0 <= value <= 1 for value in data)
    if is_share and not half_width <= mean <= 1 - half_width:
        return _without(found, "half_width")
    return found


def of_fit(result):
    """Keyed by family, as more may come. A bootstrap's p-value need only be there."""
    fits = {
        fit["name"]: _without(fit, "expression", "p_value")
        | {"keys": dict.fromkeys(fit, True), "call": fit["expression"].partition("(")[0]}
        for fit in result["fits"]
    }
    return _without(result, "warnings") | {"fits": fits}


def of_trace(path):
    """The order of events exactly, and each column of numbers as a sum weighted by row."""
    heading, *rows = rows_of(path)
    order = "\n".join(f"{row[0]} {row[2]}" for row in rows)
    sums = {
        name: math.fsum(
            place * float(number)
            for place, row in enumerate(rows, start=1)
            for number in row[column].split()
        )
        for column, name in enumerate(heading)
        if name != "event"
    }
    digest = hashlib.sha256(order.encode()).hexdigest()
    return {"heading": heading, "rows": len(rows), "order": digest, "sums": sums}


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def _without(found, *keys):
    return {key: value for key, value in found.items() if key not in keys}
