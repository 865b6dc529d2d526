"""Every variate against SciPy, and every generator against its definition."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import desktop_des
from desktop_des import RunError
from desktop_des.engine.bytecode.streams import seed_sequence
from desktop_des.engine.memory import state
from desktop_des.language.editing.renaming import rename_event
from desktop_des.language.variates import VARIATES
from desktop_des.model.records import Edge, Event
from tests.helpers import build, result, server, start, steps

M = 2**31 - 1
N = 20_000
LEAST_P = 1e-4  # about a hundred seeded tests share it


def draws(call, count=N, **keys):
    changes = f"for i in range({count}):\n    x[i] = {call}"
    run = start(build(changes, variables={"x": {"type": "real", "shape": [count]}}, **keys))
    run.run_to()
    return np.array(state.values(run.machine, run.program.symbol("x")))


CONTINUOUS = {
    "uniform()": stats.uniform(),
    "uniform(-3, 5)": stats.uniform(-3, 8),
    "exponential(2.5)": stats.expon(scale=2.5),
    "exponential(rate=4)": stats.expon(scale=0.25),
    "normal(sd=2, mean=-1)": stats.norm(-1, 2),
    "lognormal(mu=1, sigma=0.5)": stats.lognorm(0.5, scale=math.e),
    "lognormal(mean=4, sd=3)": stats.lognorm(math.sqrt(math.log(25 / 16)), scale=16 / 5),
    "triangular(1, 2, 5)": stats.triang(0.25, 1, 4),
    "triangular(1, 1, 5)": stats.triang(0, 1, 4),
    "triangular(1, 5, 5)": stats.triang(1, 1, 4),
    # The shapes are 1 + 4 (mode − low) / (high − low), and 1 + 4 (high − mode) / (high − low).
    "pert(1, 2, 5)": stats.beta(2, 4, 1, 4),
    "pert(-1, -1, 5)": stats.beta(1, 5, -1, 6),
    **{f"erlang({k}, 6)": stats.gamma(k, scale=6 / k) for k in (1, 3, 50)},
    **{f"gamma({a}, 2)": stats.gamma(a, scale=2) for a in (0.05, 0.999, 1, 2.5, 1e4)},
    **{f"beta{ab}": stats.beta(*ab) for ab in ((0.3, 0.4), (1, 1), (2, 5), (0.5, 30), (900, 400))},
    "loglogistic(9, 3)": stats.fisk(9, scale=3),
    **{f"weibull({k}, 3)": stats.weibull_min(k, scale=3) for k in (0.5, 1, 20)},
}
COUNTS = {
    "randint(-2, 3)": stats.randint(-2, 4),
    "randint(0, 10**12)": stats.randint(0, 10**12 + 1),
    "bernoulli(0.3)": stats.bernoulli(0.3),
    **{f"poisson({mean})": stats.poisson(mean) for mean in (0.02, 4, 500, 500.5, 5000, 1e9)},
    **{
        f"binomial{np_}": stats.binom(*np_)
        for np_ in [(1, 0.5), (20, 0.3), (20, 0.9), (1000, 0.5), (1001, 0.5), (10**9, 1e-8)]
    },
    **{f"binomial({10**8}, {p})": stats.binom(10**8, p) for p in (0.2, 0.99999)},
    **{f"geometric({p})": stats.geom(p, loc=-1) for p in (0.9, 0.2, 1e-6)},
    "discrete([2, 0, 5, 3, 0])": stats.rv_discrete(values=([0, 2, 3], [0.2, 0.5, 0.3])),
}


def assert_moments(sample, distribution):
    mean, variance, kurtosis = map(float, distribution.stats(moments="mvk"))
    assert abs(sample.mean() - mean) < 4.5 * math.sqrt(variance / N)
    spread = np.mean((sample - mean) ** 2) / variance
    assert abs(spread - 1) <= 4.5 * math.sqrt(max(kurtosis + 2, 1e-9) / N)


@pytest.mark.parametrize("generator", ["sfc64", "sigma"])
@pytest.mark.parametrize("call", CONTINUOUS)
def test_continuous_variates(call, generator):
    sample = draws(call, generator=generator, seed=12345)
    assert stats.kstest(sample, CONTINUOUS[call].cdf, method="asymp").pvalue > LEAST_P
    assert_moments(sample, CONTINUOUS[call])


@pytest.mark.parametrize("call", COUNTS)
def test_counts(call):
    sample, distribution = draws(call, seed=list(COUNTS).index(call)), COUNTS[call]
    # Spreading each count evenly over its own step of the distribution function gives uniforms.
    below, above = distribution.cdf(sample - 1), distribution.cdf(sample)
    assert (above > below).all()
    spread = below + (above - below) * np.random.default_rng(0).random(N)
    assert stats.kstest(spread, "uniform", method="asymp").pvalue > LEAST_P
    if "10**12" not in call:  # SciPy's moments overflow there
        assert_moments(sample, distribution)


def test_a_sample_is_uniform_over_the_input():
    values, counts = np.unique(draws("d.sample()", inputs={"d": [1.5, 2, 7]}), return_counts=True)
    assert values.tolist() == [1.5, 2, 7]
    assert stats.chisquare(counts).pvalue > LEAST_P


DEGENERATE = {
    "uniform(2, 2)": 2,
    "randint(4, 4)": 4,
    "bernoulli(0)": 0,
    "bernoulli(1)": 1,
    "exponential(0)": 0,
    "normal(3, 0)": 3,
    "lognormal(mean=3, sd=0)": 3,
    "triangular(2, 2, 2)": 2,
    "pert(2, 2, 2)": 2,
    "poisson(0)": 0,
    "binomial(0, 0.5)": 0,
    "binomial(9000, 0)": 0,
    "binomial(9000, 1)": 9000,
    "geometric(1)": 0,
    "discrete([0, 3, 0])": 1,
    "discrete([3])": 0,
}


@pytest.mark.parametrize("call", DEGENERATE)
def test_degenerate_variates(call):
    assert set(draws(call, 200)) == {DEGENERATE[call]}


INVERSES = {
    "exponential(2": lambda u: -2 * np.log(u),
    "uniform(2, 5": lambda u: 2 + 3 * u,
    "randint(2, 5": lambda u: 2 + np.floor(4 * u),
    "discrete(w": lambda u: np.searchsorted([0.25, 0.5, 1], u, side="right"),
    "normal(1, 2": stats.norm(1, 2).ppf,
    "triangular(1, 2, 5": stats.triang(0.25, 1, 4).ppf,
    "loglogistic(0.7, 3": stats.fisk(0.7, scale=3).ppf,
    "poisson(30": stats.poisson(30).ppf,
    "binomial(40, 0.8": stats.binom(40, 0.8).ppf,
    "geometric(0.2": stats.geom(0.2, loc=-1).ppf,
    "erlang(2, 6": lambda u: -3 * np.log(u).reshape(-1, 2).sum(axis=1),
}


@pytest.mark.parametrize("call", INVERSES)
def test_inversion(call):
    expected = INVERSES[call](draws("uniform(stream=3)", 2000))
    found = draws(f"{call}, stream=3)", len(expected), parameters={"w": [1, 1, 2]})
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-13)


@pytest.mark.parametrize(
    "form", [form for form in VARIATES if form.parameters], ids=lambda f: f.form
)
def test_the_run_refuses_what_the_table_refuses(form):
    reals = [-1, 0, 0.5, 1, 2e15, math.inf] if len(form.parameters) < 3 else [0, 1, math.inf]
    choices = [[-1, 0, 2, 10**15 + 1] if name in form.whole else reals for name in form.parameters]
    for values in itertools.product(*choices):
        variables = {
            name: f"{'int' if name in form.whole else 'real'} = {value}"
            for name, value in zip(form.parameters, values, strict=True)
        }
        listed = form.name == "discrete"
        given = "[weights]" if listed else ", ".join(f"{name}={name}" for name in variables)
        try:
            result(f"{form.name}({given})", variables=variables)
            refused = False
        except RunError as error:
            refused = f"needs {form.needs}" in str(error)
        assert refused != (form.accepts(values) if listed else form.accepts(*values)), values


@pytest.mark.parametrize("seed", [0, 1, 2**70])
def test_the_default_generator_is_numpys(seed):
    theirs = np.random.Generator(np.random.SFC64(seed_sequence(3, seed, 0)))
    assert np.array_equal(draws("uniform(stream=3)", seed=seed), theirs.random(N))


def congruential(multiplier, z, count=500):
    return np.array([z := z * multiplier % M for _ in range(count)])


@pytest.mark.parametrize(
    ("call", "first"),
    [("", 1973272912), ("stream=1", 1973272912), ("stream=2", 281629770), ("stream=3", 20006270)],
)
def test_lcgrand_has_law_and_keltons_streams(call, first):
    expected = ((congruential(630360016, first) >> 7) | 1) / 2**24
    assert np.array_equal(draws(f"uniform({call})", 500, generator="lcgrand", seed=9), expected)


def test_lehmer():
    keys = {"generator": "lehmer", "seed": 123456789}
    u = congruential(48271, 123456789) / M
    assert np.array_equal(draws("uniform()", 500, **keys), u)
    np.testing.assert_allclose(draws("exponential(2)", 500, **keys), -2 * np.log(1 - u), 1e-14)
    second = congruential(48271, 123456789 * 22925**2 % M) / M
    assert np.array_equal(draws("uniform(stream=2)", 500, **keys), second)
    assert draws("uniform()", 10_000, generator="lehmer")[-1] == 399268537 / M


def test_sigma():
    keys = {"generator": "sigma", "seed": 12345}
    u = congruential(16807, 12345) / M
    assert u[:3] == pytest.approx([0.096616529, 0.833994627, 0.947702498], abs=1e-9)
    u1, u2 = u[::2], u[1::2]
    v = math.sqrt(0.5) * np.log(u1 / (1 - u1))
    w = 2 * np.exp(v)
    kept = 4 * np.log(4 / (2 + w)) + (2 + math.sqrt(2)) * v - math.log(4) >= np.log(u1**2 * u2)
    for call, expected in {
        "uniform() - uniform(stream=5)": u1 - u2,
        "exponential(3)": -3 * np.log(u),
        "erlang(2, 2)": -np.log(u1 * u2),
        "normal(1, 2)": 1 + 2 * np.sqrt(-2 * np.log(u1)) * np.cos(2 * np.pi * u2),
        "beta(2, 2)": (w / (2 + w))[kept],
    }.items():
        np.testing.assert_allclose(draws(call, len(expected), **keys), expected, 1e-11)


@pytest.mark.parametrize("generator", ["sfc64", "lcgrand"])
def test_seeds_replications_and_streams_all_differ(generator):
    variables = {name: f"real = uniform(stream={n})" for n, name in enumerate("abc", 1)}
    model = build("", variables=variables, generator=generator)
    firsts = {
        value
        for seed, replication in itertools.product(range(4), range(4))
        for value in desktop_des.run(model, seed=seed, replication=replication).final.values()
    }
    # lcgrand ignores the seed in its printed run, which is replication 0.
    assert len(firsts) == (48 if generator == "sfc64" else 39)


def test_each_draw_has_its_own_stream_unless_it_names_one():
    own = [draws(f"{a} * uniform() + {1 - a} * uniform()") for a in (0, 1)]
    assert abs(np.corrcoef(own)[0, 1]) < 4.5 / math.sqrt(N)
    shared = draws("uniform(stream=3) - uniform(stream=3)", 50)
    assert np.array_equal(shared, -np.diff(draws("uniform(stream=3)", 100))[::2])


def arrivals(model, name="Enter"):
    return [step[0] for step in steps(model) if step[1] == name]


def test_arrivals_do_not_depend_on_the_number_of_servers():
    assert arrivals(server(1)) == arrivals(server(2)) == arrivals(server(3))


def test_renaming_moving_and_adding_leave_the_numbers_alone():
    model = server(start="Run")
    extra = Event(id=99, name="Noise", changes="uniform()")
    edges = [
        Edge(id=90 + i, source=s, target="Noise", delay="uniform()")
        for i, s in ((0, "Run"), (1, "Enter"))
    ]
    moved = [event.replace(position=(9, 9)) for event in reversed(model.events)]
    changed = model.replace(events=(extra, *moved), edges=(*edges, *model.edges))
    assert arrivals(rename_event(changed, 4, "Depart"), "Depart") == arrivals(model, "Leave")
