"""How each event's pending records must be indexed, for what cancels them or asks about them."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.program import Program, cells_at
from desktop_des.language import core
from desktop_des.language.diagnostics import TextError
from desktop_des.language.lower.watches import Watches
from desktop_des.language.types import Type
from desktop_des.model.values import Id


class Indexing(NamedTuple):
    indexes: int = 0
    # A bit for each argument that some search leaves open. The index is by the others.
    ignored: int = 0


def ignored_bits(arguments: tuple[core.Expr, ...], ignored: Iterable[int]) -> int:
    """A bit for each word of the arguments, as a signed word. An entity is matched by its id."""
    places = set(ignored)
    if len(places) == len(arguments):
        return at.ANY_ARGUMENTS
    bits = sum(
        1 << word
        for place, (first, type) in enumerate(cells_at(0, arguments))
        for word in range(first if place in places else first + 1, first + type.width)
    )
    return bits - (1 << 64) if bits >> 63 else bits


def indexing(program: Program) -> dict[Id, Indexing]:
    model = program.model
    searches = [
        (e.target.id, ignored_bits(e.arguments, e.ignored)) for e in model.edges if e.cancels
    ]
    asked = (node for node in model.nodes() if isinstance(node, core.Remaining))
    searches += ((node.event, ignored_bits(node.arguments, node.ignored)) for node in asked)
    # A probe goes through all of an event's records, so as to leave the model's own index alone.
    searches += ((node.event, at.ANY_ARGUMENTS) for node in _asked_by_probes(program))
    found: dict[Id, Indexing] = defaultdict(Indexing)
    for event, bits in searches:
        indexes, ignored = found[event]
        if bits == at.ANY_ARGUMENTS:
            found[event] = Indexing(indexes | at.BY_TARGET, ignored)
        else:
            found[event] = Indexing(indexes | at.BY_ARGUMENTS, ignored | bits)
    return found


def _asked_by_probes(program: Program) -> list[core.Remaining]:
    probes, nodes = program.probes, list[core.Node]()
    for text in (*probes.series, *probes.readings, *(p.condition for p in probes.breakpoints)):
        if "(" in text:
            with suppress(TextError):  # which is reported where the probe is compiled
                nodes += core.walk(Watches(program.model).number(text))
    return [node for node in nodes if isinstance(node, core.Remaining)]


def matchable(arguments: tuple[core.Expr, ...]) -> tuple[core.Expr, ...]:
    """Arguments are matched by their bits, and adding zero turns -0.0 into 0.0."""
    return tuple(_plus_zero(x) if x.type == Type.REAL else x for x in arguments)


def _plus_zero(value: core.Expr) -> core.Expr:
    known = None if value.constant is None else value.constant + 0.0
    zero = core.Const(Type.REAL, value.place, 0.0)
    return core.Arithmetic(Type.REAL, value.place, "+", value, zero, constant=known)
