import pytest

import desktop_des
from tests.helpers import build, edge
from tests.samples.support import sample


def shop(rates, *, line=("Q += 1", "Q -= 1", "Q"), **run):
    """One server of rate 1, with arrivals at these rates through tenths of a day of 1,000."""
    join, leave, length = line
    gap = f"nhpp({rates}, 100, True)"
    return build(
        {"Run": "", "Enter": f"{join}\ncame += 1", "Start": f"{leave}\nS -= 1", "Leave": "S += 1"},
        [
            edge("Run", "Enter", delay=gap),
            edge("Enter", "Enter", delay=gap),
            edge("Enter", "Start", condition="S > 0", priority=1),
            edge("Start", "Leave", delay="exponential(1)"),
            edge("Leave", "Start", condition=f"{length} > 0", priority=1),
        ],
        variables={
            "came": "int",
            "S": "int = 1",
            "Q": "int",
            "A": {"type": "int", "shape": [3]},
            "big": {"type": "int", "shape": [500]},
            "line": "queue",
        },
        **(run or {"stop_time": 1000}),
    )


def alarms(model, **keys):
    return [each for each in desktop_des.experiment(model, **keys).warnings if "growing" in each]


def test_only_the_overloaded_scenario_is_named():
    (warning,) = alarms(sample("mmk"), vary={"k": [4, 5]}, until=1000)
    assert warning.startswith("The queue line is still growing at the end of the runs with k = 4:")


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (("Q = Q + 1", "Q = max(0, Q - 1)", "Q"), "Q"),
        (("A[1] += 1", "A[1] -= 1", "A[1]"), "A[1]"),
        (("big[7] += 1", "big[7] -= 1", "big[7]"), "the total of big"),
        (("line.put(clock)", "line.take()", "len(line)"), "line"),
    ],
)
def test_any_way_of_writing_a_queue_is_watched_and_a_counter_is_not(line, name):
    (warning,) = alarms(shop([1.2] * 10, line=line))
    assert warning.startswith(f"The queue {name} is still growing")


@pytest.mark.parametrize(
    ("model", "keys"),
    [
        (shop([1.2] * 10, stop_when="came >= 1000"), {}),
        (shop([1.2] * 10, stop_time=1000, warm_up=300), {"antithetic": True}),
        (shop([2] * 10), {"replications": 1}),
        (shop([0.5] * 8 + [2, 2]), {}),
    ],
)
def test_growth_is_found_however_the_run_ends(model, keys):
    assert len(alarms(model, **keys)) == 1


@pytest.mark.parametrize(
    "rates",
    [
        [0.9] * 10,
        [0.3, 0.5, 1, 2, 2, 0.8, 0.5, 0.3, 0.2, 0.2],
        [0.3, 0.3, 0.5, 0.8, 1, 1.5, 2, 2, 1.5, 0.3],  # still long at closing, but going down
        [0.3] * 8 + [0.8, 0.8],  # busiest at closing, but coping
    ],
)
def test_a_peak_or_a_steady_load_raises_no_alarm(rates):
    assert [seed for seed in range(1, 9) if alarms(shop(rates), seed=seed)] == []
