"""What is written in an event and along an edge, cut to fit."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

from desktop_des.model.records import Display, Drawn, Edge, Event
from desktop_des.support import shortening

Style = Literal["name", "text", "small"]
# The width of one line of text.
Measure = Callable[[str, Style], float]

LINE_HEIGHT: dict[Style, float] = {"name": 17, "text": 17, "small": 14}
SMALLEST_RADIUS = 32.0
BRACE_WIDTH = 10.0
_NAME_WIDTH = 92
_LABEL_WIDTH, _CHANGES_WIDTH = 190, 230
_MOST_NAME_LINES = 3
_MOST_CHANGES = 6
_LONGEST = 120
_NOTE_WIDTH = 280
_MOST_NOTE_LINES = 40
_DEFAULTS = {"delay": ("", "0", "0.0"), "condition": ("", "True"), "priority": ("", "5")}
_WORD_END = re.compile(r"(?<=[ _\-])|(?<=[a-z])(?=[A-Z])")


class LabelText(NamedTuple):
    """Lines of text that show a record's `field`. `size` includes any braces or box."""

    field: str
    lines: tuple[str, ...]
    style: Style
    size: complex


def elided(text: str, style: Style, width: float, measure: Measure) -> str:
    return shortening.elided(
        shortening.cut(text, _LONGEST), lambda shown: measure(shown, style) <= width
    )


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _label_text(
    field: str, lines: list[str], style: Style, measure: Measure, padding: complex = 0
) -> LabelText:
    size = complex(max(measure(line, style) for line in lines), len(lines) * LINE_HEIGHT[style])
    return LabelText(field, tuple(lines), style, size + padding)


def _name_lines(name: str, measure: Measure) -> list[str]:
    lines = [""]
    for word in _WORD_END.split(shortening.cut(_one_line(name), _LONGEST)):
        full = measure((lines[-1] + word).rstrip(), "name") > _NAME_WIDTH
        if full and lines[-1] and len(lines) < _MOST_NAME_LINES:
            lines.append("")
        lines[-1] += word
    return [elided(line.rstrip(), "name", _NAME_WIDTH * 1.4, measure) for line in lines]


def inside_event(event: Event, measure: Measure) -> tuple[list[LabelText], float]:
    """The name above the parameters, and the radius of a circle that holds them."""
    contents = [_label_text("name", _name_lines(event.name, measure), "name", measure)]
    if event.parameters:
        names = _one_line(", ".join(slot.name for slot in event.parameters))
        line = f"({elided(names, 'small', _NAME_WIDTH, measure)})"
        contents.append(_label_text("parameters", [line], "small", measure))
    radius, y = SMALLEST_RADIUS, -sum(content.size.imag for content in contents) / 2
    for _, lines, style, _ in contents:
        for line in lines:
            top, y = y, y + LINE_HEIGHT[style]
            radius = max(radius, math.hypot(measure(line, style) / 2, max(-top, y) - 2) + 7)
    return contents, math.ceil(radius)


def beneath_event(event: Event, measure: Measure) -> LabelText | None:
    lines = [line.rstrip().expandtabs(4) for line in event.changes.splitlines() if line.strip()]
    if not lines:
        return None
    if len(lines) > _MOST_CHANGES:
        lines[_MOST_CHANGES - 1 :] = ["…"]
    lines = [elided(line, "text", _CHANGES_WIDTH, measure) for line in lines]
    return _label_text("changes", lines, "text", measure, 2 * BRACE_WIDTH)


def _folded(expression: str, measure: Measure) -> list[str]:
    """On one line if it fits, and otherwise on two, broken at the space that evens them best."""
    text = _one_line(expression)
    spaces = [place for place, character in enumerate(text[:_LONGEST]) if character == " "]
    if not spaces or (len(text) <= _LONGEST and measure(text, "text") <= _LABEL_WIDTH):
        return [elided(text, "text", _LABEL_WIDTH, measure)]
    fitting = [place for place in spaces if measure(text[:place], "text") <= _LABEL_WIDTH]
    cut = min(fitting or spaces[:1], key=lambda place: abs(place - len(text) / 2))
    return [elided(line, "text", _LABEL_WIDTH, measure) for line in (text[:cut], text[cut + 1 :])]


def _chance(edge: Edge) -> str:
    text = _one_line(edge.chance)
    if re.fullmatch(r"[01]?\.[0-9]{1,9}|[01]", text):
        return f"{(100 * Decimal(text)).normalize():f}%"
    return f"chance {text}"


def _counting(edge: Edge) -> str:
    """A simple range as the textbooks write it: `i = 0, …, n − 1`."""
    text = _one_line(edge.each)
    simple = re.fullmatch(
        r"(\w+) in range\((?:([0-9]{1,9}|\w+), ?)?([0-9]{1,9}|[^\W\d]\w*)\)", text
    )
    if not simple:
        return f"for {text}"
    name, first, stop = simple[1], simple[2] or "0", simple[3]
    if not stop.isdecimal():
        return f"{name} = {first}, …, {stop} − 1"
    # Dots would be misleading with fewer than three values.
    has_three = first.isdecimal() and int(first[:10]) + 2 < int(stop)
    return f"{name} = {first}, …, {int(stop) - 1}" if has_three else f"for {text}"


def along_edge(edge: Edge, measure: Measure, missing: str = "") -> list[LabelText]:
    """In the order in which they are placed. Defaults are left unwritten."""

    def cut(text: str, style: Style = "text") -> str:
        return elided(_one_line(text), style, _LABEL_WIDTH, measure)

    def given(field: str) -> bool:
        return getattr(edge, field).strip() not in _DEFAULTS[field]

    contents = []
    if missing:
        contents.append(_label_text("to", [cut(missing, "small")], "small", measure))
    if given("condition"):
        contents.append(
            _label_text(
                "condition", _folded(f"({edge.condition.strip()})", measure), "text", measure
            )
        )
    if edge.when.strip():
        contents.append(_label_text("when", _folded(f"when {edge.when}", measure), "text", measure))
    if edge.chance.strip():
        contents.append(_label_text("chance", _folded(_chance(edge), measure), "text", measure))
    if edge.arguments:
        line = cut(", ".join(edge.arguments))
        contents.append(_label_text("arguments", [line], "text", measure, 12 + 3j))
    if given("delay"):
        contents.append(_label_text("delay", _folded(edge.delay, measure), "text", measure))
    if edge.each.strip():
        contents.append(_label_text("each", _folded(_counting(edge), measure), "text", measure))
    if given("priority"):
        line = cut(f"priority {edge.priority}", "small")
        contents.append(_label_text("priority", [line], "small", measure))
    if edge.all and edge.kind == "cancel":
        contents.append(_label_text("all", ["all"], "small", measure))
    return contents


def in_note(text: str, measure: Measure) -> LabelText:
    """Wrapped between words."""
    lines: list[str] = []
    for paragraph in text[: _LONGEST * _MOST_NOTE_LINES].expandtabs(4).splitlines() or [""]:
        first, *words = paragraph.split(" ")
        lines.append(first)
        for word in words:
            if measure(longer := f"{lines[-1]} {word}", "text") <= _NOTE_WIDTH:
                lines[-1] = longer
            else:
                lines.append(word)
    if len(lines) > _MOST_NOTE_LINES:
        lines[_MOST_NOTE_LINES - 1 :] = ["…"]
    return _label_text(
        "text", [elided(x, "text", _NOTE_WIDTH, measure) for x in lines], "text", measure
    )


def above_display(display: Display, width: float, measure: Measure) -> LabelText:
    title = _one_line(display.label) or _one_line(display.value) or display.kind.capitalize()
    return _label_text("text", [elided(title, "small", width, measure)], "small", measure)


def in_full(record: Drawn, start: bool = False) -> str:
    """Everything about an item, for its tooltip."""
    if isinstance(record, Event):
        slots = ", ".join(f"{slot.name}: {slot.type}" for slot in record.parameters)
        title = f"{record.name}({slots})" if slots else record.name
        role = "The run starts here." if start else ""
        lines = [title, role, record.description, record.changes]
    elif isinstance(record, Display):
        lines = [record.label, f"{record.kind}: {record.value}", record.description]
    elif not isinstance(record, Edge):
        lines = [record.text, record.description]
    else:
        cancels = "cancels every" if record.all else "cancels"
        verb = "schedules" if record.kind == "schedule" else cancels
        fields = {"for": record.each, "chance": record.chance, "when": record.when}
        fields |= {name: getattr(record, name) for name in _DEFAULTS}
        fields["arguments"] = ", ".join(record.arguments)
        lines = [f"{record.source} {verb} {record.target}", record.description]
        lines += [f"{name}: {text}" for name, text in fields.items() if text.strip()]
    return "\n".join(filter(None, lines))
