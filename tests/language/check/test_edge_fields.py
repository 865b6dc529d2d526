import pytest

from desktop_des.language.check.checker import check
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.completion import complete
from desktop_des.language.editing.fragments import extract, paste
from desktop_des.language.editing.renaming import rename_local, rename_symbol, renaming_at
from desktop_des.language.lower.lowering import lowered
from desktop_des.language.proofs.randomness import Randomness
from desktop_des.language.proofs.ranges import Ranges
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.support.errors import ModelError
from desktop_des.translate.english import describe
from tests.helpers import build, edge, steps


def to_a(each="", **keys):
    return edge("Run", "A", **{"for": each}, **keys)


def said(edges, changes="", heading="A"):
    model = build({"Run": changes, heading: ""}, edges, parameters={"n": 3, "p": 0.6})
    return [f"{found.severity}: {found.describe(model)}" for found in check(model).diagnostics]


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([to_a("for i in range(n):", delay="i")], "A, for: Leave out 'for' and ':'."),
        ([to_a("range(n)")], "as in i in range(n)"),
        ([to_a("i in n", delay="i")], "runs over range(stop)"),
        ([to_a("n in range(3)")], "'n' is already declared"),
        ([to_a("clock in range(3)")], "is a word of the language"),
        ([to_a("i in range(i)")], "Unknown name 'i'"),
        ([to_a("i in range(n)"), to_a(delay="i")], "Unknown name 'i'"),
        ([to_a(when="uniform() < 1")], "this may only look at it"),
        ([to_a(when="clock > 5")], "To wait for a time, use a delay."),
        ([to_a("i in range(2)", when="i > 0")], "Make that a parameter of A, and pass it on."),
        ([to_a(), to_a(kind="cancel", when="n > 0")], "A cancelling edge cannot wait."),
        ([to_a(delay='remaining("A", 1)')], "A has no parameters. Leave out"),
        ([to_a(delay='remaining("a")')], "There is no event 'a'. Did you mean"),
        ([to_a(delay="remaining()")], "remaining() takes"),
        ([to_a(chance=60)], "not 60. For 60%, write 0.6."),
        ([to_a(chance=-1)], "from 0 to 1, not -1."),
        ([to_a(chance="p"), to_a(chance=0.5)], "from Run come to 1.1 here"),
        ([to_a("i in range(n)", chance=0.4)], "come to 1.2 here. That counts this one for each of"),
        (
            [to_a(chance=0.33)] * 3,
            "warning: edge Run → A (3 of 3), chance, line 1, column 1: These",
        ),
        ([to_a(), to_a(condition="else"), to_a(chance="p")], "this 'else' always holds"),
    ],
)
def test_each_error_gets_one_message(edges, message):
    (only,) = said(edges)
    assert message in only


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("", "or give Run a parameter or local called 'i' to pass on"),
        ("if n > 0:\n    i = 1", "'i' is passed on to A, but may have no value"),
        ("i = 0.5", "A's parameter i is an int, but Run's is a real"),
    ],
)
def test_an_argument_that_cannot_go_by_name(changes, message):
    (only,) = said([to_a()], changes, "A(i: int)")
    assert message in only


def test_right_edges_get_no_message():
    assert not said([to_a()], "i = 1", "A(i: int)")
    assert not said([to_a(chance=0.33), to_a(chance=0.33), to_a(condition="else")])
    assert not said([to_a("i in range(10)", chance=0.1)])


@pytest.mark.parametrize("keys", [{"chance": 0.5}, {"for": "i in range(n - 3)"}])
def test_a_cycle_that_may_not_be_taken_is_not_called_endless(keys):
    assert not said([to_a(), edge("A", "A", **keys)])


def serving(edges):
    events = {"Run": "", "A": "S -= 1", "Leave": "S += 1"}
    edges = [*edges, edge("A", "Leave", delay="uniform()")]
    return build(events, edges, variables={"S": "int = 1"}, outputs={"free": "minimum(S)"})


def test_a_repeated_test_of_one_server_is_a_double_claim_and_the_advice_mends_it():
    (warning,) = check(serving([to_a("i in range(3)", condition="S > 0")])).diagnostics
    assert """Add 'and (S - pending("A")) > 0'""" in warning.message
    for condition in ('S > 0 and (S - pending("A")) > 0', "i < S"):
        model = serving([to_a("i in range(3)", condition=condition)])
        assert not check(model).diagnostics
        assert [step[1] for step in steps(model)] == ["Run", "A", "Leave"]


def test_a_wait_is_a_double_claim_only_with_a_delay():
    assert not check(serving([to_a("i in range(3)", when="S > 0")])).diagnostics
    (warning,) = check(serving([to_a("i in range(3)", when="S > 0", delay=1)])).diagnostics
    assert "all that wait go ahead together" in warning.message


def test_only_cancelling_takes_a_wildcard():
    (only,) = said([to_a(arguments=["*"])], heading="A(i: int)")
    assert "Only cancelling can match any value" in only


def test_a_wait_follows_the_renaming_of_its_targets_parameter_alone():
    model = build({"Run": "i = 1", "A(i: int)": ""}, [to_a(when="i > 0", delay="i")])
    of_source, of_target = (rename_local(model, id, "i", "k").edge(1) for id in (1, 2))
    assert (of_source.when, of_source.delay, of_source.arguments) == ("i > 0", "k", ("k",))
    assert (of_target.when, of_target.delay, of_target.arguments) == ("k > 0", "i", ("i",))
    assert renaming_at(model, Ref("edge", 1), "when", "i > 0", 0).noun == "event parameter"


def test_the_ways_of_a_choice_are_no_double_claim():
    assert check(serving([to_a(condition="S > 0")] * 2)).diagnostics
    assert not check(serving([to_a(condition="S > 0", chance=0.5)] * 2)).diagnostics


@pytest.mark.parametrize(
    ("edges", "is_certain"),
    [
        ([to_a("i in range(3)")], True),
        ([to_a("i in range(poisson(3))")], False),
        ([edge("Run", "B", delay="uniform()"), to_a(when='count("B")', arguments=[1])], False),
        ([to_a(chance=0.5, arguments=[1])], False),
        ([edge("Run", "B", chance=0.5), to_a(condition="else", arguments=[1])], False),
        (
            [edge("Run", "B", condition="bernoulli(0.5)"), to_a(condition="else", arguments=[1])],
            False,
        ),
    ],
)
def test_the_proofs_see_through_the_new_fields(edges, is_certain):
    events = {"Run": "", "A(i: int)": "x = i", "B": ""}
    model = lowered(build(events, edges, variables={"x": "int"}, outputs={"x": "x"}))
    assert Randomness(model).is_certain(model.outputs["x"]) == is_certain
    assert Ranges(model).of(model.outputs["x"]).high >= (2 if edges[0].get("for") else 1)


def chain():
    return build(
        {"Run": "i = 2", "A(i: int)": "", "B(i: int)": ""},
        [
            to_a("i in range(i)", delay="i"),
            edge("Run", "B"),
            edge("A", "A", condition="clock < 2", delay=1),
            edge("A", "B", chance="p"),
        ],
        parameters={"p": 1},
    )


@pytest.mark.parametrize("event", [1, 2, 3])
def test_renaming_keeps_what_is_passed_by_name(event):
    renamed = rename_local(chain(), event, "i", "job")
    assert steps(renamed) == steps(chain())
    assert not renamed.edge(3).arguments


def test_a_counter_is_renamed_on_its_edge_alone():
    model = chain()
    renamed = renaming_at(model, Ref("edge", 1), "delay", "i", 0).to("k")
    changed = renamed.edge(1)
    assert (changed.each, changed.delay, changed.arguments) == ("k in range(i)", "k", ("k",))
    assert steps(renamed) == steps(model)
    assert renaming_at(model, Ref("edge", 1), "each", "i in range(i)", 11).noun == "local"


def test_a_name_cannot_be_captured_by_a_counter():
    model = build(
        {"Run": "x = 1", "A": ""}, [to_a("i in range(2)", delay="n + x")], parameters={"n": 1}
    )
    with pytest.raises(ModelError, match="local name"):
        rename_symbol(model, "n", "i")
    with pytest.raises(ModelError, match="already declared"):
        rename_local(model, 1, "x", "i")


def test_a_copy_runs_alike_where_its_names_are_taken():
    model = chain()
    home = build({"Other": ""}, variables={"i": "real", "p": "int"}, start="Run")
    pasted = paste(home, extract(model, model.by_ref("event"))).model
    assert steps(pasted) == steps(model)


def test_the_counter_is_offered_on_its_edge():
    model = build({"Run": "", "A": ""}, [to_a("server in range(2)"), to_a()])
    offered = [complete(model, {}, Place(Ref("edge", id), "delay"), "ser", 3) for id in (1, 2)]
    assert [[s.name for s in each.suggestions] for each in offered] == [["server"], []]


def test_a_file_spells_the_key_for():
    text = files.dumps(chain())
    assert '"for": "i in range(i)"' in text
    assert files.loads(text) == chain()


def test_english():
    edges = [
        to_a("i in range(3)", condition="i > 0", delay=2),
        edge("Run", "B", chance=0.2),
        edge("Run", "B", chance="p"),
        edge("Run", "B", condition="else"),
        edge("Run", "B", **{"for": "i in"}, chance="?"),
        to_a(when='i < remaining("A", 2)', arguments=[1]),
        to_a(kind="cancel", arguments=["*"]),
    ]
    text = describe(build({"Run": "", "A(i: int)": "", "B": ""}, edges, parameters={"p": 0.1}))
    for sentence in (
        "For each i from 0 to 2, if i is greater than 0, A follows after 2 time units, "
        "with the same i.",
        "A waits until i is less than (the time until the next A whose i is 2), and then follows",
        "The earliest pending A with i set to any value is cancelled.",
        "With a chance of 0.2, B follows at once.",
        "With a chance of p on the same draw, B follows at once.",
        "Otherwise, B follows at once.",
    ):
        assert sentence in text
    assert "i in" in text
