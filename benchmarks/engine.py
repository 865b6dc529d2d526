"""Our engine beside its peers. Rounds are interleaved, so that all see the same machine."""

import time
from pathlib import Path

import desktop_des
from benchmarks.peers import with_simpy
from benchmarks.report import judge, spread

MODELS = Path(__file__).parent / "models"
ROUNDS = 5


def ours(length, seed):
    simulation = desktop_des.Simulation(desktop_des.load(MODELS / "mm1.json"), seed=seed)
    simulation.run(until=length)
    wait = simulation.result().statistics["wait"]
    return wait.n, wait.mean


def speed(workload, length, seed):
    started = time.perf_counter()
    customers, _ = workload(length, seed)
    return customers / (time.perf_counter() - started)


def measure():
    ours(1, 1)
    rounds = [(speed(ours, 5e6, s), speed(with_simpy.mm1, 1e5, s)) for s in range(1, ROUNDS + 1)]
    print(
        f"M/M/1 at load 0.9: {spread([own / 1e6 for own, _ in rounds])} million customers a second"
    )
    yield judge("times SimPy", [own / peer for own, peer in rounds], at_least=50)
