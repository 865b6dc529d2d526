import json
import os
import re
import shutil
import signal
from pathlib import Path

import pytest

import desktop_des
from tests.released.promises import TOLERANCE, differences

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def among_the_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / "inputs", tmp_path / "work"))
    monkeypatch.setenv("DESKTOP_DES_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture
def ctrl_c():
    """Gives a function that presses it. A job in the background would ignore that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def pinned(request):
    """Holds a result to the `promised` part of what the release gave in the same test."""
    name = re.sub(r"\W+", "_", request.node.name.removeprefix("test_")).strip("_")
    path = HERE / "expected" / f"{name}.json"

    def compare(result, promised=lambda whole: whole, tolerance=TOLERANCE):
        result = json.loads(json.dumps(result))
        if os.environ.get("RECORD_RELEASED") and not path.exists():
            assert HERE.parents[1] not in Path(desktop_des.__file__).parents, "not the release"
            path.write_text(_text_of(promised(result)), "utf-8")
        assert list(differences(json.loads(path.read_text("utf-8")), result, tolerance)) == []

    return compare


def _text_of(result):
    """With each innermost list or object on one line."""
    text = json.dumps(result, indent=1)
    return (
        re.sub(r"[\[{]\n[^\[\]{}]*[\]}]", lambda part: re.sub(r"\n *", " ", part[0]), text) + "\n"
    )
