import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import desktop_des
from desktop_des.language.check.checker import check
from desktop_des.language.editing.fragments import extract, paste
from desktop_des.model import edits
from desktop_des.model.records import Input, Model
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.model.values import CANVAS_REACH
from desktop_des.support import bundled
from tests.helpers import build, edge, steps

CARWASH = files.load(bundled.SAMPLES / "carwash.json")
BLANK = Model(events=())


def copied(model, *names):
    """By way of text, as on the clipboard. No names means every event."""
    refs = [Ref("event", e.id) for e in model.events if e.name in names or not names]
    return files.loads(files.dumps(extract(model, refs)))


def names(records):
    return [record.name for record in records]


def test_a_fragment_has_its_inner_edges_and_only_the_declarations_it_needs():
    fragment = copied(CARWASH, "Leave")
    assert (names(fragment.variables), names(fragment.parameters)) == (["S"], ["bays"])
    assert not fragment.edges
    assert [(e.source, e.target) for e in copied(CARWASH, "Run", "Enter").edges] == [
        ("Run", "Enter"),
        ("Enter", "Enter"),
    ]


def test_a_copy_in_its_own_model_shares_the_state_and_counts_itself():
    model = build({"Run": "", "A": 'n = count("A") + count("Run")'}, variables={"n": "int"})
    after = paste(model, copied(model, "A")).model
    assert after.variables == model.variables
    assert after.events[-1].changes == 'n = count("A2") + count("Run")'
    assert names(paste(after, copied(after, "A2")).model.events) == ["Run", "A", "A2", "A3"]


def test_a_clash_reaches_what_depends_on_it_and_a_second_paste_adds_nothing():
    target = build("S += 1", parameters={"bays": 1.0}, variables={"S": "int = bays"})
    once = paste(target, copied(CARWASH, "Leave")).model
    assert [(v.name, v.initial) for v in once.variables] == [("S", "bays"), ("S2", "bays2")]
    assert [event.changes for event in once.events] == ["S += 1", "S2 += 1"]
    twice = paste(once, copied(CARWASH, "Leave")).model
    assert (twice.variables, twice.parameters) == (once.variables, once.parameters)


def test_locals_and_declarations_never_capture_each_other():
    target = build("Q = 5\nk = Q", variables={"k": "int", "id": "int"})
    source = build(
        {"A(id: int)": "k = id\nQ += k\nline.remove(id=id)"},
        variables={
            "Q": "int",
            "line": {"type": "queue", "fields": [{"name": "id", "type": "int"}]},
        },
    )
    after = paste(target, copied(source)).model
    assert after.events[1].changes == "k2 = id2\nQ2 += k2\nline.remove(id=id2)"
    assert names(after.events[1].parameters) == ["id2"]
    assert not check(after).errors


def test_an_edge_alone_joins_the_events_of_its_names_or_is_left_out():
    fragment = extract(CARWASH, [Ref("edge", 4)])
    assert paste(CARWASH, fragment).model.edges[-1] == CARWASH.edge(4).replace(id=6)
    assert paste(BLANK, fragment).edges_left_out == 1


def test_a_data_file_is_still_found_from_another_folder(tmp_path):
    for folder, value in (("a", 7), ("b", 9)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "d.csv").write_text(f"{value}\n")
    model = build("x = d.next()", variables={"x": "real"})
    a, b = (
        model.replace(inputs=(Input(name="d", file="d.csv"),), folder=tmp_path / f) for f in "ab"
    )
    assert paste(a, copied(a)).model.inputs == a.inputs
    assert [(i.name, i.file) for i in paste(b, copied(a)).model.inputs] == [
        ("d", "d.csv"),
        ("d2", "../a/d.csv"),
    ]
    assert desktop_des.run(paste(BLANK, copied(a)).model).final == {"x": 7}


def test_notes_move_with_the_events_and_nothing_leaves_the_canvas():
    model = edits.add_note(CARWASH, "Hello", (0, 100))
    fragment = extract(model, [Ref("event", 1), Ref("note", 1)])
    after = paste(model, fragment, 1000 + 1050j).model
    assert (after.events[-1].position, after.notes[-1].position) == ((1000, 1000), (1000, 1100))
    assert paste(model, fragment, 5e6).model.events[-1].position[0] == CANVAS_REACH


@pytest.mark.parametrize("path", sorted(bundled.SAMPLES.glob("*.json")), ids=lambda p: p.stem)
def test_every_sample_is_sound_in_a_blank_model_and_in_another(path):
    sample = files.load(path)
    for target in (BLANK, CARWASH, sample):
        assert not check(paste(target, copied(sample)).model).errors


@st.composite
def counters(draw):
    """Small models that use the same few names for different things."""
    step, total, local, given = draw(st.permutations(["a", "a2", "a3", "b", "b2"]))[:4]
    first, second = draw(st.permutations(["E", "E2", "F"]))[:2]
    changes = f'{local} = {given} + count("{second}")\n{total} += {local} * {step}'
    return build(
        {first: "", f"{second}({given}: int)": changes},
        [
            edge(first, second, arguments=[step]),
            edge(second, second, condition=f"{total} < 300", delay=total, arguments=[local]),
        ],
        parameters={step: draw(st.integers(1, 2))},
        variables={total: f"int = {step}"},
    )


@settings(max_examples=60)
@given(counters(), counters())
def test_both_the_copy_and_its_host_run_as_they_did_apart(host, source):
    both = paste(host, copied(source)).model
    assert steps(both) == steps(host)
    from_copy = both.replace(run=both.run.replace(start=both.events[2].name))
    assert [(t, *rest) for t, _, *rest in steps(from_copy)] == [
        (t, *rest) for t, _, *rest in steps(source)
    ]
