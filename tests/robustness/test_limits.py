import json
from pathlib import Path

import pytest

import desktop_des
from desktop_des.data import reading, table_of
from desktop_des.engine.bytecode.limits import MAX_EVENTS_AN_INSTANT, MAX_LOOP_TURNS
from desktop_des.engine.memory import machine
from desktop_des.engine.run import results
from desktop_des.language.check import declarations, source
from desktop_des.language.check.checker import check
from desktop_des.model.storage import files, limits
from tests.helpers import build, edge, result, start
from tests.sigma_shop import SHOP

PAGE = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("what", "limit"),
    [
        ("Events at one instant", MAX_EVENTS_AN_INSTANT),
        ("Loop turns in one event", MAX_LOOP_TURNS),
        ("Elements of an untracked array of numbers", declarations.MAX_ELEMENTS),
        ("Elements of any other array", declarations.MAX_TRACKED_ELEMENTS),
        ("Elements of all parameters, inputs and variables", declarations.MAX_TOTAL_ELEMENTS),
        ("Queues, tallies and tracked values in all", declarations.MAX_TOTAL_TRACKED),
        ("Characters in one field of model text", source.MAX_CHARACTERS),
        ("Depth of nesting in model text", source.MAX_DEPTH),
        ("Events, edges, variables, or entries of any list but data", limits.MAX_ENTRIES),
        ("Keys and entries in all, data apart", limits.MAX_PARTS),
        ("Opening brackets in a model file", limits.MAX_BRACKETS),
        ("Characters of text in all", limits.MAX_TEXT),
        ("Rows of a text file", reading.MAX_ROWS),
        ("Characters in a row", reading.MAX_ROW_LENGTH),
        ("Pending events, or untracked elements, listed in a result", results.MAX_LISTED),
    ],
)
def test_the_stated_limits_are_the_real_ones(what, limit):
    assert f"| {what} | {limit:,} |" in PAGE


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"edges": [0] * 20_001}, "20,001 entries in 'edges'"),
        ({"description": "x" * 2_000_001}, "characters of text"),
        ({"description": "[" * 1_000_001}, "brackets"),
    ],
    ids=["entries", "text", "brackets"],
)
def test_an_oversize_file_is_refused(parts, message):
    with pytest.raises(desktop_des.ModelError, match=message):
        files.loads(json.dumps({"format": "desktop-des", "version": 1, "events": [], **parts}))


def test_an_oversize_sigma_model_is_refused(tmp_path):
    (tmp_path / "m").write_text(SHOP + "Vertex #3\n" * 20_000)
    with pytest.raises(desktop_des.ModelError, match="20,002 vertices"):
        desktop_des.load(tmp_path / "m")


def test_oversize_data_are_refused():
    with pytest.raises(desktop_des.ModelError, match="10,000,000 rows"):
        table_of("1\n" * 10_001_000)
    with pytest.raises(desktop_des.ModelError, match="row longer"):
        table_of("1\n" + "1 " * 5_000_001)


@pytest.mark.parametrize(("kind", "size", "fit"), [("int", 10**7, 5), ("tally", 10**5, 10)])
def test_arrays_share_a_limit(kind, size, fit):
    def errors(count):
        variables = {f"a{n}": {"type": kind, "shape": [size]} for n in range(count)}
        return check(build("", variables=variables)).errors

    assert not errors(fit)
    (error,) = errors(fit + 3)
    assert f"{(fit + 1) * size:,}" in error.message


def test_a_long_result_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr(results, "MAX_LISTED", 2)
    found = result(
        {"Run": "", "Late": ""},
        [edge("Run", "Late", delay=delay) for delay in (9, 7, 8)],
        variables={"a": {"type": "int", "shape": [5]}, "b": "int = 4"},
        stop_time=1,
    )
    assert found.final == {"a[0]": 0, "a[1]": 0, "b": 4}
    assert [entry.time for entry in found.pending] == [7, 8]
    assert found.as_dict()["unlisted"] == {"final": 3, "pending": 1}


def test_a_slow_initial_value_is_given_up(monkeypatch):
    monkeypatch.setattr(machine, "_MOST_REFUELS", 3)
    slow = {"type": "real", "shape": [1000], "initial": "erlang(1000000, 1)"}
    with pytest.raises(desktop_des.RunError, match=r"variable a.*takes too long"):
        result("", variables={"a": slow})


def test_slow_draws_without_a_loop_let_the_caller_in():
    run = start(build("x += erlang(100000, 1)\n" * 100, variables={"x": "real"}))
    run.advance()
    assert run.inside_event
    run.run_to()
    assert results.result_of(run).final["x"] == pytest.approx(100, abs=0.2)
