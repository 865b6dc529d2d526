import json
from pathlib import Path

import platformdirs
import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from desktop_des.model.records import Event, Input, Model
from desktop_des.model.storage import files
from desktop_des.support import bundled


def rename_model(user, name):
    user.click_tab("About")
    user.fill("model.name", name)


def test_the_first_start_is_an_untitled_carwash(user, window):
    assert (user.model.name, window.document.path) == ("Carwash", None)
    assert not window.isWindowModified()
    assert window.canvas.width() > window.width() / 2


def test_save_a_new_save_asks_for_a_name_and_leaves_a_alone(user, window, tmp_path):
    user.will_answer(tmp_path / "a", tmp_path / "b.json")
    user.press("Ctrl+S")
    saved = (tmp_path / "a.json").read_bytes()
    user.press("Ctrl+N", "Ctrl+S")
    assert user.dialogs == ["Save the model as"] * 2
    assert (tmp_path / "a.json").read_bytes() == saved
    assert files.load(tmp_path / "a.json").name == "Carwash"
    assert files.load(tmp_path / "b.json").events == ()
    assert len(user.windows.open) == 2


def test_a_cut_off_file_is_explained_and_the_open_model_stays(user, window, tmp_path):
    (tmp_path / "cut.json").write_text('{\n"format": "desktop-des",\n"events": [')
    user.will_answer(tmp_path / "cut.json", "Ok")
    user.press("Ctrl+O")
    assert "line 3, column 12" in user.dialogs[-1]
    assert user.windows.open == [window]
    assert user.model.name == "Carwash"


def test_starting_with_a_missing_file_says_so(user, tmp_path):
    user.will_answer("Ok")
    window = user.start(tmp_path / "gone.json")
    assert "gone.json" in user.dialogs[0]
    assert window.document.path is None


def test_only_an_untouched_window_is_replaced(user, window):
    window.setGeometry(20, 40, 760, 700)
    user.press("Ctrl+N")
    assert [len(each.document.model.events) for each in user.windows.open] == [0]
    assert user.window.size().toTuple() == (760, 700)
    rename_model(user, "Mine")
    user.press("Ctrl+N")
    assert [each.document.model.name for each in user.windows.open] == ["Mine", ""]


def test_a_sample_opens_as_a_copy(user, window):
    user.press("Ctrl+N")
    samples = user.window.findChild(QMenu, "file.samples")
    samples.aboutToShow.emit()
    assert len(samples.actions()) == len(list(bundled.SAMPLES.glob("*.json")))
    action = samples.findChild(QAction, "sample.carwash")
    assert action.text().startswith("Carwash — Cars")
    action.trigger()
    assert (user.model.name, user.window.document.path) == ("Carwash", None)


def test_laying_out_is_not_unsaved_work_and_a_file_opens_once(user, tmp_path):
    files.save(Model(events=(Event(name="Run"),)), tmp_path / "bare.json")
    window = user.start(tmp_path / "bare.json")
    assert user.model.events[0].position is not None
    assert not window.document.modified
    user.will_answer(tmp_path / "bare.json")
    user.press("Ctrl+O")
    assert user.windows.open == [window]


@pytest.mark.parametrize("keys", ["Ctrl+W", "Ctrl+Q"])
def test_unsaved_work_is_kept_unless_given_up(user, window, tmp_path, keys):
    rename_model(user, "Mine")
    for answers in (["Cancel"], ["Save", "Cancel"]):
        user.will_answer(*answers)
        user.press(keys)
        assert user.windows.open == [window]
    user.will_answer("Save", tmp_path / "mine.json")
    user.press(keys)
    assert not user.windows.open
    assert files.load(tmp_path / "mine.json").name == "Mine"


def test_a_failed_save_keeps_the_window_and_the_edits(user, tmp_path):
    path = tmp_path / "stick" / "m.json"
    path.parent.mkdir()
    files.save(Model(events=()), path)
    window = user.start(path)
    rename_model(user, "Mine")
    path.unlink()
    path.parent.rmdir()
    user.will_answer("Save", "Ok")
    user.press("Ctrl+W")
    assert "not saved" in user.dialogs[-1]
    assert user.windows.open == [window]
    assert (user.model.name, window.document.modified) == ("Mine", True)


def test_saving_takes_in_an_open_cell(user, window, tmp_path):
    user.press("Ctrl+Shift+P")
    user.type("rate\t2.5")
    user.will_answer(tmp_path / "m.json")
    user.press("Ctrl+S")
    saved = json.loads((tmp_path / "m.json").read_text())
    assert saved["parameters"][-1] == {"name": "rate", "value": 2.5}
    assert not window.isWindowModified()
    assert window.statusBar().currentMessage() == "Saved m.json."


def test_closing_asks_about_an_entry_that_was_refused(user, window):
    user.click_cell("parameter.table", 0)
    user.fill("parameter.value", "[1, 2")
    assert not window.document.modified
    user.will_answer("Cancel")
    user.press("Ctrl+W")
    assert user.find("parameter.value").toPlainText() == "[1, 2"


def test_data_files_stay_in_reach_after_save_as_and_undo(user, tmp_path):
    for folder in ("old", "new"):
        (tmp_path / folder).mkdir()
    (tmp_path / "old" / "gaps.csv").write_text("1\n2\n")
    model = Model(events=(Event(name="Run"),), inputs=(Input(name="gaps", file="gaps.csv"),))
    files.save(model, tmp_path / "old" / "m.json")
    window = user.start(tmp_path / "old" / "m.json")
    rename_model(user, "Mine")
    user.will_answer(tmp_path / "new" / "m.json")
    user.press("Ctrl+Shift+S")
    assert files.load(tmp_path / "new" / "m.json").inputs[0].file == "../old/gaps.csv"
    for name in ("Mine", ""):
        assert (user.model.name, user.model.folder) == (name, tmp_path / "new")
        assert user.model.inputs[0].file == "../old/gaps.csv"
        assert not [found for found in window.document.diagnostics if found.severity == "error"]
        user.press("Ctrl+Z")


def test_saving_a_copy_never_begins_among_the_samples(user, window, tmp_path):
    user.will_answer(bundled.SAMPLES / "mmk.json")
    user.press("Ctrl+O", "Ctrl+N")
    user.will_answer(tmp_path / "mine.json", "Cancel")
    user.press("Ctrl+S", "Ctrl+N", "Ctrl+S")
    assert user.folders[1] in (Path.home(), platformdirs.user_documents_path())
    assert user.folders[2] == tmp_path
