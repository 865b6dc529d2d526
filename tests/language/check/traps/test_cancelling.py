import pytest

from desktop_des.language.check.checker import check
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.quick_fixes import undeclared_names
from desktop_des.model.edits import change_edge
from desktop_des.model.refs import Ref
from tests.helpers import build, cancel, edge, queue

TAKING = "who, since = line.take()\nwait.record(clock - since)"
OWNER = Ref("edge", 3)


def bank(start=TAKING, renege="who: int", given=("ticket",), more=(), variables=(), **keys):
    return build(
        {
            "Enter": 'ticket = count("Enter")\nline.put(ticket, clock)\nwait.record(0)',
            "Start": start,
            f"Renege({renege})": "",
        },
        [
            edge("Enter", "Renege", delay=5, arguments=given),
            edge("Enter", "Start", delay=1),
            cancel("Start", "Renege", **keys),
            *more,
        ],
        variables={"line": queue("who: int, since: real"), "wait": "tally", **dict(variables)},
    )


def about_the_edge(model):
    return [found.message for found in check(model).diagnostics if found.place.owner == OWNER]


def test_the_edge_says_what_happens_and_what_to_type():
    (found,) = check(bank()).diagnostics
    assert (found.severity, found.place) == ("warning", Place(OWNER, "arguments"))
    assert found.message.startswith(
        "With no arguments, this cancels the earliest pending Renege, whatever its who. "
        "To say which, type who here."
    )
    assert undeclared_names([found]) == []


def test_typing_the_suggestion_leaves_nothing_to_say():
    assert check(bank(arguments=["who"])).diagnostics == ()


def test_another_unread_local_keeps_its_own_warning():
    assert undeclared_names(check(bank("who, since = line.take()")).diagnostics) == ["since"]


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (bank(TAKING + "\nwait.record(who)"), "type who here"),
        (bank("ticket, _ = line.take()\nwait.record(ticket)"), "type ticket here"),
        (bank("customer, since = line.take()"), "type customer here"),
        (bank("ticket, _ = line.take()", variables={"ticket": "int"}), "type ticket here"),
        (bank(TAKING, "who: int, since: real", ["ticket", "clock"]), "type who, since here"),
        (bank(TAKING, "desk: bool, who: int", ["True", "ticket"]), "with who as one of them"),
    ],
    ids=["read", "as scheduled", "unread", "a variable", "two", "one of two"],
)
def test_the_name_that_is_suggested(model, words):
    (message,) = about_the_edge(model)
    assert words in message


def test_a_parameter_of_the_source_is_suggested():
    model = build(
        {"Run": "", "Fail(m: int)": "", "Finish(m: int)": ""},
        [
            edge("Run", "Fail", arguments=[1]),
            edge("Run", "Finish", arguments=["randint(0, 1)"]),
            cancel("Fail", "Finish"),
        ],
    )
    (message,) = about_the_edge(model)
    assert "type m here" in message


@pytest.mark.parametrize(
    "model",
    [
        bank(all=True),
        bank(renege="", given=[]),
        bank("line.take()"),
        bank("_who, _since = line.take()"),
        bank("who = uniform()\nwait.record(who)"),
        bank(given=[7]),
        bank(more=[edge("Start", "Renege", delay=5, arguments=["who"])]),
        bank(TAKING + "\nwait.record(unknown)"),
    ],
    ids=[
        "all",
        "no parameters",
        "nothing held",
        "discarded",
        "no fit",
        "alike",
        "replaced",
        "error",
    ],
)
def test_no_warning_where_no_arguments_are_meant(model):
    assert about_the_edge(model) == []


def test_checking_again_after_an_edit_gives_the_same():
    vague = bank()
    alike = change_edge(vague, 1, arguments=["7"])
    for before, after in ((vague, alike), (alike, vague)):
        assert check(after, check(before)).diagnostics == check(after).diagnostics
    assert undeclared_names(check(alike, check(vague)).diagnostics) == ["who"]
