"""Whether 95% intervals hold the true value 95% of the time, on an M/M/1 queue at load 0.5.

Lengths come from the queue's relaxation time, 1 / (1 − √0.5)² or about 12 service times. The
warm-up is 17 of these, and a replication or a batch 170, which leaves their means nearly unbiased,
independent and normal. With 1,000 experiments a true 95% is measured to within 1.4 points.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.awkward_cases import awkward_coverage
from desktop_des.analysis.experiments import comparisons
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.statistics import steady_state
from desktop_des.model.records import Control, Factor, Model, Parameter, Variable
from desktop_des.model.storage.files import load

LOAD, WARM_UP, LENGTH, COUNT = 0.5, 200, 2000, 20
# A tally, and a level: the wait in the queue and the queue's length.
TRUTH = {"wait": LOAD / (1 - LOAD), "line": LOAD**2 / (1 - LOAD)}


def queue_model(seed: int) -> Model:
    model = load(Path(__file__).parent / "models" / "mm1.json")
    arrivals = model.edge(2)
    slower = arrivals.replace(delay=f"exponential({1 / LOAD})")
    return model.replace(
        edges=[slower if edge is arrivals else edge for edge in model.edges],
        run=model.run.replace(seed=seed, warm_up=WARM_UP, stop_time=WARM_UP + LENGTH),
        experiment=model.experiment.replace(replications=COUNT),
    )


def coverage(experiments: int, names: tuple[str, ...] = tuple(TRUTH)) -> dict[str, float]:
    """The percentage of experiments, with seeds from 1, in which each interval held the truth."""
    held: Counter[str] = Counter()
    for seed in range(1, experiments + 1):
        model = queue_model(seed)
        runs = Experimenter(model, workers=1).run().runs[0]
        for name in names:
            long = steady_state.long_run(model, name, WARM_UP + COUNT * LENGTH, COUNT)
            for method, found in {
                "replications": runs.response(f"{name}.mean").estimate,
                "batch means": long.batch_means,
                "overlapping batch means": long.overlapping,
            }.items():
                held[f"{name}, {method}"] += found.holds(TRUTH[name])
    return {what: 100 * count / experiments for what, count in held.items()}


def savings(experiments: int) -> dict[str, tuple[float, float]]:
    """For each technique, the mean share of variance reported as saved, and the share observed.

    The latter sets the variance of the experiments' answers against that without the technique.
    Waits rise with each service time and fall with each gap between arrivals, so all must help.
    """

    def repeated(**design: object) -> list[Findings]:
        model = _short_queue()
        model = model.replace(
            experiment=model.experiment.replace(replications=experiments * 40, **design)
        )
        whole = Experimenter(model, workers=1).run()
        parts = (slice(first, first + 40) for first in range(0, experiments * 40, 40))
        return [
            replace(whole, runs=[replace(r, table=r.table[p], done=r.done[p]) for r in whole.runs])
            for p in parts
        ]

    def answers(**design: object) -> list:
        return [each.runs[0].response("wait.mean") for each in repeated(**design)]

    def gaps(**design: object) -> list:
        every = repeated(factors=[Factor(name="service", values=(1.0, 1.2))], **design)
        return [comparisons.differences(each, "wait.mean")[0] for each in every]

    def shares(field: str, reduced: list, plain: list) -> tuple[float, float]:
        after, before = (np.var([x.estimate.mean for x in side]) for side in (reduced, plain))
        return float(np.mean([getattr(x, field) for x in reduced])), float(1 - after / before)

    plain = answers()
    # The first expectation is Wald's identity; the second counts Poisson arrivals and one at 0.
    controls = [
        Control(value="work - service * len(wait)", expected="0"),
        Control(value='count("Enter")', expected=f"1 + 100 * {LOAD}"),
    ]
    return {
        "common numbers": shares("common_saved", gaps(), gaps(common_random_numbers=False)),
        "antithetic pairs": shares("antithetic_saved", answers(antithetic=True), plain),
        "control variates": shares("controls_saved", answers(controls=controls), plain),
    }


def _short_queue() -> Model:
    model = queue_model(1)
    start, serving = model.event(3), model.edge(4)
    drawing = start.replace(changes=f"{start.changes}\nlast = exponential(service)\nwork += last")
    return model.replace(
        parameters=[Parameter(name="service", value=1.0)],
        variables=[*model.variables, *(Variable(name=n, type="real") for n in ("last", "work"))],
        events=[drawing if event is start else event for event in model.events],
        edges=[serving.replace(delay="last") if edge is serving else edge for edge in model.edges],
        run=model.run.replace(warm_up="", stop_time=100),
    )


def measure() -> Iterator[bool]:
    for what, percent in coverage(1000).items():
        met = 93 <= percent <= 97
        print(f"  {what}: {percent:.1f}%; target 93 to 97: {'met' if met else 'MISSED'}")
        yield met
    for what, (percent, given) in awkward_coverage(2000).items():
        met = percent >= 93
        print(
            f"  {what}: {percent:.1f}% of the {given:,} that gave an interval; "
            f"target 93 or more: {'met' if met else 'MISSED'}"
        )
        yield met
    for technique, (reported, observed) in savings(4000).items():
        # 4,000 experiments measure a ratio of variances to about 3%; this allows three times that.
        met = observed > 0.1 and abs((1 - reported) / (1 - observed) - 1) < 0.1
        print(
            f"  {technique}: reported saving {reported:.1%}, observed {observed:.1%}; target "
            f"over 10%, leaving variances within 10% of each other: {'met' if met else 'MISSED'}"
        )
        yield met
