"""Ciw models networks of queues, so it has no hold model."""

import itertools
import statistics

import ciw
from ciw.dists import Deterministic, Erlang, Exponential

from benchmarks.peers import MACHINES, MIX, PATIENCE, ROUTES


def _run(length, seed, **network):
    ciw.seed(seed)
    simulation = ciw.Simulation(ciw.create_network(**network))
    simulation.simulate_until_max_time(length)
    waits = [record.waiting_time for record in simulation.get_all_records(only=["service"])]
    return len(waits), statistics.fmean(waits)


def _one_server(rate):
    return {
        "arrival_distributions": [Exponential(rate)],
        "service_distributions": [Exponential(1)],
        "number_of_servers": [1],
    }


def mm1(length, seed, _size):
    return _run(length, seed, **_one_server(0.9))


def reneging(length, seed, _size):
    return _run(
        length, seed, reneging_time_distributions=[Exponential(1 / PATIENCE)], **_one_server(2)
    )


def job_shop(length, seed, _size):
    stations, arrivals, services, routing = range(len(MACHINES)), {}, {}, {}
    for kind, (share, route) in enumerate(zip(MIX, ROUTES, strict=True)):
        hours, order = dict(route), [station for station, _ in route]
        onward = dict(itertools.pairwise(order))
        name = f"kind {kind}"
        arrivals[name] = [Exponential(4 * share) if s == order[0] else None for s in stations]
        services[name] = [
            Erlang(2 / hours[s], 2) if s in hours else Deterministic(0) for s in stations
        ]
        routing[name] = [[float(onward.get(s) == to) for to in stations] for s in stations]
    return _run(
        length,
        seed,
        arrival_distributions=arrivals,
        service_distributions=services,
        routing=routing,
        number_of_servers=list(MACHINES),
    )
