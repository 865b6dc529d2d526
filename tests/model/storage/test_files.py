import codecs
import errno
import json
import math
import os
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from desktop_des.model import records
from desktop_des.model.storage import files
from desktop_des.model.values import flatten, parameter_value, shape_of
from desktop_des.support import disk
from desktop_des.support.errors import ModelError
from desktop_des.support.json_text import format_json

VERSION_1 = Path(__file__).parent / "fixtures" / "version_1.json"
FROZEN_TEXT = VERSION_1.read_text(encoding="utf-8")
LATEST_TEXT = VERSION_1.with_name("version_2.json").read_text(encoding="utf-8")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")


def text_of(**parts):
    return json.dumps({"format": "desktop-des", "version": 1, "events": [], **parts})


def model_of(**parts):
    return files.loads(text_of(**parts))


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def places(value, path=()):
    """The path to every value within a JSON document."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*path, key)
            yield from places(item, (*path, key))


def test_a_version_1_file_keeps_its_meaning():
    model = files.load(VERSION_1)
    assert (model.name, model.time_unit, model.folder) == ("Café", "min", VERSION_1.parent)
    assert [p.value for p in model.parameters] == [2, True, math.inf, ((1, 0.5), (2, -0.25))]
    assert [source.column for source in model.inputs] == ["", "minutes", 2]
    assert [variable.tracked for variable in model.variables] == [True, True, False, True, True]
    assert [variable.initial for variable in model.variables] == ["tills", "0.5", "True", "", ""]
    assert [slot.type for slot in model.variables[3].fields] == ["real", "int"]
    assert [event.id for event in model.events] == [7, "door", 0]
    first, second = model.edges
    assert (first.source, first.target, first.kind) == ("Open", "Arrive", "schedule")
    assert (second.kind, second.all) == ("cancel", True)
    assert (model.start_name, model.run.stop_time, model.run.seed) == ("Open", "480", 12345)


def test_the_latest_file_uses_every_key():
    def given(value):
        if isinstance(value, tuple):
            return set().union(*map(given, value))
        if not isinstance(value, records.Record):
            return set()
        keys = value.model_fields_set
        return {(type(value), key) for key in keys} | given(tuple(getattr(value, k) for k in keys))

    known = {
        (record, key)
        for record in records.Record.__subclasses__()
        for key, field in record.model_fields.items()
        if not field.exclude
    }
    # The reader takes the version out, to choose migrations, before it makes the records.
    assert json.loads(LATEST_TEXT)["version"] == records.VERSION
    assert known - given(files.loads(LATEST_TEXT)) == {(records.Model, "version")}


@pytest.mark.parametrize("text", [FROZEN_TEXT, LATEST_TEXT], ids=["1", "2"])
def test_saving_a_file_of_each_version_loses_nothing(text):
    expected = json.loads(text) | {"version": records.VERSION}
    expected["variables"][2]["initial"] = "True"
    assert strict_json(files.dumps(files.loads(text))) == expected


def test_a_bare_file_takes_the_documented_defaults():
    model = model_of(events=[{"name": "First"}, {"name": "Second"}])
    run = model.run
    assert (model.start_name, run.seed, run.generator, run.ties) == ("First", 1, "sfc64", "fifo")
    assert json.loads(files.dumps(model)).keys() == {"format", "version", "events"}


BAD_FILES = [
    (" \n", "is empty"),
    ("[1, 2]", 'needs "format": "desktop-des"'),
    ('{"format": "desktop-des",\n "version": 1 "events": []}', "line 2, column 15"),
    (FROZEN_TEXT[:400], "cut off"),
    ('{"events": [1, 2,]}', "Remove the comma"),
    ('{"events": [],\n}', "Remove the comma"),
    ('{"events": [] // none yet\n}', "JSON has no comments"),
    (f"```json\n{text_of()}\n```", "Remove the lines of ```"),
    ("[" * 100_000, "nested too deeply"),
    ('{"version": ' + "9" * 5000 + "}", "enormous number"),
    ('{"name": "a", "name": "b"}', "'name' is given twice"),
    ('{"format": "desktop-des", "version": 1}', "'events' is missing"),
    (text_of(version=3), "newer Desktop DES"),
    (text_of(version=True), 'needs "version": 2, not true'),
    (text_of(version="1"), 'needs "version": 2, not "1"'),
    (text_of(folder="/elsewhere"), "'folder' is not a known key"),
    (text_of(evnts=[]), "Did you mean 'events'?"),
    (text_of(run={"stoptime": 1}), "'stoptime' in run is not a known key. Did you mean 'stop_t"),
    (text_of(edges=[{"source": "A", "to": "B"}]), "'from' is missing in edges[0]"),
    (text_of(events={}), "events must be a list"),
    (text_of(events=["Run"]), "events[0] must be an object"),
    (text_of(events=[{"name": 3}]), "events[0].name must be text in quotes, not 3"),
    (text_of(events=[{"name": None}]), "must be text in quotes, not null"),
    (text_of(events=[{"name": "\ud800"}]), "broken character"),
    (text_of(events=[{"name": "A", "\ud800": 1}]), "broken character"),
    (text_of(events=[{"name": "A", "position": [1]}]), "('A').position must be two numbers"),
    (text_of(events=[{"name": "A", "position": [1, 2, 3]}]), "position must be two numbers"),
    (text_of(events=[{"name": "A", "position": [0, 1e9]}]), "position[1] must be less than"),
    (text_of(events=[{"name": "A", "colour": "red"}]), "must be a colour such as"),
    (text_of(events=[{"name": "A", "changes": ["x = 1"]}]), "an expression in quotes"),
    (text_of(events=[{"name": "A", "id": 1.5}]), "id must be a whole number or a text"),
    (text_of(events=[{"name": "A", "id": 4}, {"name": "B", "id": 4}]), "the id 4 twice"),
    (text_of(variables=[{"name": "x", "type": 3}]), "('x').type must be text"),
    (text_of(parameters=[{"name": "p", "value": "3"}]), "must be a number"),
    (text_of(parameters=[{"name": "p", "value": math.nan}]), "must be a number"),
    (text_of(parameters=[{"name": "p", "value": [[1], 2]}]), "rectangular"),
    (text_of(parameters=[{"name": "p", "value": []}]), "empty list"),
    (text_of(parameters=[{"name": "p", "value": 2**63}]), "64-bit"),
    (text_of(inputs=[{"name": "x", "values": [1, True]}]), "values[1] must be a number, not true"),
    (text_of(inputs=[{"name": "x", "column": 0}]), "column must be a heading in quotes, or"),
    (text_of(run={"seed": -1}), "run.seed must be greater than or equal to 0, not -1"),
]


@pytest.mark.parametrize(("text", "advice"), BAD_FILES, ids=range(len(BAD_FILES)))
def test_a_bad_file_is_named_with_what_to_mend(text, advice):
    with pytest.raises(ModelError, match=rf"^shop\.json.*{re.escape(advice)}"):
        files.loads(text, "shop.json")


@pytest.mark.parametrize(
    "wrong", [None, True, -1, 10**400, "\ud800", [], [[]], {"x": 1}], ids=range(8)
)
def test_any_value_in_any_place_either_loads_and_saves_or_is_explained(wrong):
    for *parents, last in places(json.loads(FROZEN_TEXT)):
        holder = document = json.loads(FROZEN_TEXT)
        for step in parents:
            holder = holder[step]
        holder[last] = wrong
        try:
            model = files.from_document(document)
        except ModelError as error:
            message = str(error).encode().decode()
        else:
            assert files.loads(files.dumps(model).encode().decode()) == model
            continue
        assert not re.search("Input should|Tuple should|validation|unable to parse", message)


def test_a_flood_of_mistakes_gives_a_short_message():
    with pytest.raises(ModelError) as caught:
        model_of(events=[{}] * 500)
    assert len(str(caught.value).splitlines()) == 10


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_any_unicode_encoding_and_line_ending_reads_alike(tmp_path, encoding, newline):
    path = tmp_path / "model.json"
    path.write_bytes(FROZEN_TEXT.replace("\n", newline).encode(encoding))
    assert files.load(path).replace(folder=None) == files.loads(FROZEN_TEXT)


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (FROZEN_TEXT.encode("cp1252"), "line 3: this is not UTF-8"),
        (codecs.BOM_UTF8 + b"{\n\n\xe9", "line 3: this is not UTF-8"),
        (FROZEN_TEXT.replace("\n", "\r").encode("mac-roman"), "line 3: this is not UTF-8"),
        ("{\n\u010a}".encode("utf-16")[:-1], "line 2: this is not UTF-16"),
    ],
    ids=["Windows", "marked", "old Mac", "cut off"],
)
def test_undecodable_text_is_located(data, advice):
    with pytest.raises(ModelError, match=advice):
        disk.decode(data, "shop.json")


def test_unreadable_paths_are_explained(tmp_path):
    with pytest.raises(ModelError, match="There is no file"):
        files.load(tmp_path / "absent.json")
    with pytest.raises(ModelError, match="is not a file"):
        files.load(tmp_path)


def test_the_size_limit_is_exact(tmp_path):
    path = tmp_path / "large"
    path.write_bytes(bytes(1 << 20))
    assert len(disk.read_bytes(path, 1 << 20)) == 1 << 20
    path.write_bytes(bytes((1 << 20) + 1))
    with pytest.raises(ModelError, match="limit of 1 MB"):
        disk.read_bytes(path, 1 << 20)


@pytest.fixture
def old_file(tmp_path):
    path = tmp_path / "my model.json"
    path.write_text("old")
    return path


def contents(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_and_no_litter(old_file, monkeypatch, step):
    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, step, disk_full)
    with pytest.raises(ModelError, match=r"Cannot write .*No space left"):
        files.save(model_of(), old_file)
    assert contents(old_file.parent) == {old_file.name: "old"}


def test_an_interrupted_save_leaves_the_old_file(old_file):
    def write_half():
        with disk.replacing(old_file) as file:
            file.write(b"half")
            file.flush()
            assert old_file.read_text() == "old"
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert contents(old_file.parent) == {old_file.name: "old"}


@pytest.mark.parametrize("name", ["", "absent/model.json"])
def test_saving_where_no_file_can_be_is_explained(tmp_path, name):
    with pytest.raises(ModelError, match="Choose another name or folder"):
        files.save(model_of(), tmp_path / name)
    assert contents(tmp_path) == {}


@posix_only
def test_saving_follows_a_link_and_keeps_the_mode(old_file):
    old_file.chmod(0o640)
    link = old_file.with_name("link.json")
    link.symlink_to(old_file)
    files.save(model_of(name="new"), link)
    assert link.is_symlink()
    assert files.load(old_file).name == "new"
    assert old_file.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("given_ids", "expected"),
    [
        ([None, None, None], [1, 2, 3]),
        ([None, 1, None], [2, 1, 3]),
        ([9, None, "x", None], [9, 2, "x", 4]),
        ([0, None, "0"], [0, 2, "0"]),
    ],
)
def test_missing_ids_come_from_list_order_and_are_then_saved(given_ids, expected):
    ids = [{} if id is None else {"id": id} for id in given_ids]
    model = model_of(
        events=[{"name": "A", **id} for id in ids],
        edges=[{"from": "A", "to": "A", **id} for id in ids],
    )
    saved = json.loads(files.dumps(model))
    assert [event["id"] for event in saved["events"]] == expected
    assert [edge["id"] for edge in saved["edges"]] == expected


@pytest.mark.parametrize("text", ["480", "-0.0", "1.50", "007", "1e3", "1e+16", "1e999", "²", "1 "])
def test_an_expression_comes_back_as_typed(text):
    assert files.loads(files.dumps(model_of(run={"stop_time": text}))).run.stop_time == text


def test_numpy_values_become_plain_ones_in_row_order():
    array = np.arange(24).reshape(2, 3, 4)
    value = parameter_value(array)
    assert shape_of(value) == array.shape
    assert flatten(value) == list(range(24))
    assert {type(number) for number in flatten(value)} == {int}


def test_short_values_stay_on_a_line_and_long_ones_spread():
    long = "x" * 90
    assert format_json({"a": [{"b": [1, -math.inf]}], "c": [{"d": long}]}).splitlines() == [
        "{",
        '  "a": [{"b": [1, -1e999]}],',
        '  "c": [',
        "    {",
        f'      "d": "{long}"',
        "    }",
        "  ]",
        "}",
    ]


def few(items):
    return st.lists(items, max_size=3)


def record(required, **optional):
    return st.fixed_dictionaries(required, optional={"description": texts, **optional})


def choice(literal):
    return st.sampled_from(literal.__args__)


texts = st.text(max_size=8) | st.sampled_from(["\r\n", '"\\', "\u2028", "\ufeff", "x" * 90])
finite = st.floats(allow_nan=False, allow_infinity=False)
scalars = st.booleans() | st.integers(-(2**63), 2**63 - 1) | st.floats(allow_nan=False)
expressions = texts | scalars | scalars.map(str) | st.none()
tables = st.lists(st.lists(scalars, min_size=2, max_size=2), min_size=1, max_size=3)
coordinates = st.floats(-1e6, 1e6)
drawn = {
    "label_offset": st.tuples(coordinates, coordinates),
    "colour": st.sampled_from(["", "#0072b2"]),
}
named = {"name": texts}
slots = few(record(named, type=st.sampled_from(["int", "real", "bool", "entity"]) | texts))
variables = record(
    {**named, "type": st.sampled_from(["int", "real", "bool", "queue", "tally"]) | texts},
    shape=few(expressions),
    initial=expressions,
    track=st.booleans(),
    fields=slots,
    order=choice(records.QueueOrder),
    by=texts,
)
events = record(
    named, parameters=slots, changes=expressions, position=drawn["label_offset"], **drawn
)
edges = record(
    {"from": texts, "to": texts},
    kind=st.sampled_from(["schedule", "cancel"]),
    arguments=few(expressions),
    all=st.booleans(),
    bend=coordinates,
    **dict.fromkeys(["condition", "delay", "priority"], expressions),
    **drawn,
)
runs = record(
    {},
    start=texts,
    seed=st.integers(min_value=0),
    generator=choice(records.Generator),
    ties=choice(records.Ties),
    event_list=choice(records.EventList),
    negative_delay=st.sampled_from(["error", "zero"]),
    watch=few(expressions),
    trace_events=few(texts),
    exogenous=few(record({"time": expressions, "event": texts}, arguments=few(expressions))),
    **dict.fromkeys(["stop_time", "stop_when", "warm_up", "resolution", "time_step"], expressions),
)


@st.composite
def with_some_ids(draw, items):
    ids = draw(st.lists(st.integers(-1, 4) | texts, unique=True, max_size=3))
    listed = draw(few(items))
    for item, id in zip(reversed(listed), ids, strict=False):
        item["id"] = id
    return listed


documents = record(
    {"events": with_some_ids(events), "edges": with_some_ids(edges), "run": runs},
    name=texts,
    time_unit=texts,
    parameters=few(record({**named, "value": scalars | tables})),
    inputs=few(
        record(named, values=few(finite), file=texts, sheet=texts, column=texts | st.integers(1))
    ),
    variables=few(variables),
    outputs=few(record({**named, "value": expressions})),
    plots=few(record({"series": few(expressions)})),
)


@settings(max_examples=100)
@given(documents)
def test_any_model_survives_saving_and_saves_again_byte_for_byte(tmp_path_factory, document):
    model = files.from_document({"format": "desktop-des", "version": 1, **document})
    path = tmp_path_factory.getbasetemp() / "round trip.json"
    files.save(model, path)
    first = path.read_bytes()
    reopened = files.load(path)
    # repr tells 1 from 1.0 from True, which == does not.
    assert repr(reopened.replace(folder=None)) == repr(model)
    files.save(reopened, path)
    assert path.read_bytes() == first
    assert strict_json(first)["format"] == "desktop-des"
