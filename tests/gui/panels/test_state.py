"""Text that does not belong to a column must not push the columns out of sight."""

import pytest

import desktop_des
from desktop_des.support import bundled
from tests.helpers import build, edge, queue


@pytest.mark.parametrize("sample", ["machine_centre", "mmk"])
def test_notices_and_outputs_leave_room_for_the_statistics(user, sample):
    user.start(bundled.SAMPLES / f"{sample}.json")
    user.press("F10")
    user.wait_for_run()
    table = user.find("state.table")
    assert user.table("state.table")[0][0].startswith("Warming up")
    assert table.horizontalHeader().length() <= table.viewport().width()


def test_an_entity_in_a_queue_opens_to_show_its_attributes(user, tmp_path):
    model = build(
        {"Run": "patient = new_entity()\nline.put(patient)", "Treat(patient: entity)": ""},
        [edge("Run", "Treat", delay=1)],
        kinds={"Grade": "urgent minor"},
        attributes={"grade": "Grade = minor", "age": "int = 71"},
        variables={"line": queue("patient: entity")},
    )
    desktop_des.save(model, tmp_path / "model.json")
    user.start(tmp_path / "model.json")
    user.press("F10")
    user.wait_for_run()
    assert "patient 1, minor" in " ".join(user.table("pending.table")[0])
    for label in ("line", "patient 1, minor"):
        rows = user.table("state.table")
        user.click_cell("state.table", next(n for n, row in enumerate(rows) if label in row[0]))
        user.wait_for_run()
    assert ["age", "71"] in [" ".join(row).split() for row in user.table("state.table")]
