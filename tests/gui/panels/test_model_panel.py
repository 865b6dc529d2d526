import pytest
from PySide6.QtWidgets import QApplication

from desktop_des.model.records import (
    Exogenous,
    Input,
    Output,
    RunSettings,
    Slot,
    Variable,
)
from desktop_des.model.refs import Ref


def test_rows_are_added_by_keyboard_alone(user, window):
    user.press("Ctrl+Shift+V")
    user.type("level\tr\t2.5\n")
    user.press("Insert")
    user.type("wait\tt\n")
    user.press("Ctrl+Shift+O")
    user.type("longest\tmaximum(Q)\t")
    assert user.model.variables[2:] == (
        Variable(name="level", type="real", initial="2.5"),
        Variable(name="wait", type="tally"),
    )
    assert user.model.outputs[1:] == (Output(name="longest", value="maximum(Q)"),)


def test_a_refused_cell_keeps_its_text_until_mended_or_given_up(user, window):
    user.click_cell("variable.table", 0)
    user.type("S\t")
    assert "already declared" in user.note("variable.table")
    user.click_cell("variable.table", 1)
    assert QApplication.focusWidget().text() == "S"
    user.press("Escape")
    assert (user.note("variable.table"), window.document.modified) == ("", False)
    user.type("S\n")
    user.press("End")
    user.type("tock\n")
    assert user.note("variable.table") == ""
    assert user.model.event(2).changes == "Stock += 1"


def test_delete_removes_the_row_and_nothing_on_the_canvas(user, window):
    before = user.model
    window.document.select([Ref("event", 2)])
    user.click_cell("variable.table", 0)
    user.press("Delete")
    assert user.model == before.replace(variables=before.variables[1:])
    user.click("variable.remove")
    assert user.model.variables == ()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.model == before


def test_an_array_of_ordered_queues(user, window):
    user.click("variable.add")
    user.type("line\tq\n")
    user.fill("variable.fields", "due, job: int")
    user.choose("variable.order", "descending")
    user.fill("variable.by", "due")
    user.fill("variable.shape", "bays, 2")
    user.choose("variable.track", "not kept")
    user.fill("variable.description", "jobs")
    assert user.model.variables[-1] == Variable(
        name="line",
        type="queue",
        fields=(Slot(name="due"), Slot(name="job", type="int")),
        order="descending",
        by="due",
        shape=("bays", "2"),
        track=False,
        description="jobs",
    )


def test_a_parameter_keeps_the_type_that_was_typed(user, window):
    user.click_cell("parameter.table", 0)
    for text, value in (("1.0", 1.0), ("true", True), ("[[1, 2], [3, 4]]", ((1, 2), (3, 4)))):
        user.fill("parameter.value", text)
        assert repr(user.model.parameters[0].value) == repr(value)
    user.fill("parameter.value", "[[1], [2, 3]]")
    assert user.model.parameters[0].value == ((1,), (2, 3))
    user.fill("parameter.value", "[1, [2, 3]]")
    assert "rectangular" in user.note("parameter.value")


def test_an_input_takes_values_or_a_file(user, window, tmp_path):
    (tmp_path / "gaps.csv").write_text("day,minutes\n1,0.5\n")
    user.click("input.add")
    user.type("gaps\t0.4, 1 2\n")
    assert user.model.inputs == (Input(name="gaps", values=(0.4, 1.0, 2.0)),)
    user.fill("input.values", "")
    user.will_answer(tmp_path / "gaps.csv", tmp_path / "m.json")
    user.click("input.browse")
    user.settle()
    user.fill("input.column", "2\t\t\tMay")
    user.press("Ctrl+S")
    assert user.model.inputs == (Input(name="gaps", file="gaps.csv", column=2, sheet="May"),)


def test_every_run_setting(user, window):
    user.click_tab("Run settings")
    user.fill("run.stop_time", "9\tQ > 3\t1\t42")
    user.fill("run.watch", "Q, max(Q, S)\tEnter\nLeave")
    user.fill("run.resolution", "0.1\t0.5")
    user.fill("run.description", "short")
    choices = {"start": "Enter", "generator": "lehmer", "ties": "lifo", "event_list": "splay"}
    for key, text in {**choices, "negative_delay": "counts as 0"}.items():
        user.choose(f"run.{key}", text)
    user.click("exogenous.add")
    user.type("7\tE\n")
    user.fill("exogenous.arguments", "1\t2")
    assert user.model.run == RunSettings(
        **choices,
        stop_time="9",
        stop_when="Q > 3",
        warm_up="1",
        seed=42,
        watch=("Q", "max(Q, S)"),
        trace_events=("Enter", "Leave"),
        resolution="0.1",
        time_step="0.5",
        negative_delay="zero",
        description="short",
        exogenous=(Exogenous(time="7", event="Enter", arguments=("1",), priority="2"),),
    )


def test_enter_in_a_table_with_no_current_cell_edits_its_first(user, window):
    table = user.find("variable.table")
    table.setFocus()
    table.selectionModel().clear()
    user.type("\nwaiting\n")
    assert user.model.variables[0].name == "waiting"


@pytest.mark.parametrize("opening", ["", "\n"])
def test_no_key_is_lost_just_after_a_click_on_the_selected_cell(user, window, opening):
    user.click_cell("variable.table", 0)
    user.click_cell("variable.table", 0)
    user.type(f"{opening}waiting\n")
    assert user.model.variables[0].name == "waiting"


def test_a_new_row_is_scrolled_into_sight(user, window):
    for number in range(5):
        user.press("Ctrl+Shift+O")
        table = user.find("output.table")
        user.wait_until(
            lambda table=table: table.visibleRegion().contains(table.rect().bottomLeft())
        )
        user.type(f"out{number}\t1\n")
    assert len(user.model.outputs) == 6


def test_tab_goes_from_the_time_unit_to_the_stop_time(user, window):
    user.click_tab("Run settings")
    user.fill("model.time_unit", "h\t8\n")
    assert (user.model.time_unit, user.model.run.stop_time) == ("h", "8")


def test_kinds_attributes_and_functions_are_declared_in_tables(user, window):
    user.click("kind.add")
    user.type("Grade\turgent, minor\n")
    user.click("attribute.add")
    user.type("grade\tG\tminor\n")
    user.click("function.add")
    user.type("worst\n")
    user.fill("function.body", "return new_entity().grade == urgent")
    user.click_cell("kind.table", 0)
    user.type("Need\tacute, minor\n")
    (kind,), (attribute,), (function,) = (
        user.model.kinds,
        user.model.attributes,
        user.model.functions,
    )
    assert (kind.values, attribute.type, attribute.initial) == (("acute", "minor"), "Need", "minor")
    assert function.body == "return new_entity().grade == acute"
