import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QColor, QImage, QPalette

from desktop_des.cli.app import main
from desktop_des.gui.canvas.export import picture_of, svg_of
from desktop_des.model import edits
from desktop_des.model.records import Model
from desktop_des.model.storage import files
from desktop_des.support import bundled

PATH = bundled.SAMPLES / "carwash.json"
CARWASH = files.load(PATH)


def texts(svg):
    return {node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")}


def test_the_menu_exports_the_graph_without_the_selection(user, window, tmp_path):
    user.press("Ctrl+A")
    user.will_answer(tmp_path / "graph")
    window.export_menu.popup(window.pos())
    user.choose_from_menu("SVG drawing…")
    assert window.export_menu.menuAction() in window.file_menu.actions()
    svg = (tmp_path / "graph.svg").read_bytes()
    assert {"Run", "Enter", "Start", "Leave", "uniform(3, 8)"} <= texts(svg)
    assert svg == svg_of(CARWASH)


def test_a_picture_is_tight_and_white_even_in_the_dark(styled_app):
    light, palette = picture_of(CARWASH, ".png"), styled_app.palette()
    styled_app.setPalette(QPalette(QColor("black")))
    try:
        assert picture_of(CARWASH, ".png") == light
    finally:
        styled_app.setPalette(palette)
    image = QImage.fromData(light)

    def inked(x):
        return any(image.pixelColor(x, y) != QColor("white") for y in range(image.height()))

    assert [inked(x) for x in (0, 40, image.width() - 60, image.width() - 1)] == [0, 1, 1, 0]


def test_markup_and_control_characters_stay_text(styled_app):
    model = edits.change_event(CARWASH, 2, changes="<script>&\x01").replace(name="</title>\x02")
    assert "<b>Note</b>" in texts(svg_of(edits.add_note(model, "<b>Note</b>", (0, 120))))
    assert any(text.startswith("<script>&") for text in texts(svg_of(model)))


def test_an_enormous_graph_gives_a_bounded_picture(styled_app):
    model = edits.change_event(CARWASH.replace(edges=()), 4, position=(1e6, 1e4))
    assert QImage.fromData(picture_of(model, ".png")).width() <= 12_000


def test_the_command_needs_no_display(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    command = [sys.executable, "-m", "desktop_des", "export", PATH, "-o", tmp_path / "g.PDF"]
    subprocess.run(command, env=environment, check=True)
    pdf = (tmp_path / "g.PDF").read_bytes()
    assert pdf.startswith(b"%PDF")
    assert b"/FontDescriptor" in pdf
    assert b"/Subtype /Image" not in pdf


@pytest.mark.parametrize(
    ("model", "out", "message"),
    [
        (CARWASH, "model.svg", "is the model or its data"),
        (CARWASH, "old.bmp", ".svg, .png or .pdf"),
        (CARWASH, "nowhere/old.png", "Cannot write"),
        (Model(events=()), "old.png", "nothing to draw"),
    ],
)
def test_an_error_leaves_every_file_alone(styled_app, tmp_path, capsys, model, out, message):
    files.save(model, tmp_path / "model.svg")
    (tmp_path / "old.png").write_text("old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(SystemExit, match="2"):
        main(["export", str(tmp_path / "model.svg"), "-o", str(tmp_path / out)])
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
