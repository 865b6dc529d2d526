from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from desktop_des.model.records import Input


def read(user):
    user.wait_until(lambda: not user.find("input.data").busy)


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    event = QDropEvent(QPointF(500, 300), Qt.DropAction.CopyAction, data, *how)
    QApplication.sendEvent(user.window.windowHandle(), event)
    user.wait_until(lambda: user.model.inputs)
    read(user)


def test_a_dropped_file_is_settled_moved_located_and_embedded(user, window, tmp_path):
    (path := tmp_path / "wash times.csv").write_text("day;wait\n1;1.234\n2;2.500\n")
    drop(user, path)
    user.click_cell("input.data.preview", 0, 1)
    read(user)
    # The file is outside the model's folder, so its heading is not quoted.
    assert "row 2, column '…' could be 1.234 or 1234" in user.note("input.file")
    user.choose("input.data.decimal", "point: 1,234.5")
    (tmp_path / "models").mkdir()
    user.will_answer(tmp_path / "models" / "m.json")
    user.press("Ctrl+S")
    chosen = Input(name="wash_times", file="../wash times.csv", column="wait", decimal=".")
    assert user.model.inputs == (chosen,)
    path.rename(tmp_path / "moved.csv")
    window.document.check_again()
    assert "wash times.csv" in user.note("input.file")
    user.will_answer(tmp_path / "moved.csv")
    user.click("input.data.locate")
    user.settle()
    read(user)
    user.click("input.data.embed")
    assert user.model.inputs == (Input(name="wash_times", values=(1.234, 2.5)),)
    window.document.undo_stack.undo()
    assert user.model.inputs == (chosen.replace(file="../moved.csv"),)


def test_pasted_cells_are_embedded_once_a_column_is_chosen(user, window):
    user.click("input.add")
    user.type("gaps\n")
    QApplication.clipboard().setText("day\twait\n1\t2,5\n2\t4\n")
    user.click("input.data.paste")
    read(user)
    assert "Click a column to choose it." in user.find("input.data.summary").text()
    user.choose("input.data.column", "day")
    read(user)
    assert user.model.inputs == (Input(name="gaps", values=(1, 2)),)


def test_scenarios_come_from_a_file(user, window, tmp_path):
    (path := tmp_path / "plan.csv").write_text("Plan for May\nbays\n2\n5\n", "utf-16")
    buttons = window.findChildren(QAbstractButton)
    switch = next(b for b in buttons if b.text().replace("&", "") == "Experiment" and b.isVisible())
    QTest.mouseClick(switch, Qt.MouseButton.LeftButton)
    user.choose("experiment.design", "A table")
    user.will_answer(path)
    user.click("experiment.table.file")
    assert [(f.name, f.values) for f in user.model.experiment.factors] == [("bays", (2, 5))]


def test_embedding_keeps_an_input_repeating(user, window):
    user.click("input.add")
    user.type("gaps\n")
    repeating = user.model.inputs[0].replace(repeat=True)
    window.document.edit("Repeat", user.model.replace(inputs=(repeating,)))
    QApplication.clipboard().setText("2\n4\n")
    user.click("input.data.paste")
    read(user)
    assert user.model.inputs == (Input(name="gaps", values=(2, 4), repeat=True),)
