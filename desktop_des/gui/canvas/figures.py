"""The measured shapes of one event or edge, with its labels in their places."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from desktop_des.gui.canvas import placement
from desktop_des.gui.canvas.geometry import Box, Circle, Curve
from desktop_des.gui.canvas.notation import Writing
from desktop_des.gui.canvas.placement import Occupancy, Spot
from desktop_des.model.records import Display, Edge, Event, LabelOffsets, Note
from desktop_des.model.refs import Kind, Ref
from desktop_des.model.values import Point

BADGE_RADIUS = 9.0
_MIDDLE = (0.5, 0.58, 0.42, 0.66, 0.34, 0.74, 0.26, 0.8)


class Label(NamedTuple):
    writing: Writing
    box: Box
    t: float = 0.0
    # The centre from which a label's offset is measured.
    usual: complex = 0j


@dataclass(frozen=True)
class EventFigure:
    record: Event
    circle: Circle
    start: bool
    labels: tuple[Label, ...]

    @cached_property
    def box(self) -> Box:
        return Box.union(self.circle.box, *(label.box for label in self.labels))

    @property
    def badge(self) -> Circle:
        return Circle(self.circle.rim(0.77 - 0.68j), BADGE_RADIUS)


@dataclass(frozen=True)
class EdgeFigure:
    record: Edge
    curve: Curve
    labels: tuple[Label, ...]

    @cached_property
    def box(self) -> Box:
        return Box.union(self.curve.box, *(label.box for label in self.labels))

    @property
    def badge(self) -> Circle:
        return Circle(self.curve.at(min(0.3, 26 / self.curve.length)), BADGE_RADIUS)

    def grip(self, end: int) -> complex:
        """Where the tail (0) or head (1) is taken hold of: clear of the event's rim."""
        return self.curve.at(end) + (1 - 2 * end) * self.curve.heading(end) * (9 + 8 * end)


@dataclass(frozen=True)
class StandingFigure:
    """Anything that stands by itself; see `standing`."""

    kind: Kind
    record: Note | Display
    box: Box
    labels: tuple[Label, ...]

    @property
    def badge(self) -> Circle:
        return Circle(complex(self.box.right, self.box.top), BADGE_RADIUS)


Figure = EventFigure | EdgeFigure | StandingFigure


def offset_of(edge: Edge, field: str) -> Point | None:
    offset = edge.label_offset
    return getattr(offset, field, None) if isinstance(offset, LabelOffsets) else offset


def stacked(writings: list[Writing], centre: complex) -> Iterator[Label]:
    top = centre - sum(writing.size.imag for writing in writings) / 2 * 1j
    for writing in writings:
        yield Label(writing, Box.around(top + writing.size.imag / 2 * 1j, writing.size))
        top += writing.size.imag * 1j


def _settle(
    ref: Ref, writing: Writing, spots: Iterator[Spot], offset: Point | None, occupancy: Occupancy
) -> Label:
    """An `offset` pins the label that far from its usual place, whatever is there."""
    usual = next(spots)
    if offset is None:
        # Small print needs air round it, or it reads as part of its neighbour.
        air = 2 * (writing.field == "priority")
        roomy = (Spot(spot.box.grown(air), spot.t) for spot in chain([usual], spots))
        box, t = occupancy.best(roomy, ref if writing.field == "arguments" else None)
        box = box.grown(-air)
    else:
        box, t = usual
        box = Box.around(box.centre + complex(*offset), box.size)
    # The sideways margin keeps neighbours from reading as one label.
    margined = Box(box.left - 4, box.top + 2, box.right + 4, box.bottom - 2)
    occupancy.solids.add(("labels", ref), placement.box_cells(margined))
    return Label(writing, box, t, usual.box.centre)


def place_changes(event: Event, circle: Circle, writing: Writing, occupancy: Occupancy) -> Label:
    spots = placement.spots_round(circle, writing.size)
    return _settle(Ref("event", event.id), writing, spots, event.label_offset, occupancy)


def place_along(
    edge: Edge, curve: Curve, writings: list[Writing], occupancy: Occupancy
) -> Iterator[Label]:
    ref = Ref("edge", edge.id)
    is_loop = abs(curve.head - curve.tail) < curve.length / 2
    for writing in writings:
        spots = _spots_along(curve, writing, is_loop)
        label = _settle(ref, writing, spots, offset_of(edge, writing.field), occupancy)
        if writing.field == "condition":
            mark = Box.around(curve.at(label.t), 10 + 10j)
            occupancy.solids.add(("labels", ref), placement.box_cells(mark))
        yield label


def _spots_along(curve: Curve, writing: Writing, is_loop: bool) -> Iterator[Spot]:
    size = writing.size
    if writing.field == "condition":
        return placement.spots_beside(curve, size, _MIDDLE, 13)
    if writing.field == "arguments":
        ts = (0.72, 0.62, 0.5, 0.28) if is_loop else placement.from_end(curve, size, 1, 30)
        beside = placement.spots_beside(curve, size, ts, 8)
        return chain(placement.spots_on(curve, size, ts), beside)
    if is_loop:
        return placement.spots_beside(curve, size, (0.5, 0.3, 0.2, 0.7, 0.4, 0.8, 0.12, 0.6), 7)
    if writing.field == "delay":
        return placement.spots_beside(curve, size, placement.from_end(curve, size, 0, 12), 6)
    # A short edge has no room beside it, so the label may stand off, clear of both events.
    ts = placement.from_end(curve, size, 1, 20)
    aloof = (placement.spots_beside(curve, size, _MIDDLE, gap) for gap in (6, 26, 46, 66))
    return chain(placement.spots_beside(curve, size, ts, 6), *aloof)
