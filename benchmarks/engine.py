"""Our engine beside its peers, on one core. Rounds are interleaved, so all see the same machine."""

import shutil
import statistics
import time
from functools import partial
from importlib import import_module, util
from typing import NamedTuple

from scipy import stats

from benchmarks.report import judge, spread
from benchmarks.workloads import Outcome, in_c, ours

ROUNDS = 5
SEEDS = 40
BRIEF = {"mm1": 2000, "job_shop": 150, "reneging": 800, "hold": 30}
CHANCE_OF_FALSE_ALARM = 1e-4  # for each comparison


class Workload(NamedTuple):
    title: str
    name: str
    size: int
    # How long each contender runs. Slow ones get less.
    length: float
    shorter: dict[str, float]
    targets: dict[str, float]
    rounds: int = ROUNDS


WORKLOADS = (
    Workload(
        "M/M/1 at load 0.9",
        "mm1",
        0,
        5e6,
        {"cimba": 2e6, "SimPy": 5e4, "Ciw": 1.5e4},
        {"C": 0.45, "SimPy": 90, "cimba": 2},
    ),
    Workload("Job shop", "job_shop", 0, 2e5, {"cimba": 5e3, "SimPy": 3e3, "Ciw": 1e3}, {"C": 0.35}),
    Workload(
        "Reneging, 10,000 pending",
        "reneging",
        0,
        1e6,
        {"cimba": 15e3, "SimPy": 15e3, "Ciw": 3e3},
        {},
    ),
    Workload("Hold, 100 pending", "hold", 100, 5e4, {"cimba": 2e4, "SimPy": 2e3}, {}),
    Workload("Hold, 10,000 pending", "hold", 10**4, 400, {"cimba": 100, "SimPy": 20}, {}),
    Workload("Hold, 1,000,000 pending", "hold", 10**6, 2, {"SimPy": 0.5}, {}, rounds=3),
)


def timed(function, length, seed, size):
    started = time.perf_counter()
    return Outcome(*function(length, seed, size), time.perf_counter() - started)


def peers_of(workload):
    peers = {"C": partial(in_c, workload.name)} if shutil.which("cc") else {}
    for peer in ("cimba", "SimPy", "Ciw"):
        if util.find_spec(peer.lower()):
            module = import_module(f"benchmarks.peers.with_{peer.lower()}")
            if function := getattr(module, workload.name, None):
                function(20, 1, 10)  # whatever it compiles or imports is not timed
                peers[peer] = partial(timed, function)
    return peers


def agrees(workload, peer):
    """By many brief runs, which tell a difference far better than a few long ones."""
    length, size = BRIEF[workload.name], min(workload.size, 100)
    own = [ours(workload.name, length, seed, size).mean for seed in range(5 * SEEDS)]
    theirs = [peer(length, seed + 1, size).mean for seed in range(SEEDS)]
    told = f"means {statistics.fmean(own):.4g} and {statistics.fmean(theirs):.4g}"
    return stats.ttest_ind(own, theirs).pvalue > CHANCE_OF_FALSE_ALARM, told


def compare(workload):
    peers, own, others = peers_of(workload), [], {}
    for seed in range(1, workload.rounds + 1):
        own.append(ours(workload.name, workload.length, seed, workload.size))
        for peer, run in peers.items():
            length = workload.shorter.get(peer, workload.length)
            others.setdefault(peer, []).append(run(length, seed, workload.size))
    print(f"{workload.title}: {spread([outcome.speed / 1e6 for outcome in own])} million a second")
    for peer, theirs in others.items():
        agreed, told = agrees(workload, peers[peer])
        ratios = [a.speed / b.speed for a, b in zip(own, theirs, strict=True)]
        what = f"times {peer} ({told} {'agree' if agreed else 'DISAGREE'})"
        if target := workload.targets.get(peer, 0 if peer == "C" else 1):
            yield judge(what, ratios, at_least=target) and agreed
        else:
            print(f"  {what}: {spread(ratios)}")
            yield agreed
    for peer in workload.targets.keys() - peers.keys():
        print(f"  {peer} is not installed, so that target is not measured")
    for kind in ("calendar", "splay"):
        runs = [
            ours(workload.name, workload.length, seed, workload.size, kind) for seed in (1, 2, 3)
        ]
        ratios = [a.speed / b.speed for a, b in zip(runs, own, strict=False)]
        print(f"  {kind} over heap: {spread(ratios)}")


def measure():
    peers_of(WORKLOADS[0])  # cimba cannot compile once Numba has been used for anything else
    ours("mm1", 100, 1)
    for workload in WORKLOADS:
        yield from compare(workload)
