"""The whole picture of a model as plain geometry, kept up to date as the model changes.

A small model is arranged afresh each time, so its picture depends on nothing but the model. In a
large one, only what an edit touches is arranged again.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from desktop_des.gui.canvas import figures, free_standing, label_text, placement, routing
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure, Figure, FreeStandingFigure
from desktop_des.gui.canvas.geometry import DOWN, LEFT, UP, Box, Circle, Curve, unit
from desktop_des.gui.canvas.label_text import LabelText, Measure
from desktop_des.gui.canvas.placement import Occupancy
from desktop_des.gui.canvas.routing import Obstacles
from desktop_des.model.records import Edge, Event, Model
from desktop_des.model.refs import FREE_STANDING, Ref
from desktop_des.model.values import Id

# Counted in events and edges together.
_SMALL, _SMALL_IN_MOTION, _HUGE = 150, 40, 1000
_STUB = 150
# The owner of room that events' changes must leave for the labels of short edges.
_RESERVED = "reserved"
# The fields whose labels are placed last.
_SMALL_PRINT = ("priority", "all")
# The average length of edge beyond which a large picture has lines everywhere.
_TANGLED_LENGTH = 1000

# The names of two events, in order; and the edges between them, in either direction.
_Pair = tuple[str, str]
_Bundles = dict[_Pair, list[Edge]]


class Hit(NamedTuple):
    """What is at a point. `field` is set on a label."""

    ref: Ref
    part: Literal["body", "rim", "label", "source", "target"]
    field: str = ""


class _Node(NamedTuple):
    record: Event
    circle: Circle
    inside: list[LabelText]
    changes: LabelText | None
    # Circles that roughly cover the changes in their usual place.
    beneath: list[Circle]

    @staticmethod
    def of(event: Event, measure: Measure) -> "_Node":
        inside, radius = label_text.inside_event(event, measure)
        circle = Circle(complex(*event.position or (0, 0)), radius)
        changes, beneath = label_text.beneath_event(event, measure), []
        if changes:
            width, height = changes.size.real, changes.size.imag
            middle = circle.rim(DOWN) + DOWN * (8 + height / 2)
            beneath = [Circle(middle + share * width, height / 2) for share in (-0.4, 0, 0.4)]
        return _Node(event, circle, inside, changes, beneath)


class Diagram:
    def __init__(self, measure: Measure) -> None:
        self.figures: dict[Ref, Figure] = {}
        # The figures that the last update arranged again, whether or not they came out the same.
        self.arranged: set[Ref] = set()
        self._measure = measure
        self._free_standing: dict[Ref, FreeStandingFigure] = {}
        self._nodes: dict[Ref, _Node] = {}
        self._named: dict[str, _Node] = {}
        self._bundles: _Bundles = {}
        self._incident: dict[str, list[Edge]] = {}
        self._curves: dict[Ref, Curve] = {}
        self._start: _Node | None = None
        self._occupancy = Occupancy()
        # Where events stood before they moved, until their surroundings have been tidied.
        self._vacated: dict[Ref, Circle] = {}

    def update(self, model: Model, *, in_motion: bool = False) -> set[Ref]:
        """Every event must have a position. Gives the figures that are new, changed or gone."""
        old_nodes, old_named, old_bundles = self._nodes, self._named, self._bundles
        old_start = self._start
        self._read(model)
        size = len(model.events) + len(model.edges)
        afresh = size <= (_SMALL_IN_MOTION if in_motion else _SMALL)
        if afresh:
            self._occupancy, old_nodes, old_named, old_bundles = Occupancy(), {}, {}, {}
        elif not old_nodes:
            self._occupancy = Occupancy(tangled=self._tangled(), hurried=size > _HUGE)
        events = self._move_events(old_nodes)
        measured = self._measure_free_standing(model, afresh=not old_nodes)
        crowded = set() if in_motion else self._crowded()
        names = {
            n for n in {*old_named, *self._named} if old_named.get(n) is not self._named.get(n)
        }
        pairs = {
            pair
            for pair in {*old_bundles, *self._bundles}
            if not names.isdisjoint(pair) or old_bundles.get(pair) != self._bundles.get(pair)
        }
        pairs |= {_pair(f.record) for r in crowded if isinstance(f := self.figures[r], EdgeFigure)}
        # An event's loops and changes go where its other edges leave room.
        names |= {name for pair in pairs for name in pair}
        pairs |= {(name, name) for name in names}
        events |= {ref for ref, node in self._nodes.items() if node.record.name in names}
        events |= {ref for ref in crowded if ref in self._nodes}
        if old_start is not self._start:
            events |= {Ref("event", n.record.id) for n in (old_start, self._start) if n}

        before = self.figures
        present = {*self._nodes, *(Ref("edge", edge.id) for edge in model.edges)}
        self.figures = {
            ref: figure for ref, figure in before.items() if ref in present
        } | self._free_standing
        gone = before.keys() - self.figures.keys()
        bundles = {pair: edges for pair, edges in self._bundles.items() if pair in pairs}
        stale = gone | events | {Ref("edge", e.id) for edges in bundles.values() for e in edges}
        self._arrange(stale, bundles)
        self.arranged = stale | measured
        return {ref for ref in self.arranged if before.get(ref) != self.figures.get(ref)}

    def _measure_free_standing(self, model: Model, *, afresh: bool) -> set[Ref]:
        """Measure the free-standing items, for labels to keep off. Gives those that changed."""
        old, self._free_standing, changed = self._free_standing, {}, set()
        for ref, record in model.drawn(FREE_STANDING).items():
            if afresh or ref not in old or old[ref].record != record:
                self._free_standing[ref] = figure = free_standing.SHAPES[ref.kind](
                    record, self._measure
                )
                self._occupancy.solids.remove(ref)
                self._occupancy.solids.add(ref, placement.box_cells(figure.box))
                changed.add(ref)
            else:
                self._free_standing[ref] = old[ref]
        for ref in old.keys() - self._free_standing.keys():
            self._occupancy.solids.remove(ref)
        return changed

    def _read(self, model: Model) -> None:
        nodes = {}
        for event in model.events:
            node = self._nodes.get(ref := Ref("event", event.id))
            if node is None or (node.record is not event and node.record != event):
                node = _Node.of(event, self._measure)
            nodes[ref] = node
        self._nodes = nodes
        # Of events that share a name, the first gets the edges.
        self._named = {node.record.name: node for node in reversed(nodes.values())}
        self._start = self._named.get(model.start_name)
        self._bundles, self._incident = {}, defaultdict(list)
        for edge in model.edges:
            self._bundles.setdefault(_pair(edge), []).append(edge)
            self._incident[edge.source].append(edge)
            self._incident[edge.target].append(edge)

    def _tangled(self) -> bool:
        centres = {name: node.circle.centre for name, node in self._named.items()}
        spans = [abs(centres[a] - centres[b]) for a, b in self._bundles if {a, b} <= centres.keys()]
        return len(spans) > _SMALL and sum(spans) > _TANGLED_LENGTH * len(spans)

    def _move_events(self, old: dict[Ref, _Node]) -> set[Ref]:
        changed = {r for r in {*old, *self._nodes} if old.get(r) is not self._nodes.get(r)}
        for ref in changed:
            self._occupancy.solids.remove(ref)
            if ref in self._nodes:
                self._occupancy.solids.add(ref, placement.circle_cells(self._nodes[ref].circle))
            stayed = (
                ref in old and ref in self._nodes and old[ref].circle == self._nodes[ref].circle
            )
            if old and not stayed:
                self._vacated.setdefault(ref, (old.get(ref) or self._nodes[ref]).circle)
        return changed

    def _crowded(self) -> set[Ref]:
        """The figures near to where an event has come or gone."""
        circles = [*self._vacated.values()]
        circles += [self._nodes[ref].circle for ref in self._vacated if ref in self._nodes]
        self._vacated = {}
        cells: set[int] = set()
        for centre, radius in circles:
            cells.update(placement.circle_cells(Circle(centre, radius + 2 * routing.CLEARANCE)))
        lines, solids = self._occupancy.lines, self._occupancy.solids
        return {
            ref
            for ref in (self.figures if cells else ())
            if lines.touches(ref, cells) or solids.touches(("labels", ref), cells)
        }

    def _arrange(self, stale: set[Ref], bundles: _Bundles) -> None:
        occupancy = self._occupancy
        for ref in stale:
            self._curves.pop(ref, None)
            occupancy.lines.remove(ref)
            occupancy.solids.remove(("labels", ref))
        for edge, curve in self._routes(bundles):
            self._curves[ref := Ref("edge", edge.id)] = curve
            if not occupancy.tangled:
                occupancy.lines.add(ref, placement.curve_cells(curve))
            arrowhead = Box.around(curve.head - 7 * curve.heading(1), 8 + 8j)
            occupancy.solids.add(("labels", ref), placement.box_cells(arrowhead))
        contents = {edge.id: self._edge_texts(edge) for edges in bundles.values() for edge in edges}
        for id, written in contents.items():
            for room in figures.room_needed(self._curves[Ref("edge", id)], written):
                occupancy.solids.add(_RESERVED, placement.box_cells(room))
        for ref, node in self._nodes.items():
            if ref in stale:
                event, circle, inside, changes, _ = node
                labels = list(figures.stacked(inside, circle.centre))
                if changes:
                    labels.append(figures.place_changes(event, circle, changes, occupancy))
                self.figures[ref] = EventFigure(event, circle, node is self._start, tuple(labels))
        occupancy.solids.remove(_RESERVED)
        self._label([edge for bundle in bundles.values() for edge in bundle], contents)

    def _edge_texts(self, edge: Edge) -> list[LabelText]:
        unknown = [name for name in dict.fromkeys(_pair(edge)) if name not in self._named]
        return label_text.along_edge(edge, self._measure, " ".join(f"{n}?" for n in unknown))

    def _label(self, edges: list[Edge], written: dict[Id, list[LabelText]]) -> None:
        occupancy, waiting = self._occupancy, []
        # Short edges have the fewest places to offer, so they choose first.
        for edge in sorted(edges, key=lambda edge: self._curves[Ref("edge", edge.id)].length):
            curve = self._curves[ref := Ref("edge", edge.id)]
            contents = written[edge.id]
            large = [content for content in contents if content.field not in _SMALL_PRINT]
            placed = tuple(figures.place_along(edge, curve, large, occupancy))
            waiting.append((ref, edge, curve, placed, contents[len(large) :]))
        # Small print can stand further off, so it takes what room is left.
        for ref, edge, curve, placed, small in waiting:
            rest = figures.place_along(edge, curve, small, occupancy, placed)
            self.figures[ref] = EdgeFigure(edge, curve, (*placed, *rest))

    def _routes(self, bundles: _Bundles) -> Iterator[tuple[Edge, Curve]]:
        """Short edges first and loops last, each seeing the curves that are stored by then."""
        events = Obstacles([node.circle for node in self._nodes.values()])
        obstacles = (events, Obstacles([*self._decorations()]), Obstacles([*self._bulges()]))
        dangling = [pair for pair in self._bundles if not {*pair} <= self._named.keys()]
        ends = {pair: self._ends(pair, dangling) for pair in bundles}
        loops = []
        for pair in sorted(ends, key=lambda p: abs(ends[p][p[0]].centre - ends[p][p[1]].centre)):
            if routing.too_close(ends[pair][pair[0]], ends[pair][pair[1]]):
                loops.append(pair)
            else:
                tips = [*self._tips_at(pair[0]), *self._tips_at(pair[1])]
                around = routing.Surroundings(*obstacles, tips)
                yield from routing.route_arcs(bundles[pair], ends[pair], around)
        for pair in loops:
            name, centre = pair[0], ends[pair][pair[0]].centre
            busy = [(unit(tip - centre), 45.0) for tip in self._tips_at(name)]
            if name in self._named and self._named[name].changes:
                busy.append((DOWN, 80.0))
            yield from routing.route_loops(bundles[pair], ends[pair], busy)

    def _tips_at(self, name: str) -> Iterator[complex]:
        """Where the edges routed so far meet this event."""
        for edge in self._incident[name]:
            if curve := self._curves.get(Ref("edge", edge.id)):
                yield curve.tail if edge.source == name else curve.head

    def _ends(self, pair: _Pair, dangling: list[_Pair]) -> dict[str, Circle]:
        """An end that names no event hangs in the air, so that the edge can still be picked."""
        ends = {name: self._named[name].circle for name in pair if name in self._named}
        for name in pair:
            if name not in ends and ends:
                ((known, circle),) = ends.items()
                place = [other for other in dangling if known in other].index(pair)
                away = routing.loop_direction(50 + 67 * place)
                ends[name] = Circle(circle.rim(away) + _STUB * away, 1)
            elif name not in ends:
                ends[name] = Circle(complex(-2 * _STUB, -_STUB * dangling.index(pair)), 1)
                dangling = [pair]
        return ends

    def _decorations(self) -> Iterator[Circle]:
        """Roughly where loops and changes usually go."""
        for node in self._nodes.values():
            if (node.record.name, node.record.name) in self._bundles:
                yield Circle(node.circle.rim(UP) + UP * routing.LOOP_HEIGHT * 0.7, 34)
            yield from node.beneath

    def _bulges(self) -> Iterator[Circle]:
        """Roughly where the outer edges of each bundle, and their labels, are at their widest."""
        for (first, second), edges in self._bundles.items():
            if len(edges) > 1 and first != second and {first, second} <= self._named.keys():
                a, b = self._named[first].circle.centre, self._named[second].circle.centre
                aside = unit(b - a) * LEFT * (routing.lanes(len(edges))[0] + 12)
                yield from (Circle((a + b) / 2 + side, 18) for side in (aside, -aside))

    @property
    def box(self) -> Box | None:
        return Box.union(*(f.box for f in self.figures.values())) if self.figures else None

    def circle_of(self, name: str) -> Circle | None:
        return self._named[name].circle if name in self._named else None

    def event_near(self, point: complex, reach: float) -> EventFigure | None:
        """The event that the point is in or nearest to, if any is within `reach`."""
        events = (f for f in reversed(self.figures.values()) if isinstance(f, EventFigure))
        nearest = min(events, key=lambda figure: figure.circle.distance(point), default=None)
        return nearest if nearest and nearest.circle.distance(point) <= reach else None

    def hit(self, point: complex, reach: float) -> Hit | None:
        """Events, then notes and displays, labels and lines. A miss by `reach` still counts."""
        if event := self.event_near(point, reach):
            depth = -event.circle.distance(point)
            on_rim = depth < min(reach, event.circle.radius / 4)
            return Hit(Ref("event", event.record.id), "rim" if on_rim else "body")
        for ref, item in reversed(self._free_standing.items()):
            if item.box.holds(point):
                return Hit(ref, "body")
        lines = []
        for ref, figure in self.figures.items():
            if figure.box.grown(reach).holds(point):
                for label in figure.labels:
                    if label.box.holds(point):
                        return Hit(ref, "label", label.content.field)
                if isinstance(figure, EdgeFigure):
                    lines.append((figure.curve.distance(point), ref))
        distance, nearest = min(lines, key=lambda line: line[0], default=(0, None))
        return Hit(nearest, "body") if nearest and distance <= reach else None

    def within(self, box: Box) -> list[Ref]:
        """Edges whose ends and middles are in the box, and anything else whose centre is."""

        def inside(figure: Figure) -> bool:
            if isinstance(figure, EventFigure):
                return box.holds(figure.circle.centre)
            if isinstance(figure, FreeStandingFigure):
                return box.holds(figure.box.centre)
            return all(box.holds(figure.curve.at(t)) for t in (0, 0.5, 1))

        return [ref for ref, figure in self.figures.items() if inside(figure)]


def _pair(edge: Edge) -> _Pair:
    return (edge.source, edge.target) if edge.source <= edge.target else (edge.target, edge.source)
