"""Code that tests the waiting events whenever an instant is quiet."""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.program import Cell, cells_at
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.statements import StatementCoder
from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Edge
from desktop_des.language.symbols import canonical
from desktop_des.language.types import Type, width_of


def release_waiters(coder: StatementCoder, *, after_event: bool) -> None:
    """After an intervention instead, a test that fails is left for the next event to report."""
    code, layout = coder.code, coder.layout
    edges = [edge for edge in coder.program.model.edges if edge.when]
    if not edges:
        return
    tests = layout.scratch(len(edges) * at.TEST_SIZE)
    found = layout.scratch(1 + max(width_of(edge.target.parameters) for edge in edges))
    first, following, done = Label(), Label(), Label()
    code.mark(first)
    code.emit(Op.REWIND_WAITERS, tests, len(edges), done)
    code.mark(following)
    code.emit(Op.NEXT_WAITER, tests, len(edges), done, found)
    for number, edge in enumerate(edges):
        assert edge.when
        test, false = edge.when.test, Label()
        address = layout.edge(edge.owner, edge.target)
        names = (canonical(field.name) for field in edge.target.parameters)
        words = {
            n: c.address for n, c in zip(names, cells_at(0, edge.target.parameters), strict=True)
        }
        layout.write(tests + number * at.TEST_SIZE, address, code.here, _word_read(test, words))
        coder.locals = {name: found + 1 + word for name, word in words.items()}
        coder.begin(test)
        if after_event:
            coder.branch(test, false, when=False)
        else:
            with code.recovering(done, from_anything=True):
                coder.branch(test, false, when=False)
        delay = layout.scratch()
        coder.emit(Op.RELEASE, edge.delay, found, delay)
        if after_event and coder.program.probes.narrate:
            _narrate(coder, edge, [delay, address + at.EDGE_DUE], found + 1)
        coder.emit(Op.LOOP, test, 0, 0, first)
        code.mark(false)
        coder.emit(Op.LOOP, test, 0, 0, following)
    code.mark(done)


def _word_read(test: core.Expr, words: dict[str, int]) -> int:
    """Waiters that are alike in what the test reads get one answer, so only one need be tested."""
    read, owners = set(), set()
    for node in core.walk(test):
        if isinstance(node, core.Attribute) and isinstance(node.of, core.Local):
            owners.add(node.of)
            read |= {words[node.of.name] + node.index} if node.of.name in words else set()
        elif isinstance(node, core.Local) and node.name in words and node not in owners:
            read |= set(range(words[node.name], words[node.name] + node.type.width))
    return at.READS_SEVERAL if len(read) > 1 else min(read, default=at.READS_NONE)


def _narrate(coder: StatementCoder, edge: Edge, timing: list[int], arguments: int) -> None:
    """Both copies of the events share this code, so it asks which is running."""
    silent, cells = Label(), [Cell(address, Type.REAL) for address in timing]
    cells += cells_at(arguments, edge.target.parameters)
    coder.code.emit(Op.IF_EQUAL_INT, at.NARRATING, at.ZERO, silent)
    coder.narrator.on = True
    coder.narrator.note("release", Place(edge.owner), cells)
    coder.narrator.on = False
    coder.code.mark(silent)
