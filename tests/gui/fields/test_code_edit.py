"""Boxes of text grow to show what they hold."""

from PySide6.QtWidgets import QApplication

from desktop_des.model.storage import files
from tests.helpers import build


def test_text_that_wraps_as_its_tab_is_first_shown_is_not_clipped(user, tmp_path):
    files.save(build("").replace(description="Several words. " * 8), tmp_path / "model.json")
    user.start(tmp_path / "model.json")
    user.click_tab("About")
    for _ in range(10):
        QApplication.processEvents()
    box = user.find("model.description")
    assert box.height() > 3 * box.fontMetrics().height()
    assert box.visibleRegion().boundingRect().height() == box.height()
