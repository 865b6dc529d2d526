"""What a second worker gains, and what cutting one run into many short ones costs."""

import time

import desktop_des
from benchmarks.report import judge
from benchmarks.workloads import HERE
from desktop_des.analysis.experiments.backends import local_cores

ROUNDS = 5
REPLICATIONS, EVENTS = 10_000, 1000
EVENTS_A_TIME_UNIT = 3 * 0.9  # each customer enters, starts and leaves


def seconds(work, *arguments, **keywords):
    started = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - started


def replicating(model, replications, events, workers):
    until = events / EVENTS_A_TIME_UNIT
    return seconds(
        desktop_des.experiment, model, replications=replications, until=until, workers=workers
    )


def measure():
    model = desktop_des.load(HERE / "models" / "mm1.json")
    replicating(model, 100, EVENTS, 1)
    if local_cores() >= 2:
        gains = [
            replicating(model, 100, 300_000, 1) / replicating(model, 100, 300_000, 2)
            for _ in range(ROUNDS)
        ]
        yield judge("speed of two workers, as a multiple of one", gains, at_least=1.7)
    else:
        print("  Two workers are not measured: there is only one core.")
    whole = REPLICATIONS * EVENTS / EVENTS_A_TIME_UNIT
    costs = [
        replicating(model, REPLICATIONS, EVENTS, 1) / seconds(desktop_des.run, model, until=whole)
        for _ in range(ROUNDS)
    ]
    title = "time for 10,000 replications of 1,000 events on one worker, over one run as long"
    yield judge(title, costs, under=3)
