"""The expected sentences are written from what the language means."""

import inspect
import random
from pathlib import Path

import pytest

import desktop_des
from desktop_des.language import tree
from desktop_des.language.builtins import BUILTINS
from desktop_des.language.check.checker import check
from desktop_des.model.records import Model
from desktop_des.translate.english import describe, narrate

SAMPLES = sorted((Path(__file__).parents[2] / "sample_models").glob("*.json"))
# One change for each form of each built-in, and what must be said of it.
BUILT_IN = {
    "clock": ("x = clock", "the current time"),
    "inf": ("x = inf", "infinity"),
    "pi": ("x = pi", "to pi"),
    "abs": ("x = abs(y)", "the absolute value of y"),
    "min": ("x = min(y, 2)", "the smaller of y and 2"),
    "max": ("x = max(y, 2, n)", "the largest of y, 2 and n"),
    "int": ("x = int(y)", "the whole part of y"),
    "float": ("x = float(n)", "Set x to n."),
    "round": ("x = round(y)", "the whole number nearest to y"),
    "floor": ("x = floor(y)", "y rounded down"),
    "ceil": ("x = ceil(y)", "y rounded up"),
    "sqrt": ("x = sqrt(y + 1)", "the square root of (y plus 1)"),
    "exp": ("x = exp(y)", "e to the power y"),
    "log": ("x = log(y) + 1", "(the natural logarithm of y) plus 1"),
    "sin": ("x = sin(y)", "the sine of y"),
    "cos": ("x = cos(y)", "the cosine of y"),
    "count": ('x = count("B")', "the number of B events so far"),
    "pending": ('x = pending("B")', "the number of pending B events"),
    "remaining": ('x = remaining("B")', "the time until the next B"),
    "sum": ("x = sum([1, 2] * y)", "the sum of ((1, 2) times y, element by element)"),
    "argmin": ("x = argmin([y, 2])", "the index of the smallest value in (y, 2)"),
    "argmax": (
        "x = argmax(y / i for i in range(1, 4) if i != n)",
        "the first i from 1 to 3 (where i is not n) with the greatest (y divided by i)",
    ),
    "any": ("if any(i > n for i in [1, 2]): x = 1", "If i is greater than n for some i in (1, 2),"),
    "all": ("x = all([n, 1])", "1 if every value in (n, 1) is true"),
    "new_entity": ("x = new_entity().born", "a new entity"),
    "halt": ("halt()", "End the run"),
    "len": ("x = len(q)", "the length of q"),
    "mean": ("x = mean(y) / 2", "(the time average of y) divided by 2"),
    "sd": ("x = sd(t)", "the standard deviation of t"),
    "minimum": ("x = minimum(t)", "the smallest observation in t"),
    "maximum": ("x = maximum(q)", "the greatest length of q"),
    "total": ("x = total(t)", "the total of t"),
    "put": ("jobs.put(1, y)", "Add an item to jobs, with job set to 1 and due set to y."),
    "take": ("n, x = jobs.take()", "first item from jobs, and note its job and due as n and x"),
    "peek": ("x = q.peek()", "the value at the front of q"),
    "take_last": ("q.take_last()", "Take the last item from q."),
    "remove": ("jobs.remove(due=y)", "Remove from jobs the first item whose due equals y"),
    "clear": ("q.clear()", "Empty q."),
    "record": ("t.record(y)", "Record y in t."),
    "next": ("x = data.next()", "the next value of data"),
    "has_next": ("b = not data.has_next()", "whether data has no values left"),
    "sample": ("x = data.sample()", "a value picked at random from data"),
    "uniform_unit": ("x = uniform()", "uniformly between 0 and 1"),
    "uniform": ("x = uniform(3, 8)", "uniformly between 3 and 8"),
    "randint": ("x = randint(1, 6)", "a random whole number from 1 to 6"),
    "bernoulli": ("n = bernoulli(0.3)", "1 if a trial with probability 0.3 succeeds, or else 0"),
    "exponential": ("x = exponential(5)", "exponentially distributed value with a mean of 5"),
    "exponential_rate": ("x = exponential(rate=5)", "with a rate of 5"),
    "normal": ("x = normal(sd=1, mean=4)", "a mean of 4 and a standard deviation of 1"),
    "lognormal": ("x = lognormal(mean=4, sd=1)", "lognormal value with a mean of 4"),
    "lognormal_log": ("x = lognormal(mu=4, sigma=1)", "whose logarithm has mean 4"),
    "triangular": ("x = triangular(1, 2, 4)", "between 1 and 4 with its peak at 2"),
    "erlang": ("x = erlang(3, 6)", "3 phases and an overall mean of 6"),
    "gamma": ("x = gamma(2, 3)", "gamma-distributed value with shape 2 and scale 3"),
    "beta": ("x = beta(2, 3)", "beta-distributed value with shapes 2 and 3"),
    "pert": ("x = pert(1, 2, 6)", "PERT distribution between 1 and 6 with its peak at 2"),
    "loglogistic": ("x = loglogistic(2, 3)", "log-logistic value with shape 2 and scale 3"),
    "weibull": ("x = weibull(2, 3)", "Weibull value with shape 2 and scale 3"),
    "poisson": ("x = poisson(2)", "a Poisson count with a mean of 2"),
    "binomial": ("x = binomial(9, 0.5)", "successes in 9 trials of probability 0.5"),
    "geometric": ("x = geometric(0.5)", "failures before the first success"),
    "discrete": ("x = discrete([1, 3])", "chosen with weights (1, 3)"),
    "nhpp": ("x = nhpp([1, 3], 60, True)", "(1, 3) over successive periods of 60 minutes, repeat"),
    "by_period": ("x = by_period(60, 1, y)", "1 then y, in turn over successive periods of 60"),
    "mixture": ("x = mixture([1, 3], 2, y)", "2 or y, chosen at random with weights (1, 3)"),
    "truncate": ("x = truncate(normal(4, 1), 0, 9)", "drawn again until it is between 0 and 9"),
    "empirical": ("x = empirical(data)", "the empirical distribution of data"),
}
CHANGES = {
    "n -= 1": ["Decrease n by 1."],
    "n += y > 1": ["Increase n by (1 if y is greater than 1, or else 0)."],
    "x = y = 0": ["Set x and y to 0."],
    "x, y = y, x": ["Set x to y and y to x, all at once."],
    "k = -n\nx = k": ["Set k to minus n.", "Set x to k."],
    "x = 1 if n else y": ["Set x to 1 if n is not 0, or else y."],
    "b = 0 < n <= 3": ["Set b to whether 0 is less than n and that in turn is at most 3."],
    "if b or (n > 1 and len(q) == 0):\n  n = 0": [
        "If b is true or (n is greater than 1 and q is empty), set n to 0."
    ],
    "if b:\n  n = 0\nelif n > 1:\n  n = 1\nelse:\n  pass\n  n = 2": [
        "If b is true, set n to 0.",
        "Otherwise, if n is greater than 1, set n to 1.",
        "Otherwise, set n to 2.",
    ],
    "for i in range(3):\n  n += i": ["For each i from 0 to 2, increase n by i."],
    "for i in range(3, 0, -1):\n  n += i": ["For each i from 3 down to 1, increase n by i."],
    "while n > 0:\n  n //= 2\n  break": [
        "As long as n is greater than 0:",
        "Divide n by 2, rounding down.",
        "Leave the loop.",
    ],
}


def model_of(changes="", edge=None, **parts):
    fields = [{"name": "job", "type": "int"}, {"name": "due"}]
    types = {"x": "real", "y": "real", "n": "int", "b": "bool", "q": "queue", "t": "tally"}
    variables = [{"name": name, "type": type} for name, type in types.items()]
    return Model.model_validate(
        {
            "time_unit": "min",
            "inputs": [{"name": "data", "values": [1.5, 2]}],
            "variables": [*variables, {"name": "jobs", "type": "queue", "fields": fields}],
            "events": [{"name": "A", "changes": changes}, {"name": "B"}],
            "edges": [] if edge is None else [{"from": "A", "to": "B", **edge}],
            **parts,
        }
    )


def said(changes="", edge=None):
    return [line.text for line in narrate(check(model_of(changes, edge))) if line.depth]


@pytest.mark.parametrize("form", [builtin.form for builtin in BUILTINS])
def test_every_built_in_has_words(form):
    changes, words = BUILT_IN[form]
    assert words in said(changes)[0]


@pytest.mark.parametrize("changes", CHANGES)
def test_changes(changes):
    assert said(changes) == CHANGES[changes]


def test_the_cases_above_reach_every_kind_of_node():
    texts = [*CHANGES, *(changes for changes, _ in BUILT_IN.values())]
    met = {type(n) for text in texts for n in tree.walk(*check(model_of(text)).events[0].changes)}
    bases = (tree.Expr, tree.Statement)
    kinds = {c for _, c in inspect.getmembers(tree, inspect.isclass) if issubclass(c, bases)}
    # The tests of functions, edges and entities have the words for these.
    elsewhere = {tree.Return, tree.Wildcard, tree.Newborn}  # the last is within new_entity()
    assert met == kinds - set(bases) - elsewhere


@pytest.mark.parametrize(
    ("edge", "sentence"),
    [
        ({"condition": "n > 0"}, "If n is greater than 0, B follows at once."),
        ({"delay": "1", "priority": "5"}, "B follows after 1 minute."),
        ({"priority": "2", "description": "Urgent."}, "B follows at once, at priority 2 (Urgent)."),
        ({"delay": "x + 1"}, "B follows after (x plus 1) minutes."),
        (
            {"to": "A", "delay": "uniform(3, 8)"},
            "Another A follows after a time drawn uniformly between 3 and 8 minutes.",
        ),
        ({"kind": "cancel"}, "The earliest pending B is cancelled."),
        ({"kind": "cancel", "all": True}, "Every pending B is cancelled."),
        ({"condition": "n >"}, "If “n >” (which cannot be read), B follows at once."),
        ({"delay": "soon"}, "B follows after “soon” (which cannot be read)."),
        ({"to": "C"}, "The edge from “A” to “C” names an event that does not exist."),
    ],
)
def test_edges(edge, sentence):
    assert said(edge=edge) == [sentence]


@pytest.mark.parametrize("form", [b.form for b in BUILTINS if b.group in ("variate", "compound")])
def test_a_random_delay_has_its_unit(form):
    assert "minute" in said(edge={"delay": BUILT_IN[form][0][4:]})[0]


def test_a_change_with_a_mistake_is_quoted_among_the_others():
    assert said("n = 1\nif b:\n  n = zz\n  n = 2\nn = 3") == [
        "Set n to 1.",
        "This change cannot be read: “if b: ⏎ n = zz ⏎ n = 2”.",
        "Set n to 3.",
    ]
    long = "n = " + "zz + " * 40 + "1"
    assert said(f"n = 1; {long}; n = 2")[1] == f"This change cannot be read: “{long}”."
    assert said("n = = 1") == ["Its changes cannot be read: “n = = 1”."]


def test_mistakes_anywhere_are_quoted():
    text = describe(
        model_of(
            variables=[{"name": "v", "type": "int", "shape": ["q1"], "initial": "q2"}],
            outputs=[{"name": "o", "value": "q3"}],
            run={"start": "q4", "stop_time": "q5", "stop_when": "q6", "warm_up": "q7"}
            | {"exogenous": [{"time": "q8", "event": "q9"}]},
        )
    )
    assert [n for n in range(1, 10) if f"“q{n}”" not in text] == []


def test_different_nestings_never_read_alike():
    rng = random.Random(1)
    arithmetic = [f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "/", "//", "%", "**")]
    arithmetic += ["(-{})", "sqrt({})", "floor({})", "min({}, {})", "({} if b else {})"]
    logic = ["({} and {})", "({} or {})", "(not {})"]

    def grown(forms, leaves, depth):
        if not depth or rng.random() < 0.2:
            return rng.choice(leaves)
        return rng.choice(forms).format(*(grown(forms, leaves, depth - 1) for _ in range(2)))

    texts = {f"x = {grown(arithmetic, ['y'], 3)}" for _ in range(800)}
    texts |= {f"b = {grown(logic, ['(y > 1)'], 3)}" for _ in range(300)}
    heard = {}
    for text in sorted(text for text in texts if "not (not" not in text):
        assert heard.setdefault(said(text)[0], text) == text


@pytest.mark.parametrize(
    ("call", "word"), [("sqrt(", "root"), ("truncate(uniform(), 0, ", "again")]
)
def test_deep_text_can_be_said(call, word):
    assert said("x = " + call * 100 + "y" + ")" * 100)[0].count(word) == 100


def test_text_cannot_command_a_terminal():
    assert "\x1b" not in describe(model_of("\x1b[2J", name="\x1b[2J", description="\x1b[2J"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_every_edge_of_a_sample_has_one_sentence(path):
    model = desktop_des.load(path)
    lines = narrate(check(model))
    edges = [line.owner.key for line in lines if line.owner and line.owner.kind == "edge"]
    assert sorted(edges) == sorted(edge.id for edge in model.edges)
    assert not [line for line in lines if "cannot be read" in line.text]
