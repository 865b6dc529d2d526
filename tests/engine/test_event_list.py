"""Random scheduling and cancelling agree with a sorted list, whatever structure holds them."""

import random

import pytest

from desktop_des import Simulation
from tests.helpers import build, cancel, edge

KINDS = ("A", "B", "C")


def script(rng, length):
    """Mostly scheduling at first, so that the tables grow, and then mostly not."""
    return [
        [
            rng.choices(range(8), [30, 30, 30, 4, 4, 0.3, 0.1, 4] if n < length / 2 else [1] * 8)[
                0
            ],
            rng.choice([0, 0, 1, 2, rng.randrange(400), rng.randrange(400), 10**9]),
            rng.randint(-1, 1),
            rng.randrange(12),
        ]
        for n in range(length)
    ]


def scripted_model(rows, **run):
    """Each event carries out the next three rows."""
    events, edges = {}, []
    for name in ("Run", *KINDS):
        events[f"{name}(key: int, half: real)" if name != "Run" else name] = "n += 3"
        for back in (3, 2, 1):
            what, delay, rank, key = (f"script[n - {back}, {column}]" for column in range(4))
            given = {"arguments": [key, f"{key} % 2 * -0.5"]}
            timing = {"delay": f"{delay} / 4", "priority": rank, **given}
            ways = [
                *(edge(name, target, **timing) for target in KINDS),
                cancel(name, "A", **given),
                cancel(name, "A"),
                cancel(name, "B", all=True, **given),
                cancel(name, "A", all=True),
                cancel(name, "B", **given),
            ]
            for number, way in enumerate(ways):
                edges.append({**way, "condition": f"n <= len(script) and {what} == {number}"})
    return build(events, edges, parameters={"script": rows}, variables={"n": "int"}, **run)


def sorted_list_run(rows, ties):
    """Each event in turn, with what is pending after it."""
    waiting, serial = [(0, 0, 0, 0, "Run", None)], 0
    while waiting:
        clock, microstep, _, _, name, argument = waiting.pop(0)
        now, rows = rows[:3], rows[3:]
        for what, delay, rank, key in now:
            if what < 3:
                serial += -1 if ties == "lifo" else 1
                step = microstep + 1 if ties == "microstep" and delay == 0 else 0
                waiting = sorted(
                    [*waiting, (clock + delay / 4, step, rank, serial, KINDS[what], key)]
                )
                continue
            target, any_key = "B" if what in (5, 7) else "A", what in (4, 6)
            matches = [e for e in waiting if e[4] == target and (any_key or e[5] == key)]
            for match in matches if what in (5, 6) else matches[:1]:
                waiting.remove(match)
        yield (clock, name, [] if argument is None else [argument, argument % 2 * -0.5]), waiting


@pytest.mark.parametrize("ties", ["fifo", "lifo", "microstep"])
@pytest.mark.parametrize("event_list", ["heap", "calendar", "splay"])
def test_agrees_with_a_sorted_list(event_list, ties):
    rows = [[2, 1, 0, 0]] * 3 + script(random.Random(event_list + ties), 2400)
    simulation = Simulation(scripted_model(rows, ties=ties, event_list=event_list))
    longest = 0
    for expected, waiting in sorted_list_run(rows, ties):
        step = simulation.step()
        assert (step.time, step.event, step.arguments) == expected
        longest = max(longest, len(waiting))
        if step.n % 50 == 0:
            shown = [(e.time, e.priority, e.event, e.arguments[0]) for e in simulation.pending]
            assert shown == [(e[0], e[2], e[4], e[5]) for e in waiting]
    assert simulation.step() is None
    assert longest > 256


@pytest.mark.parametrize("run", [{}, {"time_step": 0.5}, {"resolution": 0.1}])
@pytest.mark.parametrize("delay", ["exponential(1)", "lognormal(mu=0, sigma=8)", "randint(0, 3)"])
def test_the_structure_never_changes_a_large_run(delay, run):
    def outcome(event_list):
        model = build(
            {"Run": "", "Hold(id: int)": "digest = (digest * 31 + id) % 1000003"},
            [
                edge("Run", "Run", condition='count("Run") < 3000', priority=1),
                edge("Run", "Hold", delay=delay, arguments=['count("Run")']),
                edge("Hold", "Hold", condition="uniform() < 0.9", delay=delay, arguments=["id"]),
                cancel("Hold", "Hold", condition="id % 50 == 0", arguments=["randint(1, 3000)"]),
            ],
            variables={"digest": "int"},
            event_list=event_list,
            **run,
        )
        simulation = Simulation(model)
        simulation.run()
        return simulation.result()

    expected = outcome("heap")
    assert expected.events > 20_000
    assert outcome("calendar") == outcome("splay") == expected
