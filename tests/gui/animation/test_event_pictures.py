import os
import random
from contextlib import suppress

import pytest
from PySide6.QtGui import QColor, QImage

from desktop_des.gui.animation.event_pictures import MOST_BYTES, picture_at
from desktop_des.language.editing import fragments
from desktop_des.model.records import Event, Model, Pictures
from desktop_des.model.refs import Ref
from desktop_des.model.storage.relocation import relocated
from desktop_des.support.errors import ModelError
from desktop_des.support.network_paths import is_remote


def saved(path, width=8):
    image = QImage(width, 8, QImage.Format.Format_RGB32)
    image.fill(QColor("red"))
    assert image.save(str(path))
    return path


@pytest.mark.parametrize("name", ["a.png", "é b.jpg"])
def test_png_and_jpeg_are_read(qapp, tmp_path, name):
    saved(tmp_path / name)
    assert picture_at(tmp_path, name).pixelColor(4, 4).red() > 250


def test_anything_else_is_refused_with_a_reason(qapp, tmp_path):
    saved(tmp_path / "wide.png", 5000)
    (tmp_path / "drawing.png").write_text('<svg><image href="wide.png"/></svg>')
    (tmp_path / "cut.png").write_bytes(saved(tmp_path / "a.png").read_bytes()[:40])
    (tmp_path / "big.png").write_bytes(bytes(MOST_BYTES + 1))
    reasons = {"wide.png": "4096 pixels", "drawing.png": "not a PNG", "cut.png": "damaged"}
    reasons |= {"big.png": "8 MB", "gone.png": "no picture", "a\0": "no picture", ".": "not a file"}
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe.png")
        reasons["pipe.png"] = "not a file"
    for name, reason in reasons.items():
        with pytest.raises(ModelError, match=reason):
            picture_at(tmp_path, name)


@pytest.mark.qt_log_ignore("libpng", "JPEG", extend=True)
def test_a_damaged_file_gives_a_picture_or_a_message(qapp, tmp_path):
    rng, whole = random.Random(1), saved(tmp_path / "a.png").read_bytes()
    for number in range(50):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        (tmp_path / f"{number}.png").write_bytes(data)
        with suppress(ModelError):
            assert not picture_at(tmp_path, f"{number}.png").isNull()


def test_network_paths_are_told_from_their_text(tmp_path):
    remote = ["//h/a.png", r"\\h\a.png", r"/\h/a", r"\??\UNC\h\a", "smb://h/a", "/x/../net/h/a"]
    assert all(map(is_remote, remote))
    assert not any(map(is_remote, ["a.png", "../net/a.png", "C:/a.png", "/art/a.png"]))
    # With two slashes this would still be a local file on Linux.
    with pytest.raises(ModelError, match="network"):
        picture_at(tmp_path, f"/{saved(tmp_path / 'a.png')}")


def test_paths_stay_right_in_another_folder(tmp_path):
    event = Event(name="Run", pictures=Pictures(idle="art/a.png"))
    model, expected = Model(events=(event,), folder=tmp_path), Pictures(idle="../art/a.png")
    assert relocated(model, tmp_path / "new").events[0].pictures == expected
    copied = fragments.extract(model, [Ref("event", 1)])
    pasted = fragments.paste(Model(events=(), folder=tmp_path / "new"), copied)
    assert pasted.model.events[0].pictures == expected
