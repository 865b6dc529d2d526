"""A workload takes a run length and a seed, and gives the work done and its mean statistic."""

import random

import simpy

from benchmarks.peers.statistics import Level, Tally


def mm1(length, seed):
    env, draw = simpy.Environment(), random.Random(seed).expovariate
    server = simpy.Resource(env)
    wait, line, free = Tally(), Level(0), Level(1)

    def customer():
        arrived = env.now
        line.change(env.now, 1)
        with server.request() as turn:
            yield turn
            line.change(env.now, -1)
            free.change(env.now, -1)
            wait.record(env.now - arrived)
            yield env.timeout(draw(1.0))
            free.change(env.now, 1)

    def arrivals():
        while True:
            env.process(customer())
            yield env.timeout(draw(0.9))

    env.process(arrivals())
    env.run(until=length)
    return wait.count, wait.mean
