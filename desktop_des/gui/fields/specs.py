"""What can be edited in each part of a model. Forms and tables are both built from this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

from desktop_des.language.editing import notations
from desktop_des.language.editing.notations import Notation
from desktop_des.model import records
from desktop_des.model.records import Model
from desktop_des.model.refs import Kind

Choices = Callable[[Model], list[tuple[str, Any]]]


@dataclass(frozen=True)
class Entry:
    """One key of a record. With `choices` it is picked from a list, whatever its `style`."""

    key: str
    label: str
    help: str = ""
    placeholder: str = ""
    notation: Notation = notations.TEXT
    style: Literal["line", "lines", "block", "words", "prose", "file", "tick"] = "line"
    choices: Choices | None = None
    applies: Callable[[Any], bool] = lambda record: True


def _one_of(literal: Any) -> Choices:
    return lambda model: [(value, value) for value in get_args(literal)]


def _labelled(*choices: tuple[str, Any]) -> Choices:
    return lambda model: list(choices)


def _events(model: Model) -> list[tuple[str, Any]]:
    return [(name, name) for name in model.names("event")]


def _schedules(edge: records.Edge) -> bool:
    return edge.kind == "schedule"


def _is_queue(variable: records.Variable) -> bool:
    return variable.type == "queue"


def _is_gauge(display: records.Display) -> bool:
    return display.kind == "gauge"


def _has_file(source: records.Input) -> bool:
    return bool(source.file)


_SLOTS_HELP = "Each as name: int, real or bool, with an optional # description"
_PRIORITY_HELP = "Of events due at the same time, the smallest number goes first"
_PICTURE_HELP = "A PNG or JPEG file, relative to the model's folder"
_NAME = Entry("name", "Name", "Renaming rewrites every use", notation=notations.NAME)
_TITLE = Entry("name", "Name", style="words")
_DESCRIPTION = Entry("description", "Description", style="prose")
_ARGUMENTS = Entry(
    "arguments",
    "Arguments",
    "Values for the event's parameters, with commas between",
    "none",
    notations.EXPRESSIONS,
)

_EVENT = (
    Entry("name", "Name", notation=notations.NAME, style="words"),
    Entry(
        "changes",
        "Changes",
        "What happens to the state, one statement a line",
        "none; for example Q += 1",
        style="block",
    ),
    Entry("parameters", "Parameters", _SLOTS_HELP, "none; e.g. i: int", notations.SLOTS, "lines"),
    _DESCRIPTION,
    Entry("idle_picture", "Picture", _PICTURE_HELP, "none", style="words"),
    Entry(
        "active_picture",
        "When active",
        "The picture shown when the event has just run",
        "the same",
        style="words",
        applies=lambda event: event.pictures is not None,
    ),
)
_EDGE = (
    Entry("kind", "Kind", choices=_labelled(("schedules", "schedule"), ("cancels", "cancel"))),
    Entry("condition", "Condition", "The edge acts only if this holds, such as S > 0", "True"),
    Entry("delay", "Delay", "How long from now, such as uniform(3, 8)", "0", applies=_schedules),
    Entry("priority", "Priority", _PRIORITY_HELP, "5", applies=_schedules),
    _ARGUMENTS,
    Entry(
        "all",
        "Cancel all",
        "Cancel every match, not only the earliest",
        style="tick",
        applies=lambda edge: not _schedules(edge),
    ),
    _DESCRIPTION,
    Entry("source", "From", choices=_events),
    Entry("target", "To", choices=_events),
)
_NOTE = (Entry("text", "Text", "Shown on the canvas; it has no effect on a run", style="prose"),)
_DISPLAY = (
    Entry("kind", "Kind", choices=_one_of(records.DisplayKind)),
    Entry("value", "Shows", "A variable, a queue or any expression", "e.g. Q or mean(Q)"),
    Entry("label", "Label", "Written above it", "what it shows", style="words"),
    Entry("minimum", "Empty at", "The value of an empty gauge", "0", applies=_is_gauge),
    Entry("maximum", "Full at", "The value of a full gauge", "1", applies=_is_gauge),
    _DESCRIPTION,
)
_PARAMETER = (
    _NAME,
    Entry(
        "value",
        "Value",
        "A number, true, false or a list such as [[1, 2], [3, 4]]",
        notation=notations.VALUE,
    ),
    _DESCRIPTION,
)
_VARIABLE = (
    _NAME,
    Entry("type", "Type", choices=_one_of(records.VariableType)),
    Entry(
        "initial",
        "Initial",
        "The value at the start; it may use parameters",
        "0",
        applies=lambda v: v.type not in ("queue", "tally") or bool(v.initial),
    ),
    Entry(
        "fields", "Fields", _SLOTS_HELP, "value: real", notations.SLOTS, "lines", applies=_is_queue
    ),
    Entry(
        "order",
        "Order",
        "Which item is taken first",
        choices=_one_of(records.QueueOrder),
        applies=_is_queue,
    ),
    Entry(
        "by",
        "By field",
        "The field that orders the queue",
        notation=notations.NAME,
        applies=lambda v: _is_queue(v) and v.order in ("ascending", "descending"),
    ),
    Entry(
        "shape",
        "Array size",
        "One size for each dimension, such as 3 or rows, columns",
        "not an array",
        notations.EXPRESSIONS,
    ),
    Entry(
        "track",
        "Statistics",
        "By default kept for all but arrays of int, real and bool",
        choices=_labelled(("default", None), ("kept", True), ("not kept", False)),
    ),
    _DESCRIPTION,
)
_INPUT = (
    _NAME,
    Entry(
        "values",
        "Values",
        "Numbers, typed or pasted; leave blank to use a file",
        "e.g. 0.4, 1.2",
        notations.NUMBERS,
        "lines",
        applies=lambda source: source.values is not None or not source.file,
    ),
    Entry("file", "File", "A data file, relative to the model's folder", "none", style="file"),
    Entry(
        "column",
        "Column",
        "Its heading, or its number from 1",
        "the only one",
        notations.COLUMN,
        "words",
        applies=_has_file,
    ),
    Entry("sheet", "Sheet", "For a workbook", "the first", style="words", applies=_has_file),
    Entry("repeat", "Repeat", "After the last value, next() starts again", style="tick"),
    _DESCRIPTION,
)
_OUTPUT = (
    Entry("name", "Name", notation=notations.NAME),
    Entry("value", "Value", "Worked out when the run ends", "e.g. mean(Q)"),
    _DESCRIPTION,
)
_EXOGENOUS = (
    Entry("time", "Time", "When it happens"),
    Entry("event", "Event", choices=_events),
    _ARGUMENTS,
    Entry("priority", "Priority", _PRIORITY_HELP, "5"),
    _DESCRIPTION,
)
_RUN = (
    Entry("stop_time", "Stop time", "Events at exactly this time still run", "never"),
    Entry("stop_when", "Stop when", 'A condition, such as count("Leave") >= 100', "never"),
    Entry("warm_up", "Warm-up", "Statistics from before this time are discarded", "0"),
    Entry("seed", "Seed", "The same seed gives the same run", "1", notations.SEED),
    Entry(
        "start",
        "Start with",
        "The event that runs at time 0",
        choices=lambda model: [("the first event", ""), *_events(model)],
    ),
    Entry(
        "watch",
        "Watch",
        "Expressions for the trace, with commas between; [] for none",
        "all tracked",
        notations.EXPRESSIONS_OR_DEFAULT,
    ),
    Entry(
        "trace_events",
        "Trace only",
        "Names of events, one a line; [] for none",
        "all events",
        notations.LINES_OR_DEFAULT,
        "lines",
    ),
    Entry(
        "generator", "Generator", "The source of random numbers", choices=_one_of(records.Generator)
    ),
    Entry(
        "ties",
        "Ties",
        "The order of events with equal time and priority",
        choices=_one_of(records.Ties),
    ),
    Entry("resolution", "Resolution", "Round scheduled times to this grid", "exact"),
    Entry("time_step", "Time step", "Advance the clock in fixed increments", "next event"),
    Entry(
        "event_list",
        "Event list",
        "The data structure; it never changes a result",
        choices=_one_of(records.EventList),
    ),
    Entry(
        "negative_delay",
        "Delay < 0",
        "What a negative delay does",
        choices=_labelled(("stops the run", "error"), ("counts as 0", "zero")),
    ),
    _DESCRIPTION,
)
_MODEL = (
    _TITLE,
    Entry(
        "time_unit",
        "Time unit",
        "Shown beside times; times in data files are converted to it",
        "e.g. min",
        style="words",
    ),
    _DESCRIPTION,
)

ENTRIES: dict[Kind, tuple[Entry, ...]] = {
    "event": _EVENT,
    "edge": _EDGE,
    "note": _NOTE,
    "display": _DISPLAY,
    "parameter": _PARAMETER,
    "variable": _VARIABLE,
    "input": _INPUT,
    "output": _OUTPUT,
    "exogenous": _EXOGENOUS,
    "run": _RUN,
    "model": _MODEL,
}
