"""The paths of edges.

An edge between two events is a parabola. Its *bend* is how far its middle lies to the left of the
straight line, as seen from the tail. For a loop, the bend is its direction in degrees clockwise
from straight up.
"""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from desktop_des.gui.canvas.geometry import LEFT, UP, Circle, Curve, unit
from desktop_des.model.records import Edge

CLEARANCE = 18.0
LOOP_HEIGHT = 46.0
_LANE = 58.0
_END_GAP = 9.0
_LOOP_SPREAD = cmath.rect(1, math.radians(24))
_LOOP_FLARE = cmath.rect(1, math.radians(33))
_LOOP_ANGLES = sorted(range(-165, 181, 15), key=abs)

_Span = tuple[float, float]


class Obstacles:
    """Circles for edges to keep clear of."""

    def __init__(self, circles: Sequence[Circle]) -> None:
        self._centres = np.array([circle.centre for circle in circles], dtype=complex)
        self._radii = np.array([circle.radius for circle in circles]) + CLEARANCE

    def forbidden_bends(self, source: Circle, target: Circle, margin: float = 0) -> list[_Span]:
        """The bends that would hit a circle lying more than `margin` beyond either end's rim."""
        chord = target.centre - source.centre
        length = abs(chord)
        local = (self._centres - source.centre) / unit(chord)
        near = (local.real > source.radius + margin) & (np.abs(local.imag) < length / 2 + 100)
        near &= local.real < length - target.radius - margin
        t, aside, radius = local.real[near] / length, -local.imag[near], self._radii[near]
        share = 4 * t * (1 - t)
        # A sloping curve passes nearer to a circle than its height there suggests.
        slope = (np.abs(aside) + radius) / share * 4 * (1 - 2 * t) / length
        radius = radius * np.minimum(np.hypot(1, slope), 1.6)
        lows, highs = (aside - radius) / share, (aside + radius) / share
        return list(zip(lows.tolist(), highs.tolist(), strict=True))


class Surroundings(NamedTuple):
    events: Obstacles
    # Loops and changes.
    decorations: Obstacles
    # The middles of edges that are fanned out.
    bulges: Obstacles
    # Where other edges meet the two events being joined.
    ends: list[complex]


def too_close(source: Circle, target: Circle) -> bool:
    """Whether there is no room for an arrow between them, so that it must loop round."""
    return source.distance(target.centre) < target.radius + 14


def lanes(count: int) -> list[float]:
    """Bends that fan out this many edges between one pair of events."""
    return [((count - 1) / 2 - place) * _LANE for place in range(count)]


def free_bend(wanted: float, forbidden: Iterable[_Span]) -> float:
    """The bend nearest to `wanted` outside every span; of two alike, the one to the left."""
    low = high = -math.inf
    for start, end in sorted(forbidden):
        if start >= high:
            if high > wanted:
                break
            low = start
        high = max(high, end)
    if not low < wanted < high:
        return wanted
    return high if high - wanted <= wanted - low + 1 else low


def _bends_onto(ends: Iterable[complex], source: Circle, target: Circle) -> list[_Span]:
    """The bends that would meet either rim right beside one of these points."""
    length, spans = abs(target.centre - source.centre), []

    def bend(radius: float, angle: float) -> float:
        point = cmath.rect(radius, max(-1.5, min(1.5, angle)))
        t = point.real / length
        return point.imag / (4 * t * (1 - t))

    for end in ends:
        for near, far, way in ((source, target, -1), (target, source, 1)):
            if abs(near.distance(end)) < 1:
                angle = way * cmath.phase((end - near.centre) / (far.centre - near.centre))
                gap = _END_GAP / near.radius
                spans.append((bend(near.radius, angle - gap), bend(near.radius, angle + gap)))
    return spans


def choose_bend(
    source: Circle, target: Circle, wanted: float, taken: Iterable[float], around: Surroundings
) -> float:
    """Keep off the bends `taken` and, as far as a modest detour allows, off what is around."""
    length = abs(target.centre - source.centre)
    twins = [(bend - _LANE + 1, bend + _LANE - 1) for bend in taken]
    # Sorted once here, the spans are quick to sort again with a few more.
    forbidden = sorted(twins + around.events.forbidden_bends(source, target))
    bend = free_bend(wanted, forbidden)
    if abs(bend - wanted) > max(length * 0.45, 120):
        return free_bend(wanted, twins)
    preferences = [around.decorations.forbidden_bends(source, target, margin=70)]
    # Only a detour dodges other edges, so that a plain picture stays symmetrical.
    if bend != wanted:
        preferences = [_bends_onto(around.ends, source, target), *preferences]
        preferences.append(around.bulges.forbidden_bends(source, target, margin=70))
    limit = min(length * 0.42, abs(bend - wanted) + 220)
    for preference in preferences:
        more = forbidden + preference
        if abs((tidy := free_bend(wanted, more)) - wanted) <= limit:
            bend, forbidden = tidy, more
    return bend


def arc(source: Circle, target: Circle, bend: float) -> Curve:
    """The part of the parabola between the centres that lies outside both circles."""
    chord = target.centre - source.centre
    lift = 4 * bend * unit(chord) * LEFT

    def at(t: float) -> complex:
        return source.centre + t * chord + t * (1 - t) * lift

    def leaves(circle: Circle, inside: float) -> float:
        outside = 1 - inside
        for _ in range(18):
            middle = (inside + outside) / 2
            if abs(at(middle) - circle.centre) < circle.radius:
                inside = middle
            else:
                outside = middle
        return outside

    start, end = leaves(source, 0), leaves(target, 1)
    third = (end - start) / 3
    return Curve(
        at(start),
        at(start) + third * (chord + (1 - 2 * start) * lift),
        at(end) - third * (chord + (1 - 2 * end) * lift),
        at(end),
    )


def bend_through(source: Circle, target: Circle, point: complex) -> float:
    """The bend that passes through a point, or as near as is sensible if that is by an end."""
    local = (point - source.centre) / (target.centre - source.centre)
    t = max(0.15, min(0.85, local.real))
    return -local.imag * abs(target.centre - source.centre) / (4 * t * (1 - t))


def loop_direction(degrees: float) -> complex:
    return UP * cmath.rect(1, math.radians(degrees))


def loop_fan(count: int) -> list[float]:
    """Angles that spread this many loops about the top of an event."""
    return [(place - (count - 1) / 2) * min(90, 360 / count) for place in range(count)]


def choose_loop_angle(wanted: float, busy: Sequence[tuple[complex, float]]) -> float:
    """As near to `wanted` as the `busy` directions allow. Each comes with the angle it needs."""

    def cost(degrees: float) -> float:
        direction = loop_direction(degrees)
        return abs(degrees - wanted) + sum(
            max(0, needs - abs(math.degrees(cmath.phase(other / direction)))) ** 2
            for other, needs in busy
        )

    return min(_LOOP_ANGLES, key=cost)


def loop(source: Circle, target: Circle, degrees: float, nesting: int = 0) -> Curve:
    """A clockwise loop. Each level of `nesting` goes round the one before."""
    direction = loop_direction(degrees)
    reach = (LOOP_HEIGHT + 30 * nesting) * 1.62
    spread = _LOOP_SPREAD * cmath.rect(1, 0.7 * nesting / (nesting + 3))
    tail, head = source.rim(direction / spread), target.rim(direction * spread)
    return Curve(
        tail, tail + reach * direction / _LOOP_FLARE, head + reach * direction * _LOOP_FLARE, head
    )


def route_arcs(
    edges: Sequence[Edge],
    circles: Mapping[str, Circle],
    around: Surroundings,
) -> Iterator[tuple[Edge, Curve]]:
    """All the edges between one pair of events, in either direction."""
    # Bends are compared as seen from the first edge's tail.
    sign = {edge.id: 1 if edge.source == edges[0].source else -1 for edge in edges}
    taken = [sign[edge.id] * edge.bend for edge in edges if edge.bend is not None]
    in_order = sorted(edges, key=lambda edge: -sign[edge.id])
    for edge, lane in zip(in_order, lanes(len(edges)), strict=True):
        source, target, way = circles[edge.source], circles[edge.target], sign[edge.id]
        bend = edge.bend
        if bend is None:
            bend = choose_bend(source, target, way * lane, [way * b for b in taken], around)
            taken.append(way * bend)
        yield edge, arc(source, target, bend)


def route_loops(
    edges: Sequence[Edge], circles: Mapping[str, Circle], busy: list[tuple[complex, float]]
) -> Iterator[tuple[Edge, Curve]]:
    """The loops of one event. Each adds its direction to `busy`."""
    angles: list[float] = []
    for edge, wanted in zip(edges, loop_fan(len(edges)), strict=True):
        angle = choose_loop_angle(wanted, busy) if edge.bend is None else edge.bend
        nesting = sum(abs((angle - other + 180) % 360 - 180) < 60 for other in angles)
        angles.append(angle)
        busy.append((loop_direction(angle), 75))
        yield edge, loop(circles[edge.source], circles[edge.target], angle, nesting)
