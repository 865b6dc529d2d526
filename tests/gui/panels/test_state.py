"""Text that does not belong to a column must not push the columns out of sight."""

import pytest

from desktop_des.support import bundled


@pytest.mark.parametrize("sample", ["machine_centre", "mmk"])
def test_notices_and_outputs_leave_room_for_the_statistics(user, sample):
    user.start(bundled.SAMPLES / f"{sample}.json")
    user.press("F10")
    user.wait_for_run()
    table = user.find("state.table")
    assert user.table("state.table")[0][0].startswith("Warming up")
    assert table.horizontalHeader().length() <= table.viewport().width()
