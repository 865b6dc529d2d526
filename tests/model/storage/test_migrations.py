import json

import pytest

from desktop_des.model import records
from desktop_des.model.storage import files


def test_every_older_version_has_a_migration():
    assert set(files.MIGRATIONS) == set(range(1, records.VERSION))
    assert records.Model(events=()).version == records.VERSION


@pytest.mark.parametrize(("version", "name"), [(1, "a12"), (2, "a2"), (3, "a")])
def test_a_file_goes_through_each_migration_from_its_own_version(version, name, monkeypatch):
    steps = {n: lambda old, n=n: {**old, "name": f"{old['name']}{n}"} for n in (1, 2)}
    monkeypatch.setattr(files, "MIGRATIONS", steps)
    monkeypatch.setattr(files, "VERSION", 3)
    text = json.dumps({"format": "desktop-des", "version": version, "name": "a", "events": []})
    saved = json.loads(files.dumps(files.loads(text)))
    assert (saved["version"], saved["name"]) == (3, name)


@pytest.mark.parametrize(("version", "response"), [(1, "first[0,0].mean"), (2, "")])
def test_a_version_1_target_stays_with_the_response_that_came_first_then(version, response):
    document = {
        "format": "desktop-des",
        "version": version,
        "variables": [
            {"name": "spare", "type": "int", "track": False},
            {"name": "first", "type": "tally", "shape": [2, 2]},
            {"name": "traced", "type": "int"},
        ],
        "events": [{"name": "Run"}],
        "run": {"watch": ["traced"]},
        "experiment": {"target": 0},
    }
    assert files.from_document(document).experiment.response == response
