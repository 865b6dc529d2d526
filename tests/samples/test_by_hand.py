"""Runs short enough to work out on paper."""

import pytest

import desktop_des
from tests.samples.support import sample, steps


def waits_of(model):
    """In a first-in, first-out line the nth to start is the nth to arrive."""
    events = [event for event, _ in steps(model)]
    arrivals, starts, exits = (
        [event.time for event in events if event.event == name]
        for name in ("Arrive", "Start", "Leave")
    )
    return [start - arrival for arrival, start in zip(arrivals, starts, strict=True)], exits


def test_single_server_table():
    rows = [
        (event.time, simulation.state["N"], simulation.state["W"])
        for event, simulation in steps(sample("hand_queue"))
        if event.event in ("Arrive", "Leave")
    ]
    times, in_system, area = zip(*rows, strict=True)
    assert times == pytest.approx((0.4, 1.6, 2.1, 2.4, 3.1, 3.3, 3.8, 4.9))
    assert in_system == (1, 2, 3, 2, 1, 0, 1, 0)
    assert area == pytest.approx((0, 1.2, 2.2, 3.1, 4.5, 4.7, 4.7, 5.8))


def test_single_server_waits_and_outputs():
    model = sample("hand_queue")
    assert waits_of(model)[0] == pytest.approx([0, 0.8, 1.0, 0])
    result = desktop_des.run(model)
    assert result.outputs == pytest.approx(
        {"area": 5.8, "mean_in_system": 5.8 / 4.9, "mean_wait": 0.45, "end_time": 4.9}
    )
    assert result.statistics["N"].mean == pytest.approx(5.8 / 4.9)


def test_single_server_with_five_other_customers():
    model = sample("hand_queue")
    gaps, services = model.inputs
    model = model.replace(
        inputs=(
            gaps.replace(values=(0.43, 4.49, 0.95, 0.03, 0.28)),
            services.replace(values=(0.90, 1.66, 0.02, 0.46, 0.51)),
        )
    )
    waits, exits = waits_of(model)
    assert exits == pytest.approx([1.33, 6.58, 6.60, 7.06, 7.57])
    assert waits == pytest.approx([0, 0, 0.71, 0.70, 0.88])
    assert desktop_des.run(model).outputs["mean_wait"] == pytest.approx(2.29 / 5)


def written(entry):
    return (entry.time, entry.event, *entry.arguments)


def test_machine_centre_shows_the_books_event_lists():
    simulation = desktop_des.Simulation(sample("machine_centre"))

    def pending():
        return [written(entry) for entry in simulation.pending]

    simulation.step()
    simulation.step()
    assert (simulation.clock, simulation.state["Q"]) == (3.00, 1)
    later = [
        (3.35, "BREAKDOWN", 1),
        (3.37, "ARRIVAL"),
        (3.40, "FINISH", 1, 0),
        (3.43, "REPAIRED", 2),
        (9.01, "BREAKDOWN", 0),
    ]
    assert pending() == [(3.20, "FINISH", 0, 1), *later]
    assert written(simulation.step()) == (3.20, "FINISH", 0, 1)
    assert pending() == [(3.20, "START", 0, 1), *later]
    simulation.step()
    assert pending() == [*later[:4], (4.40, "FINISH", 0, 1), later[4]]
    assert written(simulation.step()) == (3.35, "BREAKDOWN", 1)
    assert pending() == [
        (3.37, "ARRIVAL"),
        (3.43, "REPAIRED", 2),
        (4.40, "FINISH", 0, 1),
        (8.35, "REPAIRED", 1),
        (9.01, "BREAKDOWN", 0),
    ]


@pytest.mark.parametrize("seed", [1, 2])
def test_machine_centre_loses_no_part_worker_or_machine(seed):
    run = steps(sample("machine_centre"), seed=seed, parameters={"mean_life": 4.0})
    # Two parts are on machines before the first arrival.
    parts = 2
    for event, simulation in run:
        parts += (event.event == "ARRIVAL") - (event.event == "FINISH")
        state, due = simulation.state, [entry.event for entry in simulation.pending]
        working = due.count("FINISH")
        assert state["Q"] + working == parts
        assert state["free"] + working == 2
        assert state["idle"] + working + due.count("REPAIRED") == 3
        assert min(state["Q"], state["free"], state["idle"]) == due.count("START")


@pytest.mark.parametrize(
    ("parameters", "late"),
    [
        # Tram k reaches stop 2 at 5k + 7. Those of 22, 27, 32, 37 leave at 34, 36, 38, 40.
        ({}, [0, 0, 0, 12, 9, 6, 3, 0, 0, 0, 0, 0]),
        # The track closes just as tram 2 is due out. Those of 10 and 15 leave at 16 and 18.
        ({"closed_stop": 0, "closed_at": 10, "closed_for": 6, "trams": 5}, [0, 0, 6, 3, 0]),
        # The track reopens at 19, between the trams of 17 and 22.
        ({"closed_at": 18, "closed_for": 1, "trams": 5}, [0, 0, 0, 0, 0]),
    ],
)
def test_tram_timetable(parameters, late):
    model = sample("tram_line")
    ends = [e.time for e, _ in steps(model, parameters=parameters) if e.event == "Terminus"]
    assert ends == [5 * tram + 12 + minutes for tram, minutes in enumerate(late)]
    outputs = desktop_des.run(model, parameters=parameters).outputs
    assert outputs["mean_lateness"] == pytest.approx(sum(late) / len(late))
    assert outputs["worst_lateness"] == max(late)
