from typing import get_args

import pytest

from desktop_des.language import core, tree
from desktop_des.language.check.checker import require_valid
from desktop_des.language.check.source import text_at
from desktop_des.language.lower.lowering import lower, lowered
from desktop_des.language.nodes import BaseNode
from desktop_des.language.reducing import spelt_out
from desktop_des.language.types import Type
from desktop_des.model.refs import Ref
from tests.helpers import build, edge
from tests.translate.programs.random_models import random_model


def classes_of(module):
    found = (each for name, each in vars(module).items() if name[0] != "_")
    return {each for each in found if isinstance(each, type) and issubclass(each, BaseNode)}


@pytest.mark.parametrize("module", [tree, core])
def test_every_node_is_in_a_union_so_that_the_type_checker_finds_a_missing_case(module):
    assert classes_of(module) == set(get_args(module.Node))


def test_lowering_makes_every_core_node_and_keeps_each_place():
    made = set()
    for seed in range(60):
        checked = require_valid(random_model(seed))
        for before, after in zip(checked.events, lower(checked).events, strict=True):
            parts = (x for e in before.edges for x in (e.delay, e.priority, *e.arguments))
            written = {node.place for node in tree.walk(*before.changes, *parts)}
            nodes = list(core.walk(*after.actions))
            nodes += (
                n
                for r in nodes[:]
                if isinstance(r, core.Reduce)
                for n in core.walk(*spelt_out(r)[0])
            )
            kept = {node.place for node in nodes if not isinstance(node, core.Function)}
            # A list is the one thing that leaves no node of its own.
            assert all(text_at(checked.model, place)[0] == "[" for place in written - kept)
            own = {
                after.owner,
                *(each.owner for each in (*after.edges, *checked.functions.values())),
            }
            own |= {Ref("model"), *checked.model.by_ref("attribute")}  # through new_entity()
            assert {place.owner for place in kept} <= own
            made |= set(map(type, nodes))
    assert made == classes_of(core)


def test_a_parameter_keeps_its_name_beside_its_value():
    model = lowered(build("", [edge("Run", "Run", delay="2 * gap")], parameters={"gap": 1.5}))
    delay = model.events[0].edges[0].delay
    assert (delay.constant, delay.right.symbol.name) == (3.0, "gap")
    assert model.text_at(delay.right.place) == "gap"


def test_an_array_is_filled_from_a_table_element_by_element():
    variables = {"x": {"type": "real", "shape": [2], "initial": "given"}}
    model = lowered(build("", parameters={"given": [1, 2]}, variables=variables))
    (store,) = model.declarations["x"].filling.body
    (value,) = store.values
    assert value.type == Type.REAL
    assert [i.name for i in value.operand.indices] == [i.name for i in store.targets[0].indices]
