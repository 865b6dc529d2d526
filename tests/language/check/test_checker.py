"""The checker as a teacher: what it says, where it points, and that it says it once."""

import pytest

from desktop_des.language.check.checker import check
from tests.helpers import build, cancel, edge, queue

VARIABLES = {
    "Q": "int",
    "S": "int",
    "größe": "real",
    "busy": "bool",
    "A": {"type": "int", "shape": [3]},
    "line": queue("id: int, arrived: real"),
    "wait": "tally",
}
WORLD = {"variables": VARIABLES, "parameters": {"bays": 2}, "inputs": {"gaps": [1.5]}}


def messages(model):
    return [found.message for found in check(model).diagnostics]


def assert_points(marked, words, model_of):
    """`§` marks the column at which the one and only message must point."""
    (found,) = check(model_of(marked.replace("§", ""))).diagnostics
    before = marked[: marked.index("§")].split("\n")
    assert words in found.message
    assert found.severity == "error"
    assert (found.place.line, found.place.column) == (len(before), len(before[-1]) + 1)
    return found


CHANGES = [
    ("Q = §bayz + 1", "Did you mean 'bays'?"),
    ("Q = §q", "Did you mean 'Q'?"),
    ("größe = §exponental(1)", "Did you mean 'exponential'?"),
    ("§line.tak()", "Did you mean 'take'?"),
    ('Q = count(§"Rum")', "Did you mean 'Run'?"),
    ("Q = count(§Run)", 'count("Run")'),
    ("größe = §normal(1)", "takes 2 arguments, not 1"),
    ("größe = §normal(1, std=2)", "Did you mean 'sd'?"),
    ("größe = §sqrt(1, 2)", "takes 1 argument, not 2"),
    ("§line.put(1)", "line.put(id, arrived)"),
    ("line.put(§0.5, 1)", "The field id is an int"),
    ("Q = randint(1, §2.5)", "is an int, but this is a real"),
    ("größe = §triangular(1, 5, 3)", "the least, the most likely, then the greatest"),
    ("größe = §lognormal(100, 1)", "whose logarithm has mean mu"),
    ("Q = §1.5", "int() to drop the fraction or round()"),
    ("Q = §Q / 2", "int()"),
    ("§Q /= 2", "int()"),
    ("A[§größe] = 1", "An index is an int"),
    ("A[§-1] = 1", "from 0 to 2"),
    ("A[§3] = 1", "from 0 to 2"),
    ("§A[0, 1] = 1", "takes 1 index, not 2"),
    ("busy = §Q", "Compare it"),
    ("Q = §line", "len(line)"),
    ("Q = §line.take()", "Unpack"),
    ("§a, b, c = line.take()", "(id, arrived)"),
    ("§wait = 3", "wait.record(x)"),
    ("§bays = 3", "a run cannot change"),
    ("§clock = 3", "cannot be changed"),
    ("größe = mean(§A[0])", "track"),
    ("if Q:\n    x = 1\nS = §x", "may have no value"),
    ("for i in range(Q):\n    x = 1\nS = §x", "may have no value"),
    ("S = §x\nx = 1", "Unknown name 'x'"),
    ("§break", "inside a loop"),
    ("§Q == 1", "To store a value"),
    ("§Q + 1", "changes nothing"),
    ("§Q++", "Q += 1"),
    ("§A[Q]--", "A[Q] -= 1"),
    ("§++Q", "Q += 1"),
    ("Q = §S ^ 2", "Q = S ** 2"),
    ("Q = Q + 1§, S = S - 1", "its own line"),
    ("if Q §= 1:\n    S = 1", "'=='"),
    ("if Q > 0 §&& S > 0:\n    S = 1", "'and'"),
    ("if Q > 0:\n    S = 1\n§else if S:\n    S = 2", "elif"),
    ("if Q > §0\n    S = 1", "':' is missing"),
    ("if Q:\n§S = 1", "Indent"),
    ("Q = 1\n  §S = 1", "indent"),
    ("Q = §(1 + 2", "never closed"),
    ("Q = 1 §+", "unfinished"),
    ("if Q > 0 §then S = 1", "':' instead of 'then'"),
    ("§print(Q)", "watch"),
    ("Q = §2S", "'*'"),
    ("busy = §true", "True"),
    ("größe = 2 * §ERL{1}", "erlang"),
    ("größe = §RND", "uniform()"),
    ("größe = §math.sqrt(2)", "Leave out"),
    ("Q = 1 §− 2", "minus"),
    ("§// note\nQ = 1", "'#'"),
    # Columns count characters, whatever their encoding and the indent.
    ("größe = größe + §ñandú", "Unknown name"),
    ("größe = größe + §* 2", "cannot be read"),
    ("größe = größe + §(1", "never closed"),
    ("größe = größe §)", "no partner"),
    ("if größe > größe §&& Q:\n    pass", "'and'"),
    ("    Q = 1\n    größe = größe * §zzz", "Unknown name"),
    ("    Q = 1\n    größe = größe + §* 2", "cannot be read"),
    ("# é\n\nif Q:\n\tif S:\n\t\tQ = §größe", "is an int"),
    ("Q = 1\r\nS = §zzz", "Unknown name"),
    ("größe = (größe +\n   größe + §zzz)", "Unknown name"),
    # What follows from a mistake is not reported as another.
    ("x = §zzz\ny = x + 1\nQ = y", "Unknown name"),
    ("if §zzz:\n    x = 1\nelse:\n    x = 2\nQ = x", "Unknown name"),
    ("x = 1\nQ = §zzz + x", "Unknown name"),
    ("x = 1\nif §zzz:\n    Q = x", "Unknown name"),
    ("x = 0\nx += 0.5\nQ = §zzz + x", "Unknown name"),
]


@pytest.mark.parametrize(("marked", "words"), CHANGES)
def test_a_mistake_in_changes(marked, words):
    found = assert_points(marked, words, lambda text: build(text, **WORLD))
    assert found.place.field == "changes"


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("Q > 0 §&& S > 0", "'and'"),
        ("Q > 0 §|| S > 0", "'or'"),
        ("Q>§0 & S>0", "Q>0 and S>0"),
        ("§(Q>0) | (S>0)", "(Q>0) or (S>0)"),
        ("Q §= 0", "'=='"),
        ("len(line) §= 0", "'=='"),
        ("  größe §=< 0", "'<='"),
        ("Q §<> 0", "'!='"),
        ("§!busy", "'not'"),
        ("Q > 0 §AND S > 0", "lower case"),
        ("Q §? 1 : 2", "a if condition else b"),
        ("§1,5", "decimal point"),
        ("§line > 0", "len(line)"),
        ("§halt()", "gives no value"),
        ("x §+", "unfinished"),
    ],
)
def test_a_mistake_in_a_condition(marked, words):
    def model(text):
        edges = [edge("Run", "Run", condition=text, delay="x" if "x" not in text else 1)]
        return build("x = 1", edges, **WORLD)

    found = assert_points(marked, words, model)
    assert found.describe(model("1")).startswith("edge Run → Run, condition, line 1, column ")


def test_separate_mistakes_are_all_found():
    model = build("Q = zzz\nS = 0.5", [edge("Run", "Run", delay="yyy")], **WORLD)
    places = [(found.place.field, found.place.line) for found in check(model).diagnostics]
    assert places == [("changes", 1), ("changes", 2), ("delay", 1)]


TWO = {"Run": "", "B(n: int)": ""}
ONE_ERROR = [
    (build({}), "no events"),
    (build(TWO, [edge("Run", "B")]), "gives 0 arguments, but B takes 1 (n)"),
    (build(TWO, [edge("Run", "B", arguments=[0.5])]), "B's parameter n is an int"),
    (build({"Run": "x = 1", "Leave": ""}, [edge("Run", "Leeve", delay="x")]), "mean 'Leave'?"),
    (build({"Run": "", "Leave": ""}, [edge("Rum", "Leave")]), "mean 'Run'?"),
    (build("x = 1 +", [edge("Run", "Run", delay="x")]), "unfinished"),
    (build("A[0] = A[1]", variables={"A": {"type": "int", "shape": ["n"]}}), "Unknown name 'n'"),
    (build("A[0] = 1", variables={"A": {"type": "int", "shape": [0]}}), "at least 1"),
    (build("A[0] = 1", variables={"A": {"type": "int", "shape": [10**12]}}), "limit"),
    (build("Q += 1", variables={"Q": "int = 0.5"}), "int()"),
    (build("Q += S", variables={"Q": "int = S", "S": "int"}), "no value yet"),
    (build("", variables={"my var": "int"}), "cannot be a name"),
    (build("", variables={"clock": "real"}), "word of the language"),
    (build("", variables={"n": "int"}, parameters={"n": 1}), "declared twice"),
    (build("q.clear()", variables={"q": queue("a: int, b: int", order="ascending")}), "a, b"),
    (build("", warm_up=10, stop_time=10), "must end before"),
    (build("", warm_up=11, stop_time=10), "must end before"),
    (build("", stop_time=-1), "0 or later"),
    (build("", stop_time="uniform()"), "fixed before the run"),
    (build("", stop_time="1 / 0"), "cannot be worked out"),
    (build("", resolution=0), "above 0"),
    (build("", start="Rum"), "mean 'Run'?"),
    (build("", trace_events=["Rum"]), "mean 'Run'?"),
    (build("", generator="lehmer", seed=0), "seed from 1"),
    (build("", exogenous=[{"time": -1, "event": "Run"}]), "0 or later"),
    (build("", watch=["uniform()"]), "would change the run"),
    (build("", stop_when="gaps.next() > 1", inputs={"gaps": [1]}), "would change the run"),
    (build("", outputs={"x": "q.take()"}, variables={"q": "queue"}), "would change the run"),
]


@pytest.mark.parametrize(("model", "words"), ONE_ERROR, ids=[words for _, words in ONE_ERROR])
def test_a_mistake_in_the_structure(model, words):
    (found,) = check(model).diagnostics
    assert found.severity == "error"
    assert words in found.describe(model)


PAIR = {"A": "", "B": ""}
ONE_WARNING = [
    (build(PAIR), "event B: Nothing that runs schedules B"),
    (build(PAIR, [cancel("A", "B")]), "Nothing that runs schedules B"),
    (build("", variables={"Q": "int"}), "Q is never used"),
    (build("x = 1"), "line 1, column 1: 'x' is not declared"),
    (build("Queu = Queue + 1", variables={"Queue": "int"}), "Did you mean 'Queue'?"),
    (build("", [edge("Run", "Run", delay="exponential(1)")]), "no way to end"),
    (build(PAIR, [edge("A", "B"), edge("B", "A")], stop_time=5), "no delay and no condition"),
    (build("", [edge("Run", "Run")]), "Run → Run is a cycle with no delay"),
    (build(PAIR, [edge("A", "B", delay=-1)]), "negative"),
]


@pytest.mark.parametrize(("model", "words"), ONE_WARNING, ids=[words for _, words in ONE_WARNING])
def test_a_warning(model, words):
    (found,) = check(model).diagnostics
    assert found.severity == "warning"
    assert words in found.describe(model)


@pytest.mark.parametrize(
    "model",
    [
        build("", [edge("Run", "Run", delay=1)], stop_time=5),
        build("", [edge("Run", "Run", delay=1)], stop_when="clock > 5"),
        build("if clock > 5:\n    halt()", [edge("Run", "Run", delay=1)]),
        build("", [edge("Run", "Run", condition='count("Run") < 5')]),
        build(PAIR, exogenous=[{"time": 1, "event": "B"}]),
        build({"A": "x = 1", "B": ""}, [edge("A", "B", delay="x")]),
        build("while True:\n    x = 1\n    break\nQ = x", variables={"Q": "int"}),
        build("if Q:\n    x = 1\nelse:\n    x = 2\nQ = x", variables={"Q": "int"}),
        build("Q = µ", variables={"Q": "int"}, parameters={"µ": 1}),
    ],
)
def test_a_sound_model_gets_no_message(model):
    assert messages(model) == []
