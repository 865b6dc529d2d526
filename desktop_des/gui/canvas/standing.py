"""Items that stand on the canvas by themselves, with their top left corner at their position.

Selecting, moving, aligning, colouring and deleting are the same for all. A kind is named in
`refs.FREE_STANDING`, measured by an entry of `SHAPES`, and drawn by one of `painting.STANDING`.
"""

from collections.abc import Callable
from typing import Any

from desktop_des.gui.canvas import notation
from desktop_des.gui.canvas.figures import Label, StandingFigure
from desktop_des.gui.canvas.geometry import Box
from desktop_des.gui.canvas.notation import Measure
from desktop_des.model.records import Note
from desktop_des.model.refs import Kind

NOTE_PADDING = 10 + 8j


def _note(note: Note, measure: Measure) -> StandingFigure:
    corner, writing = complex(*note.position), notation.in_note(note.text, measure)
    box = Box.holding(corner, corner + writing.size + 2 * NOTE_PADDING)
    return StandingFigure(
        "note", note, box, (Label(writing, Box.around(box.centre, writing.size)),)
    )


SHAPES: dict[Kind, Callable[[Any, Measure], StandingFigure]] = {"note": _note}
