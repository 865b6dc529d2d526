"""Two draws for one branch."""

import re

import pytest

import desktop_des
from desktop_des.language.check.source import text_at
from desktop_des.model import edits
from tests.helpers import build, edge
from tests.language.check.traps.following import case, followed, quoted, warnings_of, with_changes

ARRIVALS = 20_000
WORLD = {
    "parameters": {"p": 0.6, "q": 0.4, "half": 0.5, "mix": [0.2, 0.5, 0.3], "a": 0.2, "b": 0.5},
    "inputs": {"sizes": [1, 2, 3, 4, 5]},
    "stop_time": ARRIVALS - 0.5,
}


def fork(*conditions):
    ways = [f"Way{index}" for index in range(len(conditions))]
    return build(
        {"Arrive": "n += 1\nlevel = 0.6", **dict.fromkeys(ways, "")},
        [
            edge("Arrive", "Arrive", delay=1),
            *(edge("Arrive", w, condition=c) for w, c in zip(ways, conditions, strict=True)),
        ],
        variables={"n": "int", "level": "real"},
        outputs={way: f'count("{way}")' for way in ways},
        **WORLD,
    )


def in_changes(changes):
    return build(
        {"Arrive": changes},
        [edge("Arrive", "Arrive", delay=1)],
        variables={"went": {"type": "int", "shape": [3]}},
        outputs={f"Way{index}": f"went[{index}]" for index in range(3)},
        **WORLD,
    )


def follow(model, warning):
    old, line, new = re.match(
        r"(.*) each make a draw.* put '(.*?)' .*, and write (.*) in their place", warning.message
    ).groups()
    pairs = list(zip(quoted(old), quoted(new), strict=True))
    assert text_at(model, warning.place) == pairs[1][0]
    # The tests are named in the order in which they stand.
    texts = [model.events[0].changes, *(one.condition for one in model.edges)]
    rest, done = "\0".join(texts), ""
    for test, replacement in pairs:
        before, _, rest = rest.partition(test)
        done += before + replacement
    changes, *conditions = (done + rest).split("\0")
    for one, condition in zip(model.edges, conditions, strict=True):
        model = edits.change_edge(model, one.id, condition=condition)
    lines = [line, changes] if "before the first" in warning.message else [changes, line]
    return with_changes(model, "Arrive", lambda _: "\n".join(lines))


def assert_cured(model, shares):
    assert len(warnings_of(model)) == 1
    counts = list(desktop_des.run(followed(model, follow)).outputs.values())[: len(shares)]
    assert [count / ARRIVALS for count in counts] == pytest.approx(shares, abs=0.012)
    if sum(shares) == pytest.approx(1):
        assert sum(counts) == ARRIVALS


def test_a_branch_on_two_edges():
    model = case("branch_two_draws")
    (warning,) = warnings_of(model)
    # Both with 0.6 × 0.4, and neither with 0.4 × 0.6.
    assert "48% of cases are lost or doubled: 24% go no way" in warning.message
    assert desktop_des.run(followed(model, follow)).outputs == {"arrived": 10, "routed": 10}


TWO, THREE = [0.6, 0.4], [0.2, 0.5, 0.3]
CHAIN = "if {}: went[0] += 1\nelif {}: went[1] += 1\nelse: went[2] += 1"


@pytest.mark.parametrize(
    ("conditions", "shares"),
    [
        (["uniform() < p", "uniform() >= p"], TWO),
        (["uniform() <= 0.6", "0.6 < uniform()"], TWO),
        (["uniform() < p", "uniform() < 1 - p"], TWO),
        (["uniform() > 0.4", "uniform() > 0.6"], TWO),
        (["uniform(0, 100) < 60", "uniform(0, 100) >= 60"], TWO),
        (["100 * uniform() < 60", "100 * uniform() < 40"], TWO),
        (["bernoulli(0.6)", "bernoulli(0.4)"], TWO),
        (["bernoulli(p)", "bernoulli(q)"], TWO),
        (["bernoulli(p)", "bernoulli(1 - p)"], TWO),
        (["bernoulli(level)", "bernoulli(1 - level)"], TWO),
        (["bernoulli(level)", "not bernoulli(level)"], TWO),
        (["not bernoulli(q)", "bernoulli(q)"], TWO),
        (["bernoulli(p) == 1", "bernoulli(p) == 0"], TWO),
        (["bernoulli(p)", "uniform() > p"], TWO),
        (["bernoulli(p, stream=1)", "not bernoulli(p, stream=1)"], TWO),
        (["bernoulli(0.5)", "bernoulli(0.5)"], [0.5, 0.5]),
        (["bernoulli(half)", "bernoulli(1 - half)"], [0.5, 0.5]),
        (["n > 0 and bernoulli(p)", "n > 0 and not bernoulli(p)"], TWO),
        (["n > 0 and bernoulli(0.6)", "n > 0 and bernoulli(0.4)"], TWO),
        (["bernoulli(p) and n > 0", "not bernoulli(p)"], TWO),
        (["n < 0 or bernoulli(p)", "not (n < 0 or bernoulli(p))"], TWO),
        (["randint(1, 5) <= 3", "randint(1, 5) > 3"], TWO),
        (["randint(1, 5) <= 3", "randint(1, 5) >= 4"], TWO),
        (["randint(0, 1) == 0", "randint(0, 1) == 1"], [0.5, 0.5]),
        (["randint(1, 5) != 2", "randint(1, 5) == 2"], [0.8, 0.2]),
        (["sizes.sample() < 4", "sizes.sample() >= 4"], TWO),
        (["normal(0, 1) > 0", "normal(0, 1) <= 0"], [0.5, 0.5]),
        (["discrete([p, q]) == 0", "discrete([p, q]) == 1"], TWO),
        (["discrete([level, q]) == 0", "discrete([level, q]) == 1"], TWO),
        (["discrete(mix) == 0", "discrete(mix) == 2"], [0.2, 0.3]),
        ([f"discrete(mix) == {index}" for index in range(3)], THREE),
        (["bernoulli(0.2)", "bernoulli(0.5)", "bernoulli(0.3)"], THREE),
        (["bernoulli(a)", "bernoulli(b)", "bernoulli(1 - a - b)"], THREE),
        ([f"bernoulli(mix[{index}])" for index in range(3)], THREE),
        (["bernoulli(1 / 3)"] * 3, [1 / 3] * 3),
        (["uniform() < 0.2", "0.2 <= uniform() < 0.7", "uniform() >= 0.7"], THREE),
        (["uniform() < a", "uniform() >= a and uniform() < a + b", "uniform() >= a + b"], THREE),
        (["bernoulli(0.6)", "bernoulli(0.4)", "bernoulli(0.05)"], TWO),
        (["bernoulli(0.6)", "bernoulli(0.05)", "bernoulli(0.4)"], [0.6, 0.05, 0.4]),
        (["uniform() > 0.2 and uniform() < 0.7"], [0.5]),
        (["discrete(mix) == 0 or discrete(mix) == 1"], [0.7]),
    ],
    ids=str,
)
def test_a_fork(conditions, shares):
    assert_cured(fork(*conditions), shares)


@pytest.mark.parametrize(
    ("changes", "shares"),
    [
        ("if bernoulli(p): went[0] += 1\nif not bernoulli(p): went[1] += 1", TWO),
        ("if bernoulli(0.6): went[0] += 1\nif bernoulli(0.4): went[1] += 1", TWO),
        ("if bernoulli(0.6): went[0] += 1\nelif bernoulli(0.4): went[1] += 1", TWO),
        ("if uniform() < p: went[0] += 1\nelif uniform() >= p: went[1] += 1", TWO),
        ("x = bernoulli(p)\ny = bernoulli(1 - p)\nwent[0] += x\nwent[1] += y", TWO),
        (CHAIN.format("uniform() < 0.2", "uniform() < 0.7"), THREE),
        (CHAIN.format("uniform() < 1 / 3", "uniform() < 2 / 3"), [1 / 3] * 3),
        (CHAIN.format("uniform() < a", "uniform() < a + b"), THREE),
        (CHAIN.format("discrete(mix) == 0", "discrete(mix) == 1"), THREE),
        ("i = 0 if uniform() < 0.2 else 1 if uniform() < 0.7 else 2\nwent[i] += 1", THREE),
    ],
)
def test_a_branch_in_changes(changes, shares):
    assert_cured(in_changes(changes), shares)


def test_the_share_that_a_chain_gets_wrong():
    model = in_changes("if uniform() < 0.2: went[0] += 1\nelif uniform() < 0.7: went[1] += 1")
    assert "taken 56% of the time, not 50%" in warnings_of(model)[0].message
    assert desktop_des.run(model).outputs["Way1"] / ARRIVALS == pytest.approx(0.56, abs=0.012)


@pytest.mark.parametrize(
    "conditions",
    [
        ["bernoulli(p)"],
        ["bernoulli(0.3)", "bernoulli(0.2)"],
        ["bernoulli(p)", "bernoulli(p)"],
        ["bernoulli(half)", "bernoulli(half)"],
        ["bernoulli(half)", "bernoulli(b)"],
        ["bernoulli(p)", "not bernoulli(a)"],
        ["uniform() < 0.1", "uniform() > 0.8"],
        ["randint(1, 6) == 6", "randint(1, 6) == 6"],
        ["n == 1 and bernoulli(p)", "n == 2 and not bernoulli(p)"],
        ["n > 5 and bernoulli(p)", "n <= 5 and bernoulli(1 - p)"],
        ["n > 5 and bernoulli(0.6)", "level > 0 and bernoulli(0.4)"],
        ["bernoulli(p) and not bernoulli(p)"],
        ["bernoulli(0.6) and bernoulli(0.4)"],
        ["exponential(1) < 2", "exponential(3) >= 2"],
        ["bernoulli(1)", "bernoulli(0)"],
    ],
    ids=str,
)
def test_independent_chances_on_edges(conditions):
    assert warnings_of(fork(*conditions)) == []


@pytest.mark.parametrize(
    "changes",
    [
        "u = uniform()\nif u < p: went[0] += 1\nif u >= p: went[1] += 1",
        "if bernoulli(p): went[0] += 1\nelse: went[1] += 1",
        "if bernoulli(0.2): went[0] += 1\nelif bernoulli(0.7): went[1] += 1",
        "if bernoulli(0.5): went[0] += 1\nelif bernoulli(0.5): went[1] += 1\nelse: went[2] += 1",
        "if bernoulli(0.5): went[0] += 1\nif bernoulli(0.5): went[1] += 1",
        "if uniform() < 1 / 3: went[0] += 1\nelif uniform() < 1 / 2: went[1] += 1",
        "if uniform() < 0.2: went[0] += 1\nelif uniform() < 0.5 / 0.8: went[1] += 1",
        "if uniform() < a: went[0] += 1\nelif uniform() < p: went[1] += 1",
        "if uniform() < a: went[0] += 1\nelif uniform() < b / (1 - a): went[1] += 1",
        "if went[2]:\n    if bernoulli(p): went[0] += 1\nelif not bernoulli(p): went[1] += 1",
        "x = bernoulli(0.6)\ny = bernoulli(0.4)\nwent[0] += x + y",
    ],
)
def test_independent_chances_in_changes(changes):
    assert warnings_of(in_changes(changes)) == []
