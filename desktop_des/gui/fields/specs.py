"""What can be edited in each part of a model. Forms and tables are both built from this."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from desktop_des.language.editing import notations
from desktop_des.language.editing.notations import Notation
from desktop_des.model import records
from desktop_des.model.records import Model
from desktop_des.model.refs import Kind

Choices = Callable[[Model], list[tuple[str, Any]]]


@dataclass(frozen=True)
class FieldSpec:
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


def _types(*built_in: str, blank: str = "") -> Choices:
    """These, and then the model's kinds. `blank` labels the choice of none."""
    first = [(blank, "")] if blank else []
    return lambda model: [*first, *((name, name) for name in (*built_in, *model.names("kind")))]


def _schedules(edge: records.Edge) -> bool:
    return edge.kind == "schedule"


def _is_queue(variable: records.Variable) -> bool:
    return variable.type == "queue"


def _is_gauge(display: records.Display) -> bool:
    return display.kind == "gauge"


def _has_file(source: records.Input) -> bool:
    return bool(source.file)


_SLOTS_HELP = "Each as name: int, real, bool, entity or a kind, with an optional # description"
_PRIORITY_HELP = "Of events due at the same time, the smallest number goes first"
_PICTURE_HELP = "A PNG or JPEG file, relative to the model's folder"
_NAME = FieldSpec("name", "Name", "Renaming rewrites every use", notation=notations.NAME)
_TITLE = FieldSpec("name", "Name", style="words")
_DESCRIPTION = FieldSpec("description", "Description", style="prose")
_ARGUMENTS = FieldSpec(
    "arguments",
    "Arguments",
    "Values for the event's parameters, with commas between",
    "none",
    notations.EXPRESSIONS,
)

_EVENT = (
    FieldSpec("name", "Name", notation=notations.NAME, style="words"),
    FieldSpec(
        "changes",
        "Changes",
        "What happens to the state, one statement a line",
        "none; for example Q += 1",
        style="block",
    ),
    FieldSpec(
        "parameters", "Parameters", _SLOTS_HELP, "none; e.g. i: int", notations.SLOTS, "lines"
    ),
    _DESCRIPTION,
    FieldSpec("idle_picture", "Picture", _PICTURE_HELP, "none", style="words"),
    FieldSpec(
        "active_picture",
        "When active",
        "The picture shown when the event has just run",
        "the same",
        style="words",
        applies=lambda event: event.pictures is not None,
    ),
)
_EDGE = (
    FieldSpec("kind", "Kind", choices=_labelled(("schedules", "schedule"), ("cancels", "cancel"))),
    FieldSpec(
        "condition",
        "Condition",
        "The edge acts only if this holds, such as S > 0; or else, if no earlier branch is taken",
        "True",
    ),
    FieldSpec(
        "delay", "Delay", "How long from now, such as uniform(3, 8)", "0", applies=_schedules
    ),
    FieldSpec("priority", "Priority", _PRIORITY_HELP, "5", applies=_schedules),
    replace(
        _ARGUMENTS,
        help=f"{_ARGUMENTS.help}. With none, those of the same names are passed on. "
        "In cancelling, * matches any value",
        placeholder="none, or by name",
    ),
    FieldSpec(
        "when",
        "Wait until",
        "The target waits until this holds, and the delay counts from then",
        "no wait; e.g. S > 0",
        applies=lambda edge: _schedules(edge) or bool(edge.when),
    ),
    FieldSpec(
        "chance",
        "Chance",
        "From 0 to 1. The event's edges that have a chance share one draw, so at most one acts",
        "always; e.g. 0.6",
    ),
    FieldSpec(
        "each",
        "For each",
        "The edge acts once for each value, and its other fields can read the name",
        "once; e.g. i in range(3)",
    ),
    FieldSpec(
        "all",
        "Cancel all",
        "Cancel every match, not only the earliest",
        style="tick",
        applies=lambda edge: not _schedules(edge),
    ),
    _DESCRIPTION,
    FieldSpec("source", "From", choices=_events),
    FieldSpec("target", "To", choices=_events),
)
_NOTE = (
    FieldSpec("text", "Text", "Shown on the canvas; it has no effect on a run", style="prose"),
)
_DISPLAY = (
    FieldSpec("kind", "Kind", choices=_one_of(records.DisplayKind)),
    FieldSpec("value", "Shows", "A variable, a queue or any expression", "e.g. Q or mean(Q)"),
    FieldSpec("label", "Label", "Written above it", "what it shows", style="words"),
    FieldSpec("minimum", "Empty at", "The value of an empty gauge", "0", applies=_is_gauge),
    FieldSpec("maximum", "Full at", "The value of a full gauge", "1", applies=_is_gauge),
    _DESCRIPTION,
)
_KIND = (
    _NAME,
    FieldSpec(
        "values",
        "Values",
        "Its words, with commas between",
        "none; e.g. urgent, minor",
        notations.WORDS,
    ),
    _DESCRIPTION,
)
_ATTRIBUTE = (
    _NAME,
    FieldSpec("type", "Type", choices=_types("int", "real", "bool")),
    FieldSpec(
        "initial", "Initial", "Worked out by new_entity(); e.name is an attribute above", "0"
    ),
    _DESCRIPTION,
)
_PARAMETER = (
    _NAME,
    FieldSpec(
        "value",
        "Value",
        "A number, true, false, a word of a kind, or a list such as [[1, 2], [3]]",
        notation=notations.VALUE,
    ),
    FieldSpec(
        "formula",
        "Formula",
        "In place of a value: an expression over the inputs and the parameters above",
        "none; e.g. per_hour / 60",
    ),
    FieldSpec("type", "Type", choices=_types("int", "real", "bool", blank="that of its value")),
    _DESCRIPTION,
)
_VARIABLE = (
    _NAME,
    FieldSpec("type", "Type", choices=_types("int", "real", "bool", "queue", "tally", "entity")),
    FieldSpec(
        "initial",
        "Initial",
        "The value at the start; it may use parameters",
        "0",
        applies=lambda v: v.type not in ("queue", "tally") or bool(v.initial),
    ),
    FieldSpec(
        "fields", "Fields", _SLOTS_HELP, "value: real", notations.SLOTS, "lines", applies=_is_queue
    ),
    FieldSpec(
        "order",
        "Order",
        "Which item is taken first",
        choices=_one_of(records.QueueOrder),
        applies=_is_queue,
    ),
    FieldSpec(
        "by",
        "By field",
        "The field that orders the queue; or several, the later ones to settle ties",
        notation=notations.NAMES,
        applies=lambda v: _is_queue(v) and v.order in ("ascending", "descending"),
    ),
    FieldSpec(
        "shape",
        "Array size",
        "A size or a kind for each dimension, such as 3 or Grade, columns",
        "not an array",
        notations.EXPRESSIONS,
    ),
    FieldSpec(
        "track",
        "Statistics",
        "By default kept for queues, tallies and single numbers",
        choices=_labelled(("default", None), ("kept", True), ("not kept", False)),
    ),
    _DESCRIPTION,
)
_INPUT = (
    _NAME,
    FieldSpec(
        "values",
        "Values",
        "Numbers, typed or pasted; leave blank to use a file",
        "e.g. 0.4, 1.2",
        notations.NUMBERS,
        "lines",
        applies=lambda source: source.values is not None or not source.file,
    ),
    FieldSpec("file", "File", "A data file, relative to the model's folder", "none", style="file"),
    FieldSpec(
        "column",
        "Column",
        "Its heading, or its number from 1",
        "the only one",
        notations.COLUMN,
        "words",
        applies=_has_file,
    ),
    FieldSpec(
        "columns",
        "Columns",
        "For a table, read as name[row, column]: all, or headings with commas between",
        "just one",
        notations.COLUMNS,
        "words",
        applies=_has_file,
    ),
    FieldSpec(
        "type",
        "Words of",
        "The kind, if a column's words could be of several",
        choices=_types(blank="any kind"),
        applies=_has_file,
    ),
    FieldSpec("sheet", "Sheet", "For a workbook", "the first", style="words", applies=_has_file),
    FieldSpec("repeat", "Repeat", "After the last value, next() starts again", style="tick"),
    _DESCRIPTION,
)
_FUNCTION = (
    _NAME,
    FieldSpec(
        "parameters", "Parameters", _SLOTS_HELP, "none; e.g. feet: real", notations.SLOTS, "lines"
    ),
    FieldSpec(
        "body",
        "Body",
        "Statements, as in an event's changes; return gives the result",
        "e.g. return feet / 176",
        style="block",
    ),
    _DESCRIPTION,
)
_OUTPUT = (
    FieldSpec("name", "Name", notation=notations.NAME),
    FieldSpec("value", "Value", "Worked out when the run ends", "e.g. mean(Q)"),
    _DESCRIPTION,
)
_EXOGENOUS = (
    FieldSpec("time", "Time", "When it happens"),
    FieldSpec("event", "Event", choices=_events),
    _ARGUMENTS,
    FieldSpec("priority", "Priority", _PRIORITY_HELP, "5"),
    _DESCRIPTION,
)
_RUN = (
    FieldSpec("stop_time", "Stop time", "Events at exactly this time still run", "never"),
    FieldSpec("stop_when", "Stop when", 'A condition, such as count("Leave") >= 100', "never"),
    FieldSpec("warm_up", "Warm-up", "Statistics from before this time are discarded", "0"),
    FieldSpec("seed", "Seed", "The same seed gives the same run", "1", notations.SEED),
    FieldSpec(
        "start",
        "Start with",
        "The event that runs at time 0",
        choices=lambda model: [("the first event", ""), *_events(model)],
    ),
    FieldSpec(
        "watch",
        "Watch",
        "Expressions for the trace, with commas between; [] for none",
        "all tracked",
        notations.EXPRESSIONS_OR_DEFAULT,
    ),
    FieldSpec(
        "trace_events",
        "Trace only",
        "Names of events, one a line; [] for none",
        "all events",
        notations.LINES_OR_DEFAULT,
        "lines",
    ),
    FieldSpec(
        "generator", "Generator", "The source of random numbers", choices=_one_of(records.Generator)
    ),
    FieldSpec(
        "ties",
        "Ties",
        "The order of events with equal time and priority",
        choices=_one_of(records.Ties),
    ),
    FieldSpec("resolution", "Resolution", "Round scheduled times to this grid", "exact"),
    FieldSpec("time_step", "Time step", "Advance the clock in fixed increments", "next event"),
    FieldSpec(
        "event_list",
        "Event list",
        "The data structure; it never changes a result",
        choices=_one_of(records.EventList),
    ),
    FieldSpec(
        "negative_delay",
        "Delay < 0",
        "What a negative delay does",
        choices=_labelled(("stops the run", "error"), ("counts as 0", "zero")),
    ),
    _DESCRIPTION,
)
_MODEL = (
    _TITLE,
    FieldSpec(
        "time_unit",
        "Time unit",
        "Shown beside times; times in data files are converted to it",
        "e.g. min",
        style="words",
    ),
    _DESCRIPTION,
)

FIELD_SPECS: dict[Kind, tuple[FieldSpec, ...]] = {
    "event": _EVENT,
    "edge": _EDGE,
    "note": _NOTE,
    "display": _DISPLAY,
    "kind": _KIND,
    "attribute": _ATTRIBUTE,
    "parameter": _PARAMETER,
    "variable": _VARIABLE,
    "input": _INPUT,
    "function": _FUNCTION,
    "output": _OUTPUT,
    "exogenous": _EXOGENOUS,
    "run": _RUN,
    "model": _MODEL,
}
