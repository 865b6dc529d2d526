import itertools
import random

import simpy

from benchmarks.peers import MACHINES, MIX, PATIENCE, ROUTES
from benchmarks.peers.statistics import Level, Tally


class Station:
    def __init__(self, env, servers, wait):
        self.env, self.wait = env, wait
        self.servers, self.line, self.free = simpy.Resource(env, servers), Level(0), Level(servers)

    def visit(self, service, patience=None):
        env, arrived = self.env, self.env.now
        self.line.change(arrived, 1)
        with self.servers.request() as turn:
            yield turn if patience is None else turn | env.timeout(patience)
            self.line.change(env.now, -1)
            if turn.triggered:
                self.free.change(env.now, -1)
                self.wait.record(env.now - arrived)
                yield env.timeout(service)
                self.free.change(env.now, 1)


def _run(env, length, wait, gap, customer):
    def arrivals():
        while True:
            env.process(customer())
            yield env.timeout(gap())

    env.process(arrivals())
    env.run(until=length)
    return wait.count, wait.mean


def mm1(length, seed, _size):
    env, draw, wait = simpy.Environment(), random.Random(seed).expovariate, Tally()
    station = Station(env, 1, wait)
    return _run(env, length, wait, lambda: draw(0.9), lambda: station.visit(draw(1)))


def reneging(length, seed, _size):
    env, draw, wait = simpy.Environment(), random.Random(seed).expovariate, Tally()
    visit = Station(env, 1, wait).visit
    return _run(env, length, wait, lambda: draw(2), lambda: visit(draw(1), draw(1 / PATIENCE)))


def job_shop(length, seed, _size):
    env, rng, wait = simpy.Environment(), random.Random(seed), Tally()
    stations = [Station(env, machines, wait) for machines in MACHINES]
    draw, shares = rng.expovariate, list(itertools.accumulate(MIX))

    def job():
        for station, hours in rng.choices(ROUTES, cum_weights=shares)[0]:
            yield from stations[station].visit(draw(2 / hours) + draw(2 / hours))

    return _run(env, length, wait, lambda: draw(4), job)


def hold(length, seed, size):
    env, draw, held = simpy.Environment(), random.Random(seed).expovariate, Tally()

    def holder():
        yield env.timeout(draw(1))
        while True:
            delay = draw(1)
            held.record(delay)
            yield env.timeout(delay)

    for _ in range(size):
        env.process(holder())
    env.run(until=length)
    return held.count, held.mean
