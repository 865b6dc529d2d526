"""Coverage where Student's t alone fails: rare events, missing data and sequential stopping.

Each model is one event, so that its true mean is known exactly.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from scipy import stats

from desktop_des.analysis.experiments import comparisons
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.model.records import Model
from desktop_des.model.storage.files import from_document


class Case(NamedTuple):
    """With two values of the parameter p, the interval is that of their difference."""

    changes: str
    output: str
    values: tuple[float, ...]
    truth: float
    design: dict[str, Any]


_HIT = "y = bernoulli(p)"
_COST = "y = exponential(10) if bernoulli(p) else 0"
_LATE = "y = normal(0, 1)\nif y > p:\n    late.record(y - p)"
_VERY_LATE = "y = lognormal(mu=2, sigma=1)\nif y > p:\n    late.record(y - p)"
_CONTROLLED = {"replications": 100, "controls": [{"value": "y", "expected": 0}]}


def _late(due: float) -> float:
    return float(stats.norm.pdf(due) / stats.norm.sf(due) - due)


def _very_late(due: float) -> float:
    finish = stats.lognorm(1, scale=math.e**2)
    return float(finish.expect(lambda x: x - due, lb=due, conditional=True))


def _lateness(dues: tuple[float, ...], design: dict[str, Any]) -> Case:
    truth = _late(dues[-1]) - sum(map(_late, dues[:-1]))
    return Case(_LATE, "mean(late)", dues, truth, design)


CASES = {
    **{
        f"{what}, p = {p}, {n} replications": Case(
            changes, "y", (p,), size * p, {"replications": n}
        )
        for what, changes, size in (("rare event", _HIT, 1), ("rare cost", _COST, 10))
        for p in (0.01, 0.05)
        for n in (20, 100, 1000)
    },
    **{
        f"rare events compared, p = 0.01 and 0.05, {how}": Case(
            _HIT, "y", (0.01, 0.05), 0.04, {"replications": 100, "common_random_numbers": common}
        )
        for how, common in (("common numbers", True), ("independent", False))
    },
    "half the data missing": _lateness((0,), {"replications": 100}),
    "half the data missing, antithetic": _lateness((0,), {"replications": 100, "antithetic": True}),
    "half the data missing, controlled": _lateness((0,), _CONTROLLED),
    "missing data compared": _lateness((-1, 0), {"replications": 100}),
    "missing data compared, controlled": _lateness((-1, 0), _CONTROLLED),
    "missing data compared, long tail": Case(
        _VERY_LATE, "mean(late)", (10, 20), _very_late(20) - _very_late(10), {"replications": 1000}
    ),
    "sequential, normal": Case("y = normal(p, 1)", "y", (0,), 0, {"precision": 0.3}),
    "sequential, exponential": Case("y = exponential(p)", "y", (1,), 1, {"precision": 0.3}),
    "sequential, exponential, to 10%": Case(
        "y = exponential(p)", "y", (1,), 1, {"precision": 0.1, "relative": True}
    ),
    **{
        f"sequential, rare event, p = {p}": Case(_HIT, "y", (p,), p, {"precision": 0.01})
        for p in (0.01, 0.05)
    },
    "sequential, rare cost, p = 0.05": Case(_COST, "y", (0.05,), 0.5, {"precision": 0.3}),
}


def _model(case: Case, seed: int) -> Model:
    return from_document(
        {
            "format": "desktop-des",
            "version": 2,
            "parameters": [{"name": "p", "value": 0.5}],
            "variables": [
                {"name": "y", "type": "real", "track": False},
                {"name": "late", "type": "tally"},
            ],
            "events": [{"name": "Run", "changes": case.changes}],
            "outputs": [{"name": "out", "value": case.output}],
            "run": {"seed": seed},
            "experiment": {"factors": [{"name": "p", "values": case.values}], **case.design},
        }
    )


def awkward_coverage(
    experiments: int, names: Iterable[str] = tuple(CASES)
) -> dict[str, tuple[float, int]]:
    """The percentage of intervals that held the truth, and how many experiments gave one."""
    found = {}
    for name in names:
        case, held = CASES[name], []
        for seed in range(1, experiments + 1):
            findings = Experimenter(_model(case, seed), workers=1).run()
            gaps = comparisons.differences(findings, "out")
            estimate = (gaps[0] if gaps else findings.runs[0].response("out")).estimate
            if estimate.interval:
                held.append(estimate.holds(case.truth))
        found[name] = 100 * sum(held) / len(held), len(held)
    return found
