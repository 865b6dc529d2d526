"""Every member of the instruction set has a branch in the compiled kernel.

Each check is also given a number that no member has, to show that it notices a missing branch.
"""

import math
from enum import IntEnum

import numpy as np
import pytest

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import (
    RECOVERY,
    WIDTH,
    Function,
    Measure,
    Op,
    Rounding,
    Service,
    Variate,
)
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.compiler.assembler import Assembler
from desktop_des.engine.compiler.draws import OWN_INSTRUCTIONS
from desktop_des.engine.debugging.interventions import CancelPending, Edit
from desktop_des.engine.memory import pending, state
from desktop_des.engine.memory.machine import Failure
from desktop_des.engine.native import loading
from desktop_des.engine.run.failures import explain
from desktop_des.engine.run.replications import Replica, Replicator
from desktop_des.language.builtins import BUILTINS
from desktop_des.language.check import expressions
from desktop_des.language.check.checker import require_valid
from desktop_des.language.lower.lowering import lowered
from desktop_des.language.measures import MEASURES
from tests.helpers import build, cancel, edge, queue, result, server, start

# A new opcode needs a line here that compiles to it.
EVERY_OPCODE = """
i = j + j - j * j // 2
y = x + x - x * x / x + sqrt(x) + j
i = round(x)
level = x
steps = j
steps += 1
plain[j] += grid[j, j] + plain[j] + d.next()
if j < i: pass
if j <= i: pass
if j == i: pass
if j != i: pass
if x < y: pass
if x <= y: pass
if x == y: pass
if x != y: pass
for k in range(2):
    q.put(j, x)
q.remove(n=j)
q.remove(r=x)
q.put(j, x)
i, y = q[0]
i, y = q.take(n=j)
i = min(plain)
q.put(i, x)
i, y = q.take()
q.clear()
t.record(x)
y = mean(t) + exponential(1) + erlang(2, 1) + truncate(normal(0, 1), 0, 1)
y = by_period([1, 2], x, y)
y = remaining("Later")
y = uniform(substream=j)
halt()
"""


WAITING = [edge("Run", "Later", when="x < 0")]


def untracked(type, initial="", shape=()):
    return {"type": type, "initial": initial, "shape": list(shape), "track": False}


@pytest.fixture(scope="module")
def machine():
    """After a run, so that the operands of its instructions are valid."""
    model = build(
        {"Run": EVERY_OPCODE, "Later": ""},
        [edge("Run", "Later", delay=1), cancel("Run", "Later"), *WAITING],
        variables={
            "i": untracked("int"),
            "j": untracked("int", "1"),
            "x": untracked("real", "2.5"),
            "y": untracked("real"),
            "plain": untracked("int", shape=[2]),
            "grid": untracked("int", shape=[2, 2]),
            "level": "real",
            "steps": "int",
            "q": queue("n: int, r: real"),
            "t": "tally",
        },
        inputs={"d": [1]},
    )
    run = start(model, trace_rows=4, series=frozenset({"t", "level"}))
    run.run_to()
    return run.machine


def handles_opcode(machine, op, like):
    """Runs an instruction that was compiled as `like`. Wherever it goes on to, it returns."""
    code = machine.program.code.reshape(-1, WIDTH).copy()
    found = np.flatnonzero(code[:, 0] == like)
    assert len(found), f"Nothing in EVERY_OPCODE compiles to {like.name}."
    code[:, 0], code[:, RECOVERY] = Op.RETURN, 0
    code[found[0], 0] = op
    failure = machine.copy()._call(code.ravel(), found[0] * WIDTH)
    return not failure or failure.status != Status.UNHANDLED


def test_every_opcode_has_a_branch(machine):
    assert [op.name for op in Op if not handles_opcode(machine, op, op)] == []
    assert not handles_opcode(machine, len(Op), Op.MOVE)


def handles(machine, instruction):
    """`instruction` is given the address of some zeroed words, for its result and its operands."""
    machine, code = machine.copy(), Assembler()
    code.emit(*instruction(machine._mem.item(at.TOP)))
    code.emit(Op.RETURN)
    failure = machine._call(code.finish(), 0)
    return not failure or failure.status != Status.UNHANDLED


@pytest.mark.parametrize(
    ("members", "instruction"),
    [
        (Function, lambda zeros, member: (Op.FUNCTION_REAL, zeros, zeros, zeros, member)),
        (Rounding, lambda zeros, member: (Op.TO_INT, zeros, zeros, member)),
        (Variate, lambda zeros, member: (Op.DRAW, zeros, zeros + 1, zeros + 16, member)),
        (Measure, lambda zeros, member: (Op.STATISTIC, zeros, zeros, at.TALLY, member)),
    ],
    ids=["Function", "Rounding", "Variate", "Measure"],
)
def test_every_member_has_a_branch(machine, members, instruction):
    def handled(member):
        return handles(machine, lambda zeros: instruction(zeros, member))

    # These variates compile to opcodes of their own, which the test above covers.
    elsewhere = {form.upper() for form in OWN_INSTRUCTIONS} if members is Variate else set()
    assert {member.name for member in members if not handled(member)} == elsewhere
    assert not handled(len(members))


@pytest.mark.parametrize("storage_type", [at.INT_LEVEL, at.REAL_LEVEL])
@pytest.mark.parametrize("measure", MEASURES.values(), ids=MEASURES)
def test_a_level_has_the_measures_that_the_table_gives_it(machine, measure, storage_type):
    which = Measure[measure.name.upper()]
    handled = handles(machine, lambda zeros: (Op.STATISTIC, zeros, zeros, storage_type, which))
    assert handled == measure.of_levels


def test_every_service_has_a_branch(monkeypatch):
    kernel, handled = loading.kernel(), set()

    def watched(service, memory, data):
        status = kernel(service, memory, data)
        if status != Status.UNHANDLED:
            handled.add(service)
        return status

    monkeypatch.setattr(loading, "kernel", lambda: watched)
    Replicator(lowered(server())).run([Replica(0), Replica(1)])
    events, edges = {"Run": "", "Later": ""}, [edge("Run", "Later", delay=1)] * 40 + WAITING
    run = start(build(events, edges, variables={"x": "int"}), narrate=True)
    run.run_to(1)
    assert run.machine.clock_for(0.5) == 0.5
    state.summaries(run.machine, run.program.symbol("x"))
    CancelPending(pending.earliest(run.machine)[0].serial).apply(run)
    cancelling = build(events, [*edges, cancel("Later", "Later")], variables={"x": "int"})
    Edit(require_valid(cancelling)).apply(run)
    assert [service.name for service in Service if service not in handled] == []
    novel = IntEnum("Service", {"NOVEL": len(Service)}).NOVEL
    with pytest.raises(AssertionError, match="lacks a branch that NOVEL needs"):
        run.machine._ask(novel, np.zeros(1, np.int64))


def test_a_missing_branch_in_a_watch_is_a_bug_and_not_a_blank():
    run = start(build("", variables={"x": "real = 4"}), readings=frozenset({"sqrt(x)"}))
    code = run.program.code.reshape(-1, WIDTH)
    code[code[:, 0] == Op.FUNCTION_REAL, 4] = len(Function)
    with pytest.raises(AssertionError, match="lacks a branch"):
        run.call("readings")


def formulas():
    for operator in (*expressions._ARITHMETIC.values(), *expressions._COMPARISONS.values()):
        yield f"a {operator} b"
    yield from ("-a", "+a", "not a", "a > 1 and b > 9", "a > 9 or b > 1", "a if a < b else b")
    for builtin in BUILTINS:
        if builtin.group == "maths":
            yield f"{builtin.name}({'a' if len(builtin.parameters) == 1 else 'a, b'})"


@pytest.mark.parametrize("formula", list(formulas()))
def test_every_operator_and_maths_function_runs_as_in_python(formula):
    """The operands are variables, so that the kernel does the work and not the checker."""
    for a, b in [(7, 2), (7.5, 2.25), (2, 7.5), (3, 3)]:
        variables = {
            name: f"{'int' if isinstance(value, int) else 'real'} = {value}"
            for name, value in {"a": a, "b": b}.items()
        }
        found = result("", variables=variables, outputs={"y": formula}).outputs["y"]
        assert found == pytest.approx(eval(formula, {**vars(math), "a": a, "b": b}), rel=1e-14)


NOT_FAILURES = {
    Status.OK,
    Status.BUDGET_SPENT,
    Status.HORIZON,
    Status.EMPTY,
    Status.RETURNED,
    Status.UNHANDLED,
}
# For each failure: an instruction that can fail in that way, and words that only its message has.
MESSAGES = {
    Status.OUT_OF_FUEL: (Op.LOOP, "takes too long"),
    Status.NEEDS_ROOM: (Op.PUT, "this queue holds"),
    Status.LIST_FULL: (Op.SCHEDULE, "events are pending"),
    Status.OVERFLOW: (Op.MULTIPLY_REAL, "too large for"),
    Status.DIVISION_BY_ZERO: (Op.DIVIDE_REAL, "division by zero"),
    Status.DOMAIN: (Op.FUNCTION_REAL, "is undefined"),
    Status.BAD_INDEX: (Op.CELL, "is outside grid"),
    Status.EMPTY_QUEUE: (Op.TAKE, "the queue is empty"),
    Status.INPUT_EXHAUSTED: (Op.READ_INPUT, "have been read"),
    Status.NO_DATA: (Op.STATISTIC, "no data"),
    Status.NEGATIVE_DELAY: (Op.SCHEDULE, "cannot be negative"),
    Status.ENDLESS_LOOP: (Op.LOOP, "seems endless"),
    Status.ENDLESS_INSTANT: (Op.NEXT_EVENT, "the clock is stuck"),
}


@pytest.mark.parametrize("status", sorted(set(Status) - NOT_FAILURES), ids=lambda each: each.name)
def test_every_failure_has_its_own_message(machine, status):
    instruction = machine.program.code[::WIDTH].tolist().index(MESSAGES[status][0]) * WIDTH
    message = str(explain(machine, Failure(status, instruction)))
    assert [each for each, (_, words) in MESSAGES.items() if words in message] == [status]
