"""Moving events and free-standing items: by a distance, into line, or to even gaps."""

from collections.abc import Iterable, Mapping
from typing import Literal

from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure, Figure
from desktop_des.gui.canvas.geometry import Box
from desktop_des.model import edits
from desktop_des.model.layout import GRID
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.model.values import CANVAS_REACH, Point

# Across, or down.
Axis = Literal[0, 1]
_DIRECTIONS = (1, 1j)


def limited(value: float) -> float:
    """As the file can hold it, and without digits that nobody could see."""
    return round(max(-CANVAS_REACH, min(CANVAS_REACH, value)), 1) + 0.0


def as_position(point: complex) -> Point:
    return (limited(point.real), limited(point.imag))


def on_grid(point: complex) -> complex:
    return complex(round(point.real / GRID), round(point.imag / GRID)) * GRID


def bodies(figures: Mapping[Ref, Figure], refs: Iterable[Ref]) -> dict[Ref, Box]:
    """The outlines, without labels, of those that have a position of their own."""
    return {
        ref: figure.circle.box if isinstance(figure, EventFigure) else figure.box
        for ref in refs
        if (figure := figures.get(ref)) and not isinstance(figure, EdgeFigure)
    }


def shifted(model: Model, shifts: Mapping[Ref, complex]) -> Model:
    items = model.drawn(tuple({ref.kind for ref in shifts}))
    changes = {
        ref: {"position": as_position(complex(*position) + shift)}
        for ref, shift in shifts.items()
        if shift and (position := getattr(items[ref], "position", None))
    }
    return edits.change(model, changes)


def aligning(boxes: Mapping[Ref, Box], axis: Axis, share: float) -> dict[Ref, complex]:
    """Shifts that line up the near sides (a `share` of 0), middles (0.5) or far sides (1)."""

    def mark(box: Box) -> float:
        return box[axis] + share * (box[axis + 2] - box[axis])

    goal = mark(Box.union(*boxes.values()))
    if share == 0.5:
        # Through one of them, so that items on the grid stay on it.
        goal = min(map(mark, boxes.values()), key=lambda middle: abs(middle - goal))
    return {ref: (goal - mark(box)) * _DIRECTIONS[axis] for ref, box in boxes.items()}


def distributing(boxes: Mapping[Ref, Box], axis: Axis) -> dict[Ref, complex]:
    """Shifts that leave equal gaps, while the first and last stay where they are."""
    order = sorted(boxes, key=lambda ref: boxes[ref][axis] + boxes[ref][axis + 2])
    sizes = {ref: box[axis + 2] - box[axis] for ref, box in boxes.items()}
    start, end = boxes[order[0]][axis], boxes[order[-1]][axis + 2]
    gap = (end - start - sum(sizes.values())) / (len(order) - 1)
    shifts = {}
    for ref in order:
        shifts[ref] = complex((start - boxes[ref][axis]) * _DIRECTIONS[axis])
        start += sizes[ref] + gap
    return shifts
