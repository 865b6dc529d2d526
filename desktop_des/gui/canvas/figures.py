"""The measured shapes of one event or edge, with its labels in their places."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from desktop_des.gui.canvas import placement
from desktop_des.gui.canvas.geometry import Box, Circle, Curve, unit
from desktop_des.gui.canvas.label_text import LabelText
from desktop_des.gui.canvas.placement import Occupancy, Spot
from desktop_des.model.records import Display, Edge, Event, LabelOffsets, Note
from desktop_des.model.refs import Kind, Ref
from desktop_des.model.values import Point

BADGE_RADIUS = 9.0
_FURTHEST_GAP = 80
_PLAINLY_NEAR = 24
_MIDDLE = (0.5, 0.58, 0.42, 0.66, 0.34, 0.74, 0.26, 0.8)


class Label(NamedTuple):
    content: LabelText
    box: Box
    t: float = 0.0
    # The centre from which a label's offset is measured.
    usual: complex = 0j
    # The ends of a leader line to its event or edge, if it is far from that.
    leader: tuple[complex, complex] | None = None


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
class FreeStandingFigure:
    """Anything that stands by itself; see `free_standing`."""

    kind: Kind
    record: Note | Display
    box: Box
    labels: tuple[Label, ...]

    @property
    def badge(self) -> Circle:
        return Circle(complex(self.box.right, self.box.top), BADGE_RADIUS)


Figure = EventFigure | EdgeFigure | FreeStandingFigure
# The labels that come with a mark across the edge.
MARKED = ("condition", "chance", "when")


def offset_of(edge: Edge, field: str) -> Point | None:
    offset = edge.label_offset
    return getattr(offset, field, None) if isinstance(offset, LabelOffsets) else offset


def stacked(contents: list[LabelText], centre: complex) -> Iterator[Label]:
    top = centre - sum(content.size.imag for content in contents) / 2 * 1j
    for content in contents:
        yield Label(content, Box.around(top + content.size.imag / 2 * 1j, content.size))
        top += content.size.imag * 1j


def _place_label(
    ref: Ref, content: LabelText, spots: Iterator[Spot], offset: Point | None, occupancy: Occupancy
) -> Label:
    """An `offset` pins the label that far from its usual place, whatever is there."""
    usual = next(spots)
    if offset is None:
        # Small print needs air round it, or it reads as part of its neighbour.
        air = 2 if content.field == "priority" else 0
        roomy = (Spot(spot.box.grown(air), spot.t) for spot in chain([usual], spots))
        box, t = occupancy.best(roomy, ref if content.field == "arguments" else None)
        box = box.grown(-air)
    else:
        box, t = usual
        box = Box.around(box.centre + complex(*offset), box.size)
    # The sideways margin keeps neighbours from reading as one label.
    margined = Box(box.left - 4, box.top + 2, box.right + 4, box.bottom - 2)
    occupancy.solids.add(("labels", ref), placement.box_cells(margined))
    return Label(content, box, t, usual.box.centre)


def place_changes(event: Event, circle: Circle, content: LabelText, occupancy: Occupancy) -> Label:
    spots = placement.spots_round(circle, content.size)
    label = _place_label(Ref("event", event.id), content, spots, event.label_offset, occupancy)
    return _with_leader(label, [circle.rim(unit(label.box.nearest(circle.centre) - circle.centre))])


def place_along(
    edge: Edge,
    curve: Curve,
    contents: list[LabelText],
    occupancy: Occupancy,
    placed: Sequence[Label] = (),
) -> Iterator[Label]:
    """`placed` are the labels that the edge has already."""
    ref = Ref("edge", edge.id)
    for content in contents:
        spots = _spots_along(curve, content)
        label = _place_label(ref, content, spots, offset_of(edge, content.field), occupancy)
        if content.field in MARKED:
            mark = Box.around(curve.at(label.t), 10 + 10j)
            occupancy.solids.add(("labels", ref), placement.box_cells(mark))
        along = map(curve.at, (label.t, *(n / 16 for n in range(17))))
        yield _with_leader(
            label, chain(along, (other.box.nearest(label.box.centre) for other in placed))
        )


def room_needed(curve: Curve, contents: list[LabelText]) -> Iterator[Box]:
    """The usual places of labels that are too long for their edge to offer any other."""
    for content in contents:
        if content.field in (*MARKED, "delay") and content.size.real > 0.75 * curve.length:
            yield next(_spots_along(curve, content)).box


def _spots_along(curve: Curve, content: LabelText) -> Iterator[Spot]:
    size, is_loop = content.size, abs(curve.head - curve.tail) < curve.length / 2
    if content.field in MARKED:
        return chain(
            placement.spots_beside(curve, size, _MIDDLE, 13), _spots_further_off(curve, size, 33)
        )
    if content.field == "arguments":
        ts = (0.72, 0.62, 0.5, 0.28) if is_loop else placement.from_end(curve, size, 1, 30)
        beside = placement.spots_beside(curve, size, ts, 8)
        return chain(
            placement.spots_on(curve, size, ts), beside, _spots_further_off(curve, size, 26)
        )
    if is_loop:
        return placement.spots_beside(curve, size, (0.5, 0.3, 0.2, 0.7, 0.4, 0.8, 0.12, 0.6), 7)
    if content.field == "delay":
        ts = placement.from_end(curve, size, 0, 12)
        return chain(
            placement.spots_beside(curve, size, ts, 6), _spots_further_off(curve, size, 26)
        )
    if content.field == "each":
        return chain(
            placement.spots_beside(curve, size, _MIDDLE, 6), _spots_further_off(curve, size, 26)
        )
    ts = placement.from_end(curve, size, 1, 20)
    return chain(placement.spots_beside(curve, size, ts, 6), _spots_further_off(curve, size, 6))


def _spots_further_off(curve: Curve, size: complex, least_gap: int) -> Iterator[Spot]:
    """A short edge has no room beside it, so a label may stand off, clear of both events."""
    for gap in range(least_gap, _FURTHEST_GAP, 20):
        yield from placement.spots_beside(curve, size, _MIDDLE, gap)


def _with_leader(label: Label, points: Iterable[complex]) -> Label:
    """With a leader to the first of its owner's points, unless it is near any of them."""
    first = next(rest := iter(points))
    if any(abs(label.box.nearest(p) - p) <= _PLAINLY_NEAR for p in chain([first], rest)):
        return label
    return label._replace(leader=(label.box.nearest(first), first))
