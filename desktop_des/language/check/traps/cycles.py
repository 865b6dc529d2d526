"""Which edges lie on a cycle."""

from collections import defaultdict
from collections.abc import Iterable

from desktop_des.language.check.traps.facts import Edge


def loops(edges: Iterable[Edge]) -> list[list[Edge]]:
    """The edges inside each strongly connected part of the graph, by Kosaraju's method."""
    leaving: dict[str, list[Edge]] = defaultdict(list)
    sources: dict[str, list[str]] = defaultdict(list)
    for edge in edges:
        leaving[edge.record.source].append(edge)
        sources[edge.target.name].append(edge.record.source)
    part: dict[str, str] = {}
    for leader in reversed(_in_order_of_finishing(leaving)):
        waiting = [leader]
        while waiting:
            if (name := waiting.pop()) not in part:
                part[name] = leader
                waiting += sources[name]
    inside = defaultdict(list)
    for name, outgoing in leaving.items():
        for edge in outgoing:
            if part[name] == part[edge.target.name]:
                inside[part[name]].append(edge)
    return list(inside.values())


def _in_order_of_finishing(leaving: dict[str, list[Edge]]) -> list[str]:
    finished: list[str] = []
    seen: set[str] = set()
    waiting = [(name, False) for name in leaving]
    while waiting:
        name, is_done = waiting.pop()
        if is_done:
            finished.append(name)
        elif name not in seen:
            seen.add(name)
            waiting.append((name, True))
            waiting += ((edge.target.name, False) for edge in leaving.get(name, ()))
    return finished
