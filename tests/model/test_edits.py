import pytest
from hypothesis import given
from hypothesis import strategies as st

from desktop_des.model import edits
from desktop_des.model.meaning import same_meaning
from desktop_des.model.records import Input, Model
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.model.storage.relocation import relocated
from desktop_des.support.errors import ModelError


@pytest.fixture
def model():
    return Model(
        events=[{"name": "Run"}, {"name": "Enter"}, {"name": "Leave", "id": "exit"}],
        edges=[
            {"from": "Run", "to": "Enter"},
            {"from": "Enter", "to": "Enter"},
            {"from": "Enter", "to": "Leave"},
            {"from": "Run", "to": "Leave"},
        ],
        run={
            "start": "Enter",
            "trace_events": ["Enter", "Leave"],
            "exogenous": [{"time": 1, "event": "Enter"}, {"time": 2, "event": "Leave"}],
        },
    )


def ends(model):
    return {edge.id: f"{edge.source}>{edge.target}" for edge in model.edges}


def mentions(run):
    return run.start, run.trace_events, [entry.event for entry in run.exogenous]


def test_new_events_get_unused_names_and_ids(model):
    grown = edits.add_event(edits.add_event(model, "Run", position=(3, 4)), "Run")
    assert grown.events[:3] == model.events
    added = [(event.id, event.name, event.position) for event in grown.events[3:]]
    assert added == [(3, "Run2", (3, 4)), (4, "Run3", None)]


def test_a_parallel_edge_goes_last(model):
    grown = edits.add_edge(model, "Run", "Enter", delay="2")
    assert list(ends(grown).items()) == [*ends(model).items(), (5, "Run>Enter")]
    assert grown.edge(5).delay == "2"


def test_a_change_touches_only_its_target(model):
    changed = edits.change_edge(edits.change_event(model, "exit", changes="x = 1"), 2, delay="3")
    assert [event.changes for event in changed.events] == ["", "", "x = 1"]
    assert [edge.delay for edge in changed.edges] == ["", "3", "", ""]
    assert changed.events[0] is model.events[0]
    assert model.event("exit").changes == ""


def test_relabelling_follows_the_event_into_edges_and_run_settings(model):
    renamed = edits.relabel_event(model, 2, "In")
    assert renamed.event(2).name == "In"
    assert ends(renamed) == {1: "Run>In", 2: "In>In", 3: "In>Leave", 4: "Run>Leave"}
    assert mentions(renamed.run) == ("In", ("In", "Leave"), ["In", "Leave"])
    assert edits.relabel_event(renamed, 2, "Enter") == model


@pytest.mark.parametrize(("name", "advice"), [(" ", "needs a name"), ("Run", "already an event")])
def test_a_blank_or_taken_name_is_refused(model, name, advice):
    with pytest.raises(ModelError, match=advice):
        edits.relabel_event(model, 2, name)


def test_deleting_an_event_takes_its_edges_and_mentions(model):
    left = edits.delete(model, {Ref("event", 2)})
    assert [event.id for event in left.events] == [1, "exit"]
    assert ends(left) == {4: "Run>Leave"}
    assert mentions(left.run) == ("", ("Leave",), ["Leave"])


def test_deleting_an_edge_spares_the_event_with_the_same_id(model):
    left = edits.delete(model, {Ref("edge", 2)})
    assert (left.events, left.run, list(ends(left))) == (model.events, model.run, [1, 3, 4])


ACTIONS = st.sampled_from(["add", "connect", "connect", "relabel", "delete"])


@given(st.lists(st.tuples(ACTIONS, st.integers(0, 9), st.integers(0, 9)), max_size=25))
def test_any_edits_leave_the_graph_that_a_plain_table_of_ids_predicts(steps):
    model, links = Model(events=()), []
    for number, (action, first, second) in enumerate(steps):
        if action == "add" or not model.events:
            model = edits.add_event(model)
            continue
        one, other = (model.events[place % len(model.events)] for place in (first, second))
        if action == "connect":
            model = edits.add_edge(model, one.name, other.name)
            links.append((one.id, other.id))
        elif action == "relabel":
            model = edits.relabel_event(model, one.id, f"Step {number}")
        else:
            model = edits.delete(model, {Ref("event", one.id)})
            links = [link for link in links if one.id not in link]
    ids = {event.name: event.id for event in model.events}
    assert len(ids) == len(model.events)
    assert [(ids[edge.source], ids[edge.target]) for edge in model.edges] == links
    assert files.loads(files.dumps(model)) == model


def test_a_model_means_the_same_from_another_folder_only_if_its_files_are_the_same(tmp_path):
    model = Model(events=(), inputs=(Input(name="x", file="x.csv"),), folder=tmp_path / "a")
    assert same_meaning(model, relocated(model, tmp_path / "b"))
    assert not same_meaning(model, model.replace(folder=tmp_path / "b"))
