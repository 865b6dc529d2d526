"""Parameters and inputs that are worked out, ragged, or have columns."""

import pytest

import desktop_des
from desktop_des.language.check.checker import check
from tests.helpers import build, result

ROUTE = {"route": [[2, 3, 2, 1], [3, 1]]}


def test_a_formula_follows_what_is_set_and_can_itself_be_set():
    parameters = {"staff": [1, 2, 3], "cost": {"formula": "staff * 10"}}
    model = build("", parameters=parameters, outputs={"all": "sum(cost)"})
    settings = ({}, {"staff[2]": 7}, {"staff": [1, 1]}, {"cost": [5]})
    totals = [desktop_des.run(model, parameters=each).outputs["all"] for each in settings]
    assert totals == [60, 100, 20, 5]


def test_setting_an_element_that_is_not_there_says_which_are():
    with pytest.raises(desktop_des.ModelError, match="must be from 0 to 1, not 2"):
        desktop_des.run(build("", parameters=ROUTE), parameters={"route[1, 2]": 1})


def test_each_row_has_its_own_length():
    outputs = {"lengths": "10 * len(route[0]) + len(route[1])", "least": "min(route[1])"}
    assert result("", parameters=ROUTE, outputs=outputs).outputs == {"lengths": 42, "least": 1}
    with pytest.raises(desktop_des.RunError, match="index 2"):
        result("i = route[1, i]", parameters=ROUTE, variables={"i": "int = 2"})


@pytest.mark.parametrize(
    ("columns", "cells"), [("all", [4, 1, 3]), (["b", "a"], [1, 4, 2]), ([2, 2], [1, 1, 2])]
)
def test_columns_make_a_table(columns, cells, tmp_path):
    (tmp_path / "rota.csv").write_text("a,b\n4,1\n3,2\n")
    outputs = {name: name for name in ("rota[0, 0]", "rota[0, 1]", "rota[1, 0]")}
    model = build("", inputs={"rota": {"file": "rota.csv", "columns": columns}}, outputs=outputs)
    assert list(desktop_des.run(model.replace(folder=tmp_path)).outputs.values()) == cells


@pytest.mark.parametrize(
    "text", ["a,b\n4,1\n3,\n5,6\n", "a,b\n4,1\n3,x\n5,6\n", "a,b\n4,1\n3,2\n5,\n"]
)
@pytest.mark.parametrize("columns", ["all", ["a", "b"]])
def test_a_table_with_a_hole_is_refused(text, columns, tmp_path):
    (tmp_path / "rota.csv").write_text(text)
    model = build("", inputs={"rota": {"file": "rota.csv", "columns": columns}})
    assert len(check(model.replace(folder=tmp_path)).errors) == 1
