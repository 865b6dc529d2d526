import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import desktop_des
from desktop_des.engine.bytecode.probes import Breakpoint, Probes
from desktop_des.engine.debugging import checkpoints, close_up, interventions
from desktop_des.engine.debugging.history import History
from desktop_des.engine.debugging.interventions import CancelPending, Edit, Inject, SetValue
from desktop_des.engine.debugging.player import Player
from desktop_des.engine.memory import state
from desktop_des.engine.memory.pending import earliest
from desktop_des.engine.memory.series import series_of
from desktop_des.engine.run.results import result_of
from desktop_des.engine.run.runner import Outcome
from desktop_des.language.check.checker import check, require_valid
from desktop_des.model import edits
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Variable
from desktop_des.model.refs import Ref
from desktop_des.support.errors import ModelError
from tests.helpers import build, edge, server, start

ENTER, START, LEAVE, RENEGE = 2, 3, 4, 5
PLOTS = Probes(trace_rows=16, series=frozenset({"line", "wait"}))


@pytest.fixture(autouse=True, scope="module")
def checkpoint_often():
    """As a long run would, and with little enough room that they are thinned."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checkpoints, "_FIRST_SPACING", -math.inf)
        patch.setattr(checkpoints, "_MOST", 6)
        yield


def history_of(model, probes=PLOTS):
    return History(require_valid(model), probes)


def edited(model, choice):
    if choice == 0:
        return with_overrides(model, parameters={"servers": 3})
    if choice == 1:
        return edits.change_edge(model, 2, delay="exponential(0.5)")
    if choice == 2:  # pending Leave events must now be indexed for cancelling
        return edits.add_edge(model, "Renege", "Leave", kind="cancel")
    if choice == 3 and len(model.events) == 5:
        model = model.replace(
            variables=(*model.variables, Variable(name="z", type="real", initial=2))
        )
        model = edits.add_event(model, "Audit", changes="z += uniform()")
        return edits.add_edge(model, "Leave", "Audit", delay=1)
    return edits.change_event(model, LEAVE, changes="S += 1\nseen[0] += 2")


def perform(history, action, amount):
    run = history.run
    if action in ("step", "run"):
        target = run.events + (1 if action == "step" else amount)
        while not run.is_at(target) and history.advance(target) != Outcome.ENDED:
            pass
    elif action == "back":
        history.step_back()
    elif action == "event":
        history.go_to_event(amount)
    elif action == "time":
        history.go_to_time(amount / 4)
    elif action == "probes":
        points = (Breakpoint(None, "S == 0"),) if amount % 3 == 0 else ()
        history.set_probes(
            Probes(16, series=PLOTS.series | {f"S + {amount % 2}"}, breakpoints=points)
        )
    elif action == "set":
        history.intervene(SetValue("lost", 0, amount))
    elif action == "inject":
        history.intervene(Inject((ENTER, START)[amount % 7 == 0], amount % 3))
    elif action == "cancel" and (pending := earliest(run.machine)):
        history.intervene(CancelPending(pending[amount % len(pending)].serial))
    elif action == "edit":
        history.intervene(Edit(require_valid(edited(run.program.checked.model, amount % 5))))


def fresh_run(model, log, moment, failed):
    """From the beginning, with no checkpoints and nothing narrated."""
    run = start(model, narrate=True, series=PLOTS.series)

    def go(events, clock):
        if run.events < events:
            run.run_to(events)
        if run.clock < clock:
            run.run_to(until=clock)

    try:
        for entry in log:
            if entry.moment <= moment and not (failed and entry.moment.events == moment.events):
                go(*entry.moment)
                interventions.apply(entry.intervention, run)
        go(*moment)
    except desktop_des.RunError:
        assert failed
    return run


def state_of(run):
    lines = [series_of(run.machine, text) for text in sorted(PLOTS.series)]
    items = state.queue_items(run.machine, run.program.symbol("line"), 0, 1000)
    result = result_of(run).as_dict()
    del result["stopped"]  # known only once a further step has been tried
    return result, items, [line.recent[:, :2].tolist() for line in lines]


ACTIONS = [
    "step",
    "run",
    "run",
    "back",
    "event",
    "time",
    "probes",
    "set",
    "inject",
    "cancel",
    "edit",
]


@settings(max_examples=120)
@given(
    st.lists(st.tuples(st.sampled_from(ACTIONS), st.integers(0, 130)), min_size=4, max_size=16),
    st.sampled_from(["heap", "calendar", "splay"]),
    st.sampled_from([0, 5]),
)
def test_any_mix_of_moves_and_interventions_equals_a_fresh_run(actions, event_list, warm_up):
    model = server(stop_time=30, warm_up=warm_up, event_list=event_list)
    history = history_of(model)
    for action, amount in actions:
        perform(history, action, amount)
        failed = history.run.failure is not None
        expected = fresh_run(model, history.log, history.moment, failed)
        assert state_of(history.run) == state_of(expected)


def ticking(**run):
    return build(
        {"Run": "", "Tick": "n += step"},
        [edge("Run", "Tick", delay=1), edge("Tick", "Tick", delay=1)],
        parameters={"step": 1},
        variables={"n": "int"},
        **{"stop_time": 10, **run},
    )


def n_of(history):
    return result_of(history.run).final["n"]


def test_interventions_are_replayed_and_one_in_the_past_discards_the_future():
    history = history_of(ticking(), Probes())
    history.go_to_time(2.5)
    history.intervene(SetValue("n", 0, 100))
    history.go_to_time(5.5)
    history.intervene(Edit(check(with_overrides(ticking(), parameters={"step": 10}))))
    history.go_to_time(10)
    assert n_of(history) == 100 + 3 + 5 * 10
    for clock, n in ((2, 2), (2.5, 100), (7, 123), (4, 102)):
        history.go_to_time(clock)
        assert n_of(history) == n
    history.intervene(Inject(2, 0.5))
    assert (history.frontier.clock, len(history.log)) == (4, 2)
    history.go_to_time(10)
    assert n_of(history) == 102 + 6 + 6


def test_adding_a_cancelling_edge_finds_events_that_were_already_pending():
    model = build(
        {"Run": "", "Job(k: int)": "done += k", "Boss": ""},
        [
            *(edge("Run", "Job", delay=5, arguments=[k]) for k in (1, 10, 100)),
            edge("Run", "Boss", delay=2),
        ],
        variables={"done": "int"},
    )
    history = history_of(model, Probes())
    history.go_to_event(1)
    history.intervene(
        Edit(check(edits.add_edge(model, "Boss", "Job", kind="cancel", arguments=[10])))
    )
    history.go_to_time(9)
    assert result_of(history.run).final["done"] == 101


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda m: m.replace(run=m.run.replace(seed=2)), "seed is fixed"),
        (lambda m: m.replace(run=m.run.replace(stop_time=2)), "past the new stop time"),
        (lambda m: m.replace(run=m.run.replace(warm_up=1)), "past the warm-up"),
        (lambda m: m.replace(variables=(m.variables[0].replace(type="real"),)), "changed its type"),
        (lambda m: edits.delete(m, [Ref("event", 2)]), "Tick is pending"),
    ],
)
def test_an_edit_that_cannot_apply_says_why_and_changes_nothing(change, reason):
    history = history_of(ticking(), Probes())
    history.go_to_time(3.5)
    before = result_of(history.run)
    with pytest.raises(ModelError, match=reason):
        history.intervene(Edit(require_valid(change(ticking()))))
    assert (result_of(history.run), history.log) == (before, [])


def test_mending_a_failed_event_takes_it_back_and_carries_on():
    broken = edits.change_event(ticking(), 2, changes="n += 1\nn += 0 // (4 - n)")
    history = history_of(broken, Probes())
    history.go_to_time(10)
    assert (history.run.failure.clock, n_of(history)) == (4, 4)
    history.intervene(Edit(check(ticking())))
    assert (history.run.failure, n_of(history)) == (None, 3)
    history.go_to_time(10)
    assert n_of(history) == 10


def played(player):
    while player.playing:
        player.tick()
    return tuple(player.history.moment)


@pytest.mark.parametrize(
    ("point", "stops"),
    [
        (Breakpoint(Ref("event", 2), "n % 400000 == 0"), [400_000, 800_000]),
        (Breakpoint(Ref("edge", 1)), [0]),
        (Breakpoint(None, "n > 700000"), [700_001]),
    ],
)
def test_breakpoints_stop_a_run_at_full_speed_both_ways(point, stops):
    player = Player()
    player.set_probes(Probes(breakpoints=(point,)))
    player.set_model(check(ticking(stop_time=1e6)))
    player.pause_times = (500_000.5,)
    expected = sorted([*stops, 500_000.5])
    for clock in [*expected, 1e6]:
        player.play()
        assert played(player) == (int(clock) + 1, clock)
        assert player.history.story.number == int(clock) + 1
    for clock in reversed(expected):
        player.run_back()
        assert played(player) == (int(clock) + 1, clock)
    player.run_back()
    assert played(player) == (0, 0)


def test_steps_by_instant_by_count_and_to_a_time():
    model = build({"Run": "", "A": ""}, [edge("Run", "A", delay=d) for d in (1, 1, 1, 2, 3, 4, 9)])
    player = Player()
    player.set_model(check(model))
    for command, moment in (
        (player.step_instant, (1, 0)),
        (player.step_instant, (4, 1)),
        (lambda: player.step(2), (6, 3)),
        (lambda: player.run_until(8), (7, 8)),
        (lambda: player.run_until(1.5), (4, 1.5)),
    ):
        command()
        assert played(player) == moment


def test_the_chain_of_causes_reaches_far_back():
    model = build(
        {"Run": "", "Tick": "", "Order": "", "Deliver": ""},
        [
            edge("Run", "Tick"),
            edge("Tick", "Tick", delay=1),
            edge("Tick", "Order", condition="clock == 2"),
            edge("Order", "Deliver", delay=50_000.5),
        ],
    )
    history = history_of(model, Probes())
    history.go_to_time(50_002.5)
    before = history.moment
    chain = history.causes(history.run.events)
    assert [(row.time, row.event.name) for row in chain] == [
        (50_002.5, "Deliver"),
        (2, "Order"),
        *((time, "Tick") for time in (2, 1, 0)),
        (0, "Run"),
    ]
    assert history.moment == before


def test_a_step_is_explained_with_its_values():
    model = build(
        {
            "Run": "",
            "Go(k: int)": "A[k] += 2\nif A[k] > 5 and A[k - 1] > 0:\n    pass\nq.put(k)",
            "End": "",
        },
        [
            edge("Run", "Go", delay=1, arguments=[1]),
            edge("Run", "End", delay=9),
            edge("Go", "Go", condition="len(q) > 3", arguments=[0]),
            edge("Go", "End", kind="cancel", condition="k == 1"),
            edge("Go", "Go", kind="cancel"),
            edge("Go", "End", delay="k / 2"),
        ],
        variables={"A": {"type": "int", "shape": [2]}, "q": "queue"},
    )
    history = history_of(model, Probes())
    history.go_to_event(2)
    story = history.story
    assert story.lines() == (
        "Go(1) at 1: A[1] becomes 2; A[k] > 5 and A[k - 1] > 0 is false (k = 1, A[k] = 2); "
        "q.put(1).",
        "len(q) > 3 is false (len(q) = 1), so Go is not scheduled. "
        "k == 1 is true (k = 1), so End, due at 9, is cancelled. "
        "No pending Go matches, and nothing is cancelled. "
        "End is scheduled for 1.5, after 0.5.",
    )
    assert (story.false, story.cancelling, story.fired) == ({3}, {4, 5}, {6})
    assert story.touched == {"A[1]", "q"}


@pytest.mark.parametrize(
    ("variable", "element"), [("x", 0), ("on", 0), ("a", 3), ("q", 0), ("k", 0)]
)
def test_the_last_change_is_the_one_that_stepping_finds(variable, element):
    changes = """
u = uniform(0, 1)
if u < 0.3:
    x = inf if u < 0.1 else -u * 1e-7
    on = not on
    a[randint(0, 1), 1] -= 1
    q.put(u)
"""
    variables = {
        "x": "real",
        "on": "bool",
        "a": {"type": "int", "shape": [2, 2]},
        "q": "queue",
        "k": "int",
    }
    model = build(changes, [edge("Run", "Run", delay=1)], variables=variables, stop_time=30)
    steps, name = desktop_des.Simulation(model), "a[1,1]" if variable == "a" else variable
    values = [0, *(steps.step() and steps.state[name] for _ in range(30))]
    history = History(require_valid(model), Probes())
    for now in range(31):
        history.go_to_event(now)
        expected = max((n for n in range(1, now) if values[n] != values[n - 1]), default=None)
        assert close_up.last_change(history, variable, element) == expected
        assert history.run.events == now
        history.go_to_time(now - 0.5)  # past event `now`, which then counts
        latest = now if now and values[now] != values[now - 1] else expected
        assert now == 0 or close_up.last_change(history, variable, element) == latest
