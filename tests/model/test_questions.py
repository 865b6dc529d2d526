"""What a model says of itself."""

import pytest

from desktop_des.model.records import Output
from desktop_des.model.refs import SYMBOLS, Ref
from tests.helpers import build, edge

MODEL = build(
    {"Run": "", "Leave": ""},
    [edge("Run", "Leave"), edge("Leave", "Run"), edge("Run", "Leave", id="late")],
    parameters={"k": 1},
    variables={"Q": "int"},
    exogenous=[{"time": 1, "event": "Leave"}],
)


def test_what_is_drawn_goes_by_id_and_the_rest_by_place():
    assert list(MODEL.by_ref("edge", "exogenous")) == [
        *(Ref("edge", key) for key in (1, 2, "late")),
        Ref("exogenous", 0),
    ]
    assert (MODEL.newest("edge"), MODEL.newest("variable")) == (
        Ref("edge", "late"),
        Ref("variable"),
    )
    assert MODEL.at(Ref("event", 2)) is MODEL.named("event", "Leave")
    assert (MODEL.names(*SYMBOLS), MODEL.named("event", "Q")) == (["k", "Q"], None)
    assert [each.id for each in MODEL.edges_from("Run")] == [1, "late"]
    assert MODEL.describe(Ref("edge", "late")) == "edge Run → Leave (2 of 2)"


@pytest.mark.parametrize("ref", [Ref("event", 9), Ref("variable", 1), Ref("event", 1, ("lathe",))])
def test_a_ref_to_nothing_is_not_taken_for_another(ref):
    assert not MODEL.has(ref)
    with pytest.raises(LookupError):
        MODEL.at(ref)


def test_a_sibling_stays_in_its_graph():
    assert Ref("event", 1, ("lathe",)).sibling("edge", 2) == Ref("edge", 2, ("lathe",))


def test_changing_a_list_leaves_the_rest():
    added = MODEL.with_added("output", Output(name="a", value="1"), Output(name="b", value="2"))
    changed = added.with_replaced(Ref("output", 0), Output(name="c", value="3"))
    assert changed.names("output") == ["c", "b"]
    assert changed.with_records("output", ()) == MODEL
