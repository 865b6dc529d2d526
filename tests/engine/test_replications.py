import math

import numpy as np
import pytest
from scipy import stats

import desktop_des
from desktop_des.engine.bytecode import streams
from desktop_des.engine.run.replications import Replica, Replicator
from desktop_des.language.lower.lowering import lowered
from tests.helpers import build, edge, server

REPLICAS = [Replica(n, flip) for n in (*range(12), 255, 256, 2**40) for flip in (False, True)]


def spreading(**run):
    """Sometimes dies out at once, sometimes outgrows its room, sometimes fails."""
    return build(
        {
            "Born": "n += 1\nif n == 400:\n    halt()\n"
            "x = 1 / (randint(0, 300) + (n < 5))\nt.record(x)"
        },
        [edge("Born", "Born", condition="bernoulli(0.7)", delay="uniform()")] * 2,
        variables={"n": "int", "x": "real = uniform()", "t": "tally"},
        outputs={"births": "n", "many": "n > 9", "spread": "sd(t)"},
        **run,
    )


@pytest.mark.parametrize(
    "model",
    [
        server(),
        server(warm_up=20, event_list="calendar"),
        server(generator="lcgrand", stop_when="lost > 3", warm_up=10),
        spreading(),
        spreading(warm_up=1),
        spreading(warm_up=1, stop_time=6),
    ],
)
@pytest.mark.parametrize("watched", [0, 25])
def test_batched_replications_equal_single_runs(model, watched):
    replicator = Replicator(lowered(model))
    values, failures, *_ = replicator.run(REPLICAS, watched=watched)
    for row, (number, antithetic) in enumerate(REPLICAS):
        simulation = desktop_des.Simulation(model, replication=number, antithetic=antithetic)
        if row in failures:
            with pytest.raises(desktop_des.RunError) as raised:
                simulation.run()
            assert str(raised.value) == str(failures[row])
            assert np.isnan(values[row]).all()
            continue
        simulation.run()
        result = simulation.result()
        expected = result.outputs | {f"{k}.mean": s.mean for k, s in result.statistics.items()}
        found = [None if math.isnan(value) else value for value in values[row]]
        assert dict(zip(replicator.names, found, strict=True)) == expected


def first_draws(replicas, **run):
    model = build("u = uniform()", variables={"u": "real"}, outputs={"first": "u"}, **run)
    return Replicator(lowered(model)).run(replicas).values[:, 0]


@pytest.mark.parametrize("generator", ["sfc64", "lehmer"])
def test_an_antithetic_replica_draws_one_minus_u(generator):
    draws = first_draws(REPLICAS, generator=generator)
    assert draws[::2] + draws[1::2] == pytest.approx(1, abs=1e-15)


def test_replications_start_uniform_and_unrelated():
    draws = first_draws([Replica(n) for n in range(20_000)])
    assert len(set(draws)) == len(draws)
    assert stats.kstest(draws, "uniform").pvalue > 0.001
    for lag in (1, 2, 4, streams.BLOCK):
        assert stats.pearsonr(draws[lag:], draws[:-lag]).pvalue > 0.001


def test_a_block_is_seeded_as_numpy_seeds_sfc64():
    theirs = np.random.SFC64(streams.seed_sequence("key", 7, 3)).state["state"]["state"]
    assert streams.block_of_words("sfc64", "key", 7, 3)[0, 1:].tolist() == theirs.view(int).tolist()
