import pytest
from scipy import stats

import desktop_des
from desktop_des.engine.debugging.story import story_of
from desktop_des.language.check.checker import check
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.cells import with_value
from desktop_des.language.editing.completion import complete
from desktop_des.language.editing.fragments import extract, paste
from desktop_des.language.editing.renaming import renaming_at
from desktop_des.language.lower.lowering import lowered
from desktop_des.language.proofs.ranges import Ranges
from desktop_des.model.records import Slot
from desktop_des.model.refs import Ref
from desktop_des.translate.english import describe
from tests.helpers import build, edge, result, start, steps

GCD = {"gcd(a: int, b: int)": "while True:\n    if b == 0:\n        return a\n    a, b = b, a % b"}
BUMP = {"bump()": "x += 10\nreturn x"}


def test_a_function_gives_one_value_before_the_run_and_during_it():
    found = result(
        "x = gcd(b=x, a=84)",
        functions=GCD,
        variables={"x": "int = 60", "A": {"type": "int", "shape": ["gcd(4, 6)"]}},
        stop_time="gcd(21, 14)",
    )
    assert (found.final, found.clock) == ({"x": 12, "A[0]": 0, "A[1]": 0}, 7)


def test_the_result_is_the_widest_that_is_returned():
    functions = {"f(n: int)": "if n:\n    return 1\nreturn 0.5", "g()": "return 2 > 1"}
    outputs = result("", functions=functions, outputs={"f": "f(1)", "g": "g()"}).outputs
    assert repr(outputs) == "{'f': 1.0, 'g': True}"


@pytest.mark.parametrize("track", [True, False])
@pytest.mark.parametrize("changes", ["x = x + bump() + x", "x += bump()", "x = max(x, 0) * bump()"])
def test_parts_are_worked_out_in_pythons_order(changes, track):
    python = {"x": 1}
    exec("def bump():\n    global x\n    x += 10\n    return x\n" + changes, python)
    variables = {"x": {"type": "int", "initial": 1, "track": track}}
    assert result(changes, functions=BUMP, variables=variables).final["x"] == python["x"]


def draws(changes, name="noise"):
    model = build(
        {"Run": changes, "Saw(a: real, b: real)": ""},
        [edge("Run", "Run", delay=1), edge("Run", "Saw")],
        functions={f"{name}()": "return inner()", "inner()": "return uniform()"},
        stop_time=499,
    )
    return list(zip(*(step[2:] for step in steps(model) if step[1] == "Saw"), strict=True))


def test_each_call_has_streams_of_its_own():
    a, b = draws("a = noise()\nb = noise()")
    assert abs(stats.pearsonr(a, b).statistic) < 0.15
    assert stats.kstest(a, "uniform").pvalue > 0.001
    assert draws("a = other()\nb = other() if clock % 2 else 0.0", "other")[0] == a


@pytest.mark.parametrize(
    ("functions", "keys", "message"),
    [
        ({"f()": "return f()"}, {}, "f calls itself, which a function cannot. Use a loop"),
        ({"f()": "return g()", "g()": "return f()"}, {}, "(f calls g calls f)"),
        ({"f(n: int)": "if n:\n    return 1"}, {}, "can end with no value"),
        ({"f(n: int)": "if n:\n    return\nreturn 1"}, {}, "Either every 'return'"),
        ({"f(n: int)": "n + 1"}, {}, "write 'return n + 1'"),
        ({"x()": ""}, {}, "'x' is declared twice"),
        ({"f(x: int)": "return 1"}, {}, "'x' is already declared as a variable"),
        ({"f()": "return oops"}, {"outputs": {"o": "f()"}}, "function f, body, line 1, column 8"),
        (BUMP, {"outputs": {"o": "bump()"}}, "bump() would change the run"),
        ({"f()": "return uniform()"}, {"outputs": {"o": "f()"}}, "f() would change the run"),
        ({"f()": "return clock"}, {"stop_time": "f()"}, "fixed before the run"),
        ({"f()": "return 1"}, {"outputs": {"o": "f"}}, "needs its brackets: f()"),
        ({"f(n: int)": "return n"}, {"outputs": {"o": "f()"}}, "each parameter: f(n)"),
        ({"walk()": "return 1"}, {"outputs": {"o": "wlak()"}}, "Did you mean 'walk'"),
        ({"f()": "while True:\n    pass\nreturn 1"}, {"stop_time": "f()"}, "at most 200,000 steps"),
    ],
)
def test_each_error_gets_one_message(functions, keys, message):
    model = build("x = 1", functions=functions, variables={"x": "int"}, **keys)
    (error,) = check(model).errors
    assert message in error.describe(model)


@pytest.mark.parametrize(
    ("body", "count", "message"),
    [("{0}() + {0}()", 25, "the limit is 100,000"), ("{0}()", 3000, "more than 80 deep")],
)
def test_functions_that_would_blow_up_are_refused(body, count, message):
    functions = {f"f{n}()": f"return {body.format(f'f{n + 1}')}" for n in range(count)}
    model = build("_ = f0()", functions=functions | {f"f{count}()": "return uniform()"})
    (error,) = check(model).errors
    assert message in error.message


def test_many_calls_of_a_large_function_are_refused():
    functions = {"f()": "\n".join(["_ = uniform() + 1"] * 2000)}
    (error,) = check(build("f()\n" * 20, functions=functions)).errors
    assert "the model's calls have" in error.message


def test_a_failure_is_placed_in_the_function():
    with pytest.raises(desktop_des.RunError, match=r"function f, body, line 1.*Here n = 0"):
        result("_ = f(0 * clock > 1)", functions={"f(n: int)": "return 1 // n"})


def test_a_step_tells_what_a_function_changes_and_nothing_else_of_it():
    model = build("_y = bump() + gcd(x, 4)", functions=BUMP | GCD, variables={"x": "int"})
    run = start(model, narrate=True)
    run.machine.set_narrating(True)
    run.run_to(1)
    assert story_of(run.machine).changes == ["x becomes 10", "_y becomes 12"]


def test_the_proofs_see_what_a_function_stores():
    keys = {"variables": {"x": "int"}, "outputs": {"x": "x"}}
    model = lowered(build("put(7)", functions={"put(n: int)": "x = n"}, **keys))
    assert Ranges(model).of(model.outputs["x"]) == (0, 7)


def walking(speed=176, **keys):
    functions = {"walk(feet: real)": "return feet / pace()", "pace()": f"return {speed}"}
    edges = [edge("Run", "Far", delay="walk(feet=352)")]
    return build({"Run": "", "Far": ""}, edges, functions=functions, **keys)


def test_renaming_reaches_every_call():
    model = renaming_at(walking(), Ref("edge", 1), "delay", "walk(1)", 2).to("stroll")
    model = with_value(model, Ref("function", 0), "parameters", (Slot(name="yards"),))
    model = with_value(model, Ref("function", 1), "name", "speed")
    assert model.edge(1).delay == "stroll(yards=352)"
    assert model.functions[0].body == "return yards / speed()"


def test_a_copy_brings_its_functions_and_leaves_others_of_their_names_alone():
    model = walking()
    home = build({"Other": ""}, functions={"pace()": "return 1"}, start="Run")
    pasted = paste(home, extract(model, model.by_ref("event"))).model
    assert steps(pasted)[1] == (2, "Far")
    assert pasted.functions[0] == home.functions[0]


def test_functions_and_their_parameters_are_offered():
    offered = complete(walking(), {}, Place(Ref("function", 0), "body"), "", 0).suggestions
    assert {"feet", "walk(", "pace()", "return"} <= {each.insert for each in offered}


def test_english():
    text = describe(walking())
    assert "walk, given feet:\n  The answer is feet divided by pace()." in text
    assert "Far follows after walk(352)" in text
