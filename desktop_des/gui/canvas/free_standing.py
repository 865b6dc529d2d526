"""Items that stand on the canvas by themselves, with their top left corner at their position.

Selecting, moving, aligning, colouring and deleting are the same for all. A kind is named in
`refs.FREE_STANDING`, measured by an entry of `SHAPES`, and drawn by one of
`painting.FREE_STANDING_PAINTERS`.
"""

from collections.abc import Callable
from typing import Any

from desktop_des.gui.canvas import label_text
from desktop_des.gui.canvas.figures import FreeStandingFigure, Label
from desktop_des.gui.canvas.geometry import Box
from desktop_des.gui.canvas.label_text import Measure
from desktop_des.model.records import Display, Note
from desktop_des.model.refs import Kind

NOTE_PADDING = 10 + 8j
DISPLAY_SIZES = {"value": 120 + 60j, "gauge": 160 + 60j, "queue": 200 + 60j, "sparkline": 200 + 60j}
# Kept free for the number, to the right of a display's title.
NUMBER_WIDTH = 52


def _note(note: Note, measure: Measure) -> FreeStandingFigure:
    corner, content = complex(*note.position), label_text.in_note(note.text, measure)
    box = Box.holding(corner, corner + content.size + 2 * NOTE_PADDING)
    return FreeStandingFigure(
        "note", note, box, (Label(content, Box.around(box.centre, content.size)),)
    )


def _display(display: Display, measure: Measure) -> FreeStandingFigure:
    corner, size = complex(*display.position), DISPLAY_SIZES[display.kind]
    room = size.real - 2 * NOTE_PADDING.real - (0 if display.kind == "value" else NUMBER_WIDTH)
    title, start = label_text.above_display(display, room, measure), corner + NOTE_PADDING
    label = Label(title, Box.holding(start, start + title.size))
    return FreeStandingFigure("display", display, Box.holding(corner, corner + size), (label,))


SHAPES: dict[Kind, Callable[[Any, Measure], FreeStandingFigure]] = {
    "note": _note,
    "display": _display,
}
