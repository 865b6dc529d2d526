import pytest
from PySide6.QtGui import QAction

from desktop_des.gui.files.recent import recent_files
from desktop_des.model.storage import files
from tests.gui.shell.test_windows import drop
from tests.sigma_shop import SHOP


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "shop.mod").write_text(SHOP)
    return tmp_path / "shop.mod"


def test_a_sigma_model_opens_as_unsaved_work_with_its_report(user, window, shop):
    user.will_answer(shop)
    user.press("Ctrl+O")
    window, report = user.window, user.find("import.report")
    assert (window.document.path, window.isWindowModified()) == (None, True)
    assert (window.file_menu.suggested_path, recent_files()) == (shop.with_suffix(".json"), [shop])
    assert "Line 8: The run ends" in report.toPlainText()
    user.qtbot.waitUntil(lambda: not report.viewport().visibleRegion().isEmpty())
    user.find("import.dock").close()
    user.press("Ctrl+2")
    window.findChild(QAction, "file.import_report").trigger()
    user.qtbot.waitUntil(lambda: not report.viewport().visibleRegion().isEmpty())


def test_saving_cannot_replace_the_original(user, shop):
    user.start(shop)
    user.will_answer(shop, "Yes", "Ok", "shop.json")
    user.press("Ctrl+S", "Ctrl+S")
    assert "never overwritten" in user.dialogs[2]
    assert (shop.read_text(), files.load(shop.with_suffix(".json")).name) == (SHOP, "Shop")


@pytest.mark.parametrize("name", ["SHOP.BAK", "shop", "shop.txt"])
def test_a_dropped_model_is_known_by_its_content(user, window, shop, name):
    drop(window, window.canvas, shop.rename(shop.with_name(name)))
    assert (user.model.name, user.model.inputs) == ("Shop", ())


def test_a_dropped_batch_becomes_the_table_in_one_undo_step(user, shop):
    window, batch = user.start(shop), shop.with_suffix(".exp")
    before = user.model
    batch.write_text("a n 7\n")
    drop(window, window.canvas, batch)
    assert "shop.exp, line 1" in user.note("experiment.table.file")
    assert user.model == before
    batch.write_text("a n 7 50 1 3 4\nb n 8 50 1 5 2\n")
    drop(window, window.workspaces, batch)
    report = user.find("experiment.table.report")
    assert user.find("experiment.table").toPlainText().split()[2:] == ["3", "4.0", "5", "2.0"]
    assert (report.isVisible(), user.note("experiment.table.file")) == (True, "")
    assert "Lines 1, 2: Differing seeds" in report.text()
    window.document.undo_stack.undo()
    assert (user.model, report.isVisible()) == (before, False)
