"""The command line of an exported program, and its results."""

import argparse
import csv
import io
import json
import math
import re
import sys
from collections.abc import Callable, Iterator
from typing import Any

from desktop_des.translate.python.runtime.scheduling import Pending
from desktop_des.translate.python.runtime.state import NoDataError


def elements(name: str, variable: Any, index: tuple[int, ...] = ()) -> Iterator[tuple[str, Any]]:
    if isinstance(variable, list):
        for place, element in enumerate(variable):
            yield from elements(name, element, (*index, place))
    else:
        yield f"{name}[{','.join(map(str, index))}]" if index else name, variable


def or_none(measure: Callable[[], Any], excused: Any = NoDataError) -> Any:
    try:
        return measure()
    except excused:
        return None


def results(model: Any) -> dict[str, Any]:
    final, statistics = {}, {}
    for attribute, title in model.VARIABLES.items():
        for name, x in elements(title, getattr(model, attribute)):
            kind = getattr(x, "kind", "")
            if kind != "tally":
                final[name] = getattr(x, "value", x) * 1
            if kind:
                measures = {"mean": x.mean, "sd": x.sd, "min": x.minimum, "max": x.maximum}
                statistics[name] = {"kind": kind} | ({"n": len(x)} if kind == "tally" else {})
                statistics[name] |= {key: or_none(measure) for key, measure in measures.items()}
    pending = [
        {
            "time": entry.time,
            "event": model.EVENTS[entry.event.__name__],
            "priority": int(entry.priority) if entry.priority % 1 == 0 else entry.priority,
            "arguments": list(entry.arguments),
        }
        for entry in sorted(model.future)
    ]
    return {
        "clock": float(model.clock),
        "events": sum(model.counts.values()),
        "stopped": model.stopped,
        "counts": {name: model.counts[method] for method, name in model.EVENTS.items()},
        "final": final,
        "statistics": statistics,
        "outputs": {name: or_none(output) for name, output in model.outputs().items()},
        "pending": pending,
    } | ({"negative_delays": model.negative_delays} if model.negative_delays else {})


def show(value: Any, digits: int = 6) -> str:
    if not isinstance(value, float):
        return "no data" if value is None else str(value)
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value + 0.0:.{digits}g}"


def say(line: str) -> None:
    print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", line).rstrip())


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    if rows:
        widths = [max(map(len, column)) for column in zip(heading, *rows[:200], strict=True)]
        print()
        for row in (heading, *rows[:200]):
            cells = [cell.rjust(width) for cell, width in zip(row, widths, strict=True)]
            say("   ".join([row[0].ljust(widths[0]), *cells[1:]]))
            if row is heading:
                print("\u2500" * (sum(widths) + 3 * len(widths) - 3))
    if len(rows) > 200:
        print(f"\u2026 and {len(rows) - 200:,} more, which --json lists.")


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
    print_table(["Output", "Value"], [[name, show(x, 7)] for name, x in result["outputs"].items()])
    statistics, keys = result["statistics"], ("mean", "sd", "min", "max")
    spread = {name: [show(row[key]) for key in keys] for name, row in statistics.items()}
    print_table(
        ["Variable", "Final", "Time mean", "SD", "Min", "Max"],
        [[name, show(x), *spread.get(name, [""] * 4)] for name, x in result["final"].items()],
    )
    print_table(
        ["Tally", "Count", "Mean", "SD", "Min", "Max"],
        [[name, f"{row['n']:,}", *spread[name]] for name, row in statistics.items() if "n" in row],
    )
    print_table(["Event", "Times run"], [[name, f"{n:,}"] for name, n in result["counts"].items()])


def tracer(model: Any, file: Any) -> Callable[[Pending], None]:
    """Writes a heading, and gives what writes each row."""

    def as_text(text: str) -> str:  # so that no spreadsheet takes it for a formula
        return f"'{text}" if re.match(r"[\t\r]|\s*[-=+@]", text) else text

    def exact(value: Any) -> str:
        return "" if value is None else repr(value * 1)

    def write_row(entry: Pending) -> None:
        if entry.event.__name__ in model.TRACED:
            name, failures = (
                model.EVENTS[entry.event.__name__],
                (ArithmeticError, LookupError, ValueError),
            )
            ran = [sum(model.counts.values()), float(model.clock), as_text(name)]
            seen = [exact(or_none(watch, failures)) for watch in watches.values()]
            writer.writerow([*ran, " ".join(map(exact, entry.arguments)), *seen])

    writer, watches = csv.writer(file, lineterminator="\n"), model.watches()
    writer.writerow(["n", "time", "event", "arguments", *map(as_text, watches)])
    return write_row


def like(example: Any, value: Any) -> Any:
    """`value` in the type of `example`."""
    if isinstance(example, list) and isinstance(value, list) and value:
        return [like(example[0], element) for element in value]
    if isinstance(example, list) or not isinstance(value, int | float) or math.isnan(value):
        raise ValueError
    if not isinstance(example, float) and type(example)(value) != value:
        raise ValueError
    return type(example)(value)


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
    for name, _, text in (setting.partition("=") for setting in options.set):
        if name not in parameters:
            parser.error(f"there is no parameter {name}; there are: {', '.join(parameters)}")
        try:
            value = json.loads(re.sub(r"(?<!\d)\.", "0.", text.lower().replace("inf", "1e999")))
            parameters[name] = like(parameters[name], value)
        except (ValueError, OverflowError):
            parser.error(f"{name} must be of the same kind as {parameters[name]}, not {text}")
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
    except (ArithmeticError, LookupError, ValueError) as error:
        where = f" in {model.current.event.__name__}" if model and model.current else ""
        print(
            f"The run failed at time {model.clock if model else 0}{where}: {error}.",
            file=sys.stderr,
        )
        return 1
    except (OSError, SystemExit) as refusal:
        print(refusal, file=sys.stderr)
        return 2
    if options.json:
        # JSON has no infinity, but every parser reads 1e999 as one.
        text = json.dumps(result, indent=2)
        print(re.sub(r'("(?:[^"\\]|\\.)*")|Infinity', lambda m: m[1] or "1e999", text))
    else:
        print_tables(model, options.seed, result)
    return 0
