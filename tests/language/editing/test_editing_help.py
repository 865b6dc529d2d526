"""Completion, declaring and renaming at a cursor, which `|` marks."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import desktop_des
from desktop_des.language.check.checker import check
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.completion import complete, draw_at, signatures_at
from desktop_des.language.editing.notations import read_number
from desktop_des.language.editing.quick_fixes import describe, guess_declarations, with_declarations
from desktop_des.language.editing.renaming import rename_field, renaming_at
from desktop_des.model.refs import Ref
from desktop_des.support.errors import ModelError
from tests.helpers import build, edge, queue, server

MODEL = server(3)
CHECKED = check(MODEL)
START, RENEGE = Ref("event", 3), Ref("event", 5)


def at(marked):
    return marked.replace("|", ""), marked.index("|")


def completed(marked, ref=START):
    text, cursor = at(marked)
    found = complete(MODEL, CHECKED.symbols, Place(ref, "changes"), text, cursor)
    return [text[: found.start] + item.insert + text[found.end :] for item in found.suggestions]


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("1 + ser|", ["1 + servers"]),
        ("arr|ved + 1", ["arrived + 1"]),
        ("expo|", ["exponential(", "exponential(rate="]),
        ("tri|(1, 2, 3)", ["triangular(1, 2, 3)"]),
        ("line.ta|", ["line.take()", "line.take_last()"]),
        ("wait.|", ["wait.record("]),
        ('count("Re|', ['count("Renege")']),
        ("pending('le|') > 1", ['pending("Leave") > 1']),
        ("uniform(1, 2, str|", ["uniform(1, 2, stream="]),
        *((marked, []) for marked in ("S.|", "1.|", "1e|", "x # ser|", '"ser|')),
    ],
)
def test_completion(marked, expected):
    assert completed(marked) == expected


def test_locals_are_offered_in_their_event_and_on_its_edges_only():
    assert completed("arr|", Ref("edge", 6)) == ["arrived"]
    assert completed("arr|", RENEGE) == []


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("uniform(1, |", [("uniform(low, high)", "high")]),
        ("normal(sd=|", [("normal(mean, sd)", "sd")]),
        ("gamma(seen[0|], 2)", [("gamma(shape, scale)", "shape")]),
        ("gamma(max(1, 2), |)", [("gamma(shape, scale)", "scale")]),
        ("line.put(1, |", [("put(id, arrived)", "arrived")]),
        ("sqrt(2)|", []),
    ],
)
def test_signatures(marked, expected):
    found = signatures_at(CHECKED.symbols, *at(marked))
    assert [(form.signature, current) for form, current in found] == expected


def test_only_draws_with_constant_arguments_are_found():
    assert draw_at(CHECKED, *at("1 + normal(max(1, |2), servers)")) == ("normal", (2, 3))
    assert draw_at(CHECKED, *at("normal(S, |1)")) is None
    assert draw_at(CHECKED, *at("discrete(|seen)")) is None
    table = check(build("", parameters={"w": [[1, 2], [3, 4]]}))
    assert draw_at(table, *at("discrete(w[1]|")) == ("discrete", ((3, 4),))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ("n += 1", ["n as an int"]),
        ("n += uniform()", ["n as a real"]),
        ("a += b\nb += 0.5", ["a as a real", "b as a real"]),
        ("busy = True", ["busy as a bool"]),
        ("w.record(1)", ["w as a tally"]),
        ("q.put(1, clock)", ["q as a queue with value: int, time: real"]),
        ("q.put(1, 0.5)\n_a, _b = q.take()", ["q as a queue with _a: int, _b: real"]),
        ("x[4] = 1", ["x as an int array of size 5"]),
        ("for i in range(k):\n    x[i, 1] = clock", ["x as a real array of size k × 2"]),
        ("q[2].put(due=clock)", ["q as a queue array of size 3 with due: real"]),
    ],
)
def test_guesses_make_the_model_run(changes, expected):
    model = build(changes, parameters={"k": 3})
    guesses = guess_declarations(model)
    assert list(map(describe, guesses)) == expected
    assert desktop_des.run(with_declarations(model, guesses)).events == 1


def test_a_name_that_is_needed_before_the_run_becomes_a_parameter():
    (guess,) = guess_declarations(build("S += 1", variables={"S": "int = bays"}))
    assert describe(guess) == "bays as a parameter of value 1"


def test_a_field_and_a_parameter_of_one_name_are_told_apart():
    def renamed(marked):
        model = renaming_at(MODEL, RENEGE, "changes", *at(marked)).to("who")
        assert desktop_des.run(model).outputs == desktop_des.run(MODEL).outputs
        return model.events[4].changes.split(":")[0]

    assert renamed("line.remove(i|d=id)") == "if line.remove(who=id)"
    assert renamed("line.remove(id=i|d)") == "if line.remove(id=who)"


def test_a_local_is_renamed_on_its_events_edges_and_nowhere_else():
    events = {"A": "t = 1", "B": "t = 2"}
    model = build(events, [edge("A", "B", delay="t"), edge("B", "A", delay="t")])
    renaming = renaming_at(model, Ref("edge", 1), "delay", "t", 0)
    assert [e.changes for e in renaming.to("u").events] == ["u = 1", "t = 2"]
    assert [e.delay for e in renaming.to("u").edges] == ["u", "t"]
    with pytest.raises(ModelError, match="word of the language"):
        renaming.to("clock")


def test_a_field_is_renamed_in_its_own_queue_and_its_order():
    variables = {"a": queue("x: int", order="ascending", by="x"), "b": queue("x: int")}
    model = rename_field(build("a.put(x=1)\nb.put(x=2)", variables=variables), "a", "x", "y")
    assert (model.events[0].changes, model.variables[0].by) == ("a.put(y=1)\nb.put(x=2)", "y")


PIECES = [*"()[].,=\"'#\n 1²", "line", "put", "x", "uniform", "discrete", "count", "seen", "id"]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join), st.integers(0, 40))
def test_half_typed_text_is_never_too_much(text, cursor):
    cursor = min(cursor, len(text))
    found = complete(MODEL, CHECKED.symbols, Place(START, "changes"), text, cursor)
    assert 0 <= found.start <= cursor <= found.end <= len(text)
    signatures_at(CHECKED.symbols, text, cursor)
    draw_at(CHECKED, text, cursor)
    renaming_at(MODEL, START, "changes", text, cursor)
    guess_declarations(build(text))


def test_a_value_that_cannot_be_read_is_quoted():
    with pytest.raises(ModelError, match=r"^'n/a' cannot be read\. Type a number"):
        read_number("n/a")
