"""The command line of an exported program, and its results."""

import argparse
import csv
import io
import json
import math
import re
import sys
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from desktop_des.translate.python.runtime.scheduling import Pending
from desktop_des.translate.python.runtime.state import NoDataError

MOST_ROWS = 200
FAILURES = (ArithmeticError, LookupError, ValueError)


def element_name(model: Any, name: str, *index: int) -> str:
    words = [list(map(str, kind or ())) for kind in getattr(model, "AXES", {}).get(name, ())]
    said = (
        words[n][i] if words and 0 <= i < len(words[n]) else str(int(i))
        for n, i in enumerate(index)
    )
    return f"{name}[{','.join(said)}]" if index else name


def elements(model: Any, name: str, variable: Any, *index: int) -> Iterator[tuple[str, Any]]:
    if isinstance(variable, list):
        for place, element in enumerate(variable):
            yield from elements(model, name, element, *index, place)
    elif hasattr(variable, "ATTRIBUTES"):
        for attribute, title in variable.ATTRIBUTES.items():
            yield f"{element_name(model, name, *index)}.{title}", getattr(variable, attribute)
    else:
        yield element_name(model, name, *index), variable


def or_none(measure: Callable[[], Any], excused: Any = NoDataError) -> Any:
    try:
        return measure()
    except excused:
        return None


def as_number(value: Any) -> Any:
    return int(value) if isinstance(value, bool) else plain(value)


def plain(value: Any) -> Any:
    """As JSON has it: a value of a kind is its word, and an entity an object."""
    if hasattr(value, "ATTRIBUTES"):
        return {title: plain(getattr(value, name)) for name, title in value.ATTRIBUTES.items()}
    return getattr(value, "word", value)


def results(model: Any) -> dict[str, Any]:
    final, statistics = {}, {}
    for attribute, title in model.VARIABLES.items():
        for name, x in elements(model, title, getattr(model, attribute)):
            kind = getattr(x, "kind", "")
            if kind != "tally":
                final[name] = as_number(x.value if hasattr(x, "value") else x)
            if kind:
                measures = {"mean": x.mean, "sd": x.sd, "min": x.minimum, "max": x.maximum}
                statistics[name] = {"kind": kind} | ({"n": len(x)} if kind == "tally" else {})
                statistics[name] |= {key: or_none(measure) for key, measure in measures.items()}
    pending = [
        {
            "time": entry.time,
            "event": model.EVENTS[entry.event.__name__],
            "priority": int(entry.priority) if entry.priority % 1 == 0 else entry.priority,
            "arguments": list(map(plain, entry.arguments)),
        }
        for entry in sorted(model.future)
    ]
    waiting = [
        {
            "since": float(waiter.since),
            "event": model.EVENTS[waiter.event.__name__],
            "when": model.WAITS[waiter.test.__name__],
            "arguments": list(map(plain, waiter.arguments)),
        }
        for waiter in getattr(model, "waiters", ())
    ]
    rare = {"negative_delays": model.negative_delays, "waiting": waiting}
    return {
        "clock": float(model.clock),
        "events": sum(model.counts.values()),
        "stopped": model.stopped,
        "counts": {name: model.counts[method] for method, name in model.EVENTS.items()},
        "final": final,
        "statistics": statistics,
        "outputs": {name: plain(or_none(output)) for name, output in model.outputs().items()},
        "pending": pending,
    } | {key: value for key, value in rare.items() if value}


def show(value: Any, digits: int = 6) -> str:
    if not isinstance(value, float):
        return "no data" if value is None else str(value)
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value + 0.0:.{digits}g}"


def say(line: str) -> None:
    print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", line).rstrip())


def print_table(heading: list[str], rows: list[list[str]], total: int | None = None) -> None:
    """With `total`, the rows have been chosen from so many, and all are printed."""
    if total is None:
        total, rows = len(rows), rows[:MOST_ROWS]
    if rows:
        widths = [max(map(len, column)) for column in zip(heading, *rows, strict=True)]
        print()
        for row in (heading, *rows):
            cells = [cell.rjust(width) for cell, width in zip(row, widths, strict=True)]
            say("   ".join([row[0].ljust(widths[0]), *cells[1:]]))
            if row is heading:
                print("\u2500" * (sum(widths) + 3 * len(widths) - 3))
    if total > len(rows):
        print(f"\u2026 and {total - len(rows):,} more, which --json lists.")


def with_arrays_cut(names: list[str]) -> list[str]:
    """Every scalar, and the start of each array: the arrays share what rows are left."""
    groups = [list(group) for _, group in groupby(names, lambda name: name.partition("[")[0])]
    share = MOST_ROWS
    while share > 1 and sum(min(len(group), share) for group in groups) > MOST_ROWS:
        share -= 1
    return [name for group in groups for name in group[:share]]


def traced_values(model: Any, final: dict[str, Any]) -> dict[str, Any]:
    """A variable or an element goes by the name that the results give it."""
    values, watches = {}, model.watches()
    for text, element in model.shown_first().items():
        name = element_name(model, *element) if element else ""
        values[name if name in final else text] = as_number(or_none(watches[text], FAILURES))
    return values


def spread(row: dict[str, Any] | None) -> list[str]:
    return [show(row[key]) if row else "" for key in ("mean", "sd", "min", "max")]


def print_levels(title: str, finals: dict[str, Any], names: list[str], statistics: Any) -> None:
    rows = [[name, show(finals[name]), *spread(statistics.get(name))] for name in names]
    print_table([title, "Final", "Time mean", "SD", "Min", "Max"], rows, len(finals))
    beyond = [
        name
        for name in names
        if (row := statistics.get(name))
        and row["min"] is not None
        and not isinstance(finals[name], str)
        and not row["min"] <= finals[name] <= row["max"]
    ]
    if beyond:
        named = ", ".join(beyond[:3]) + (" and others" if beyond[3:] else "")
        say(f"Min and Max leave out values held for no time, such as the final {named}.")


def print_waits(model: Any) -> None:
    waiters = getattr(model, "waiters", ())
    for test, text in model.WAITS.items() if waiters else ():
        if own := [waiter.event.__name__ for waiter in waiters if waiter.test.__name__ == test]:
            say(f"Still waiting: {model.EVENTS[own[0]]} ({len(own):,}), until {text}.")
    if waiters and not model.future:
        say("No event is scheduled, so the waiting would never end.")


def print_tables(model: Any, seed: int, result: dict[str, Any]) -> None:
    ending = {
        "time": "the stop time was reached",
        "condition": "the stop condition held",
        "halt": "an event called halt()",
        "empty": "no events were left",
    }[model.stopped]
    clock = f"{show(result['clock'], 9)} {model.TIME_UNIT}".strip()
    say(f"{model.TITLE}, seed {seed}")
    say(f"Ended at {clock} after {result['events']:,} events: {ending}.")
    print_waits(model)
    statistics, first = result["statistics"], traced_values(model, result["final"])
    print_levels("Traced", first, list(first), statistics)
    print_table(["Output", "Value"], [[name, show(x, 7)] for name, x in result["outputs"].items()])
    others = {name: x for name, x in result["final"].items() if name not in first}
    print_levels("Variable", others, with_arrays_cut(list(others)), statistics)
    tallies = [name for name, row in statistics.items() if row["kind"] == "tally"]
    rows = [
        [name, f"{statistics[name]['n']:,}", *spread(statistics[name])]
        for name in with_arrays_cut(tallies)
    ]
    print_table(["Tally", "Count", "Mean", "SD", "Min", "Max"], rows, len(tallies))
    print_table(["Event", "Times run"], [[name, f"{n:,}"] for name, n in result["counts"].items()])


def tracer(model: Any, file: Any) -> Callable[[Pending], None]:
    """Writes a heading, and gives what writes each row."""

    def as_text(text: str) -> str:  # so that no spreadsheet takes it for a formula
        return f"'{text}" if re.match(r"[\t\r]|\s*[-=+@]", text) else text

    def exact(value: Any) -> str:
        if hasattr(value, "ATTRIBUTES"):
            return f"#{value.id}"
        return "" if value is None else str(as_number(value))

    def write_row(entry: Pending) -> None:
        if entry.event.__name__ in model.TRACED:
            name = model.EVENTS[entry.event.__name__]
            ran = [sum(model.counts.values()), float(model.clock), as_text(name)]
            seen = [exact(or_none(watch, FAILURES)) for watch in watches.values()]
            writer.writerow([*ran, " ".join(map(exact, entry.arguments)), *seen])

    writer, watches = csv.writer(file, lineterminator="\n"), model.watches()
    writer.writerow(["n", "time", "event", "arguments", *map(as_text, watches)])
    return write_row


def like(example: Any, value: Any) -> Any:
    """`value` in the type of `example`."""
    if isinstance(example, list) and isinstance(value, list) and value:
        return [like(example[0], element) for element in value]
    if hasattr(example, "among"):
        return {word.word: word for word in example.among}[str(value)]
    if isinstance(example, list) or not isinstance(value, int | float) or math.isnan(value):
        raise ValueError
    if not isinstance(example, float) and type(example)(value) != value:
        raise ValueError
    return type(example)(value)


def with_value(model_class: Any, whole: Any, indices: list[str], value: Any) -> Any:
    """`whole`, with `value` at these indices, which are numbers or the words of a kind."""
    if not indices:
        return like(whole, value)
    words = {word.word: word for kind in getattr(model_class, "KINDS", ()) for word in kind}
    place = int(indices[0]) if indices[0].isdecimal() else words[indices[0]]
    inner = with_value(model_class, whole[place], indices[1:], value)
    return [*whole[:place], inner, *whole[place + 1 :]]


def read_value(text: str) -> Any:
    def as_json(word: re.Match[str]) -> str:
        known = {"true": "true", "false": "false", "inf": "1e999"}
        return known.get(word[0].lower(), f'"{word[0]}"')

    return json.loads(re.sub(r"(?<!\d)\.", "0.", re.sub(r"(?<![\w.])[^\W\d]\w*", as_json, text)))


def main(model_class: Any) -> int:
    parser = argparse.ArgumentParser(description="Runs the model once and prints its statistics.")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--seed", type=int, default=model_class.SEED, metavar="N")
    parser.add_argument("--until", type=float, metavar="T")
    parser.add_argument("--trace", metavar="OUT.csv")
    parser.add_argument("--json", action="store_true")
    options, parameters = parser.parse_args(), dict(model_class.PARAMETERS)
    if options.seed < 0 or not (options.until or 0) >= 0:
        parser.error("the seed and the stop time must be 0 or more")
    for target, _, text in (setting.partition("=") for setting in options.set):
        name, *indices = re.split(r"\]\[|[\[,]", target.replace(" ", "").removesuffix("]"))
        if name not in parameters:
            parser.error(f"there is no parameter {name}; there are: {', '.join(parameters)}")
        try:
            parameters[name] = with_value(model_class, parameters[name], indices, read_value(text))
        except (ValueError, OverflowError, LookupError, TypeError):
            parser.error(f"{target} must be of the same kind as {parameters[name]}, not {text}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    return run_and_print(model_class, parameters, options)


def run_and_print(model_class: Any, parameters: dict[str, Any], options: Any) -> int:
    model = None
    try:
        model = model_class(parameters, options.seed)
        model.stop_time = model.stop_time if options.until is None else options.until
        if options.trace:
            with open(options.trace, "w", encoding="utf-8", newline="") as file:
                model.run(tracer(model, file))
        else:
            model.run()
        result = results(model)
    except FAILURES as error:
        where = f" in {model.current.event.__name__}" if model and model.current else ""
        print(
            f"The run failed at time {model.clock if model else 0}{where}: {error}.",
            file=sys.stderr,
        )
        return 1
    except (OSError, SystemExit) as error:
        print(error, file=sys.stderr)
        return 2
    if options.json:
        # JSON has no infinity, but every parser reads 1e999 as one.
        text = json.dumps(result, indent=2)
        print(re.sub(r'("(?:[^"\\]|\\.)*")|Infinity', lambda m: m[1] or "1e999", text))
    else:
        print_tables(model, options.seed, result)
    return 0
