"""Positions for events: in columns from left to right, with room for the labels between them."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter

from desktop_des.model.records import Edge, Model
from desktop_des.model.values import CANVAS_REACH

_ROW = 220
_NARROWEST_COLUMN, _WIDEST_COLUMN = 200, 380
_CHARACTER = 7
GRID = 20
# Longer chains are folded into bands, which keeps them within the canvas.
_MOST_COLUMNS = 1000
_LONGEST_LINK = 12

_Link = tuple[int, int]


def laid_out(model: Model, *, everything: bool = False) -> Model:
    """Place the events that have no position, beneath those that have one.

    With `everything`, place all of them and forget hand-made bends and label offsets.
    """
    if everything:
        model = model.replace(
            events=tuple(e.replace(position=None, label_offset=None) for e in model.events),
            edges=tuple(e.replace(bend=None, label_offset=None) for e in model.edges),
        )
    loose = [place for place, event in enumerate(model.events) if event.position is None]
    if not loose:
        return model
    fixed = [event.position for event in model.events if event.position]
    left = min((x for x, _ in fixed), default=0.0)
    top = max((y + _ROW for _, y in fixed), default=0.0)
    events = list(model.events)
    for place, (x, y) in _positions(model, loose).items():
        events[place] = events[place].replace(position=(_on_canvas(left + x), _on_canvas(top + y)))
    return model.replace(events=tuple(events))


def _on_canvas(value: float) -> float:
    return float(max(-CANVAS_REACH, min(CANVAS_REACH, round(value / GRID) * GRID)))


def _positions(model: Model, loose: list[int]) -> dict[int, tuple[float, float]]:
    places = {model.events[place].name: place for place in reversed(loose)}
    room: dict[_Link, float] = {}
    for edge in model.edges:
        if edge.source in places and edge.target in places and edge.source != edge.target:
            link = (places[edge.source], places[edge.target])
            room[link] = max(room.get(link, 0), _room_for(edge))
    roots = sorted(loose, key=lambda place: model.events[place].name != model.start_name)
    cells = _cells(loose, _short(_without_cycles(roots, list(room))))

    widths: dict[int, float] = defaultdict(lambda: _NARROWEST_COLUMN)
    for (source, target), width in room.items():
        column = min(cells[source][0], cells[target][0]) % _MOST_COLUMNS
        widths[column] = max(widths[column], width)
    for place, (column, _) in cells.items():
        longest = max(map(len, model.events[place].changes.split("\n")))
        column %= _MOST_COLUMNS
        widths[column] = max(widths[column], min(longest * _CHARACTER + 60, 280))
    lefts = [0.0]
    for column in range(_MOST_COLUMNS):
        lefts.append(lefts[-1] + widths[column])
    band = max(row for _, row in cells.values()) + 1
    return {
        place: (lefts[column % _MOST_COLUMNS], (row + column // _MOST_COLUMNS * band) * _ROW)
        for place, (column, row) in cells.items()
    }


def _room_for(edge: Edge) -> float:
    letters = len(", ".join(edge.arguments))
    letters += len(edge.delay + edge.condition + edge.chance + edge.each + edge.when)
    return min(_WIDEST_COLUMN, 160 + _CHARACTER * letters + (40 if edge.priority else 0))


def _without_cycles(roots: list[int], links: list[_Link]) -> list[_Link]:
    """Turn round the links that lead back, so that the picture reads on from the start event."""
    onward = defaultdict(list)
    for source, target in links:
        onward[source].append(target)
    seen: set[int] = set()
    finished: dict[int, int] = {}
    # The search is depth first, with its own stack because chains can be long.
    stack: list[tuple[int, Iterator[int]]] = [(-1, iter(roots))]
    while stack:
        node, targets = stack[-1]
        unseen = next((target for target in targets if target not in seen), None)
        if unseen is None:
            finished[node] = len(finished)
            stack.pop()
        else:
            seen.add(unseen)
            stack.append((unseen, iter(onward[unseen])))
    return sorted({(a, b) if finished[a] > finished[b] else (b, a) for a, b in links})


def _short(links: list[_Link]) -> list[_Link]:
    """Links across many columns take most of the layout's time, and hardly shape it."""
    sources: dict[int, list[int]] = defaultdict(list)
    for source, target in links:
        sources[target].append(source)
    depth: dict[int, int] = {}
    for node in TopologicalSorter(sources).static_order():
        depth[node] = 1 + max((depth[source] for source in sources[node]), default=0)
    return [(a, b) for a, b in links if depth[b] - depth[a] <= _LONGEST_LINK]


def _cells(nodes: list[int], links: list[_Link]) -> dict[int, tuple[int, float]]:
    """The column and row of each node. Unconnected parts lie one beneath another."""
    from fast_sugiyama import from_edges

    parts = from_edges(
        links,
        vertex_spacing=_ROW,
        dummy_vertices=False,
        # Network simplex gives shorter edges, but its time grows quickly.
        ranking_type="minimize" if len(links) <= 600 else "up",
        transpose=len(links) <= 200,
        check_layout=False,
    )
    cells: dict[int, tuple[int, float]] = {}
    top = 0.0
    for points in sorted(sorted((int(n), xy) for n, xy in part[0]) for part in parts):
        # The library lays out downwards, with y growing upwards.
        columns = {y: n for n, y in enumerate(sorted({y for _, (_, y) in points}, reverse=True))}
        least = min(x for _, (x, _) in points)
        free: dict[int, float] = defaultdict(float)
        row, before = 0.0, least
        for node, (x, y) in sorted(points, key=lambda point: point[1]):
            # Wide empty stretches are closed up, and no two events share a place.
            row, before = row + min(1, (x - before) / _ROW), x
            own = max(round(row * 2) / 2, free[columns[y]])
            cells[node] = (columns[y], top + own)
            free[columns[y]] = own + 1
        top += max(free.values())
    alone = [node for node in nodes if node not in cells]
    across = max(4, round(len(alone) ** 0.5))
    for number, node in enumerate(alone):
        cells[node] = (number % across, top + number // across)
    return cells
