"""Edges that wait, cancelling with wildcards, and `remaining`."""

import math
import random

import pytest

import desktop_des
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.debugging.history import History
from desktop_des.engine.debugging.interventions import CancelPending, Edit, SetValue, apply
from desktop_des.engine.debugging.story import story_of
from desktop_des.engine.memory import pending
from desktop_des.engine.run.results import readings_of, result_of
from desktop_des.engine.run.waits import waits_in_words
from desktop_des.language.check.checker import require_valid
from desktop_des.model import edits
from desktop_des.support.errors import ModelError
from tests.helpers import build, cancel, edge, start, steps

LISTS = ("heap", "calendar", "splay")


def workshop(jobs, stock, **run):
    """Each job is (arrival, gate, need, service, patience). It waits for `need` of the stock."""
    events = {
        "Run": "",
        "Start(i: int, need: int)": "free -= need",
        "Leave(need: int)": "free += need",
        "Arrive(i: int)": "need = jobs[i, 2]",
        "Renege(i: int)": "",
    }
    edges = [
        edge("Run", "Arrive", **{"for": "i in range(len(jobs))"}, delay="jobs[i, 0]"),
        edge("Arrive", "Start", condition="jobs[i, 1] and need == 1", when="free >= 1"),
        edge("Arrive", "Start", condition="else", when="free >= need"),
        edge("Arrive", "Renege", delay="jobs[i, 4]"),
        cancel("Renege", "Start", arguments=["i", "*"]),
        edge("Start", "Leave", delay="jobs[i, 3]"),
    ]
    return build(
        events, edges, parameters={"jobs": jobs}, variables={"free": f"int = {stock}"}, **run
    )


def starts_by_hand(jobs, stock):
    """Tick by tick: all that is due happens, and then the waiters go in turn."""
    waiting, returns, starts = [], {}, []
    for now in range(200):
        waiting += [i for i, job in enumerate(jobs) if job[0] == now]
        waiting = [i for i in waiting if jobs[i][0] + jobs[i][4] != now]
        stock += returns.pop(now, 0)
        for i in list(waiting):
            _, _, need, service, _ = jobs[i]
            if need <= stock:
                stock -= need
                waiting.remove(i)
                returns[now + service] = returns.get(now + service, 0) + need
                starts.append((now, "Start", i, need))
    return starts


@pytest.mark.parametrize("seed", range(30))
def test_the_longest_waiter_that_can_go_goes_first(seed):
    pick = random.Random(seed).randint
    jobs = [[pick(0, 25), pick(0, 1), pick(1, 3), pick(1, 6), pick(1, 30)] for _ in range(60)]
    model = workshop(jobs, 4, event_list=LISTS[seed % 3])
    assert [step for step in steps(model) if step[1] == "Start"] == starts_by_hand(jobs, 4)


def test_waiting_for_a_server_gives_erlangs_formula():
    model = build(
        {"Arrive": "since = clock", "Start(since: real)": "free -= 1\nwait.record(clock - since)",
         "Leave": "free += 1"},
        [edge("Arrive", "Arrive", delay="exponential(1)"), edge("Arrive", "Start", when="free > 0"),
         edge("Start", "Leave", delay="exponential(1.2)")],
        variables={"free": "int = 2", "wait": "tally"},
        stop_time=400_000,
    )  # fmt: skip
    load = 0.6  # for two servers, the wait is service × load² / (1 − load²)
    statistics = desktop_des.run(model).statistics
    assert statistics["wait"].mean == pytest.approx(1.2 * load**2 / (1 - load**2), rel=0.03)
    assert statistics["free"].min == 0


def gate(*more, opens=3, **keys):
    events = {"Run": "x = 7", "Go(x: int)": "", "Open": "ready = True", "Shut": "ready = False"}
    edges = [edge("Run", "Go", when="ready", **keys), edge("Run", "Open", delay=opens), *more]
    return build(events, edges, variables={"ready": "bool"})


def test_the_delay_counts_from_the_end_of_the_wait():
    assert steps(gate(delay="x - 5"))[1:] == [(3, "Open"), (5, "Go", 7)]


def test_a_state_that_passes_within_an_instant_ends_no_wait():
    result = desktop_des.run(gate(edge("Open", "Shut", priority=9)))
    assert result.counts["Go"] == 0
    assert result.stopped == "empty"
    assert result.pending == []
    assert result.as_dict()["waiting"] == [
        {"since": 0, "event": "Go", "when": "ready", "arguments": [7]}
    ]


def test_a_deadlock_is_put_in_words():
    run = start(gate(opens="inf", **{"for": "i in range(1200)"}))
    run.run_to()
    assert waits_in_words(run.machine) == [
        "Still waiting: Go (1,200), until ready.",
        "No event is scheduled, so the waiting would never end.",
    ]


def test_an_infinite_delay_makes_no_waiter_and_a_negative_one_fails():
    assert "waiting" not in desktop_des.run(gate(opens="inf", delay="inf")).as_dict()
    with pytest.raises(desktop_des.RunError, match=r"At time 0 .* the delay is -7"):
        desktop_des.run(gate(delay="-x"))


def test_a_test_that_fails_names_its_field():
    model = edits.change_edge(gate(), 1, when="1 / (x - 7) > 0")
    with pytest.raises(desktop_des.RunError, match=r"Run → Go, when, .*division by zero.* x = 7"):
        desktop_des.run(model)


@pytest.mark.parametrize("seed", range(24))
def test_cancelling_and_remaining_match_a_plain_list(seed):
    chance = random.Random(seed)
    # A time of 99 stands for a waiter.
    rows = [
        [chance.choice((*range(1, 20), 99, 99)), *chance.choices(range(3), k=3)] for _ in range(50)
    ]
    given = {"for": "i in range(50)", "arguments": [f"rows[i, {k}]" for k in (1, 2, 3)]}
    edges = [
        edge("Run", "A", **given, condition="rows[i, 0] < 99", delay="rows[i, 0]"),
        edge("Run", "A", **given, condition="rows[i, 0] == 99", when="False"),
    ]
    left = sorted(rows, key=lambda row: row[0])

    def pattern():
        return [chance.choice((0, 1, 2, 0, 1, "*")) for _ in range(3)]

    def matching(wanted):
        return [r for r in left if all(w in ("*", x) for w, x in zip(wanted, r[1:], strict=False))]

    for _ in range(1 + seed % 6):
        wanted, every = pattern(), chance.random() < 0.3
        edges.append(cancel("Run", "A", arguments=wanted, all=every))
        gone = matching(wanted)[: None if every else 1]
        left = [row for row in left if not any(row is other for other in gone)]
    asked = {}
    for wanted in (pattern()[: chance.randint(0, 3)] for _ in range(6)):
        due = [row[0] - 0.5 for row in matching(wanted) if row[0] < 99]
        asked[f"remaining({', '.join(map(repr, ['A', *wanted]))})"] = min(due, default=math.inf)
    model = build(
        {"Run": "", "A(a: int, b: real, c: int)": ""},
        edges,
        parameters={"rows": rows},
        outputs={text: text for text in list(asked)[:1]} | {"pending": 'pending("A")'},
        stop_time=0.5,
        event_list=LISTS[seed % 3],
    )
    run = start(model, readings=frozenset(asked))
    run.run_to()
    result = result_of(run)
    found = [[e.time, *e.arguments] for e in result.pending]
    assert found + [[99, *e.arguments] for e in result.waiting] == left
    assert readings_of(run) == asked
    assert result.outputs == dict(list(asked.items())[:1]) | {"pending": len(left)}


def test_a_step_tells_of_waiting_and_of_its_end():
    run = start(gate(delay=2), narrate=True)
    told = []
    for number in (1, 2):
        run.machine.set_narrating(True)
        run.run_to(number)
        told.append(story_of(run.machine).edges[0])
    assert told == [
        "Go(7) waits until ready",
        "ready now holds, so Go(7) is scheduled for 5, after 2",
    ]


def paused(model):
    history = History(require_valid(model), Probes())
    history.run.run_to(1)
    return history.run


def test_setting_a_value_by_hand_ends_a_wait():
    run = paused(gate(opens="inf", delay=2))
    run.run_to()
    apply(SetValue("ready", 0, 1), run)
    run.run_to()
    assert (run.clock, result_of(run).counts["Go"]) == (2, 1)


def test_a_waiter_can_be_cancelled_by_hand():
    run = paused(gate())
    (waiter,) = pending.waiters(run.machine)
    assert CancelPending(waiter.serial).apply(run) == "Cancelled the waiting Go(7)"
    run.run_to()
    assert result_of(run).counts["Go"] == 0


def test_waiters_outlast_an_edit_that_indexes_them():
    keys = {"for": "x in range(4)", "delay": "x"}
    run = paused(gate(**keys))
    Edit(require_valid(gate(cancel("Open", "Go", arguments=[2]), **keys))).apply(run)
    run.run_to(2)
    assert [(e.time, e.arguments) for e in result_of(run).pending] == [(3, [0])]
    run.run_to(3)
    assert [(e.time, e.arguments) for e in result_of(run).pending] == [(4, [1]), (6, [3])]


def test_an_edge_can_begin_to_wait_while_its_events_are_scheduled():
    model = edits.change_edge(gate(edge("Open", "Run", delay=1), delay=9), 1, when="")
    run = paused(model)
    Edit(require_valid(edits.change_edge(model, 1, when="x > 7"))).apply(run)
    run.run_to(until=10)
    result = result_of(run)
    assert (result.counts["Go"], [waiter.since for waiter in result.waiting]) == (1, [4, 8])


def test_an_edit_may_not_strand_a_waiter():
    run = paused(gate())
    with pytest.raises(ModelError, match="Go is waiting on an edge that no longer makes it wait"):
        Edit(require_valid(edits.change_edge(gate(), 1, when=""))).apply(run)
