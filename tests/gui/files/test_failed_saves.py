"""A save that cannot finish leaves the old file whole, the edits in the window, and no litter."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from desktop_des.model.storage import files
from desktop_des.support import bundled

resource = pytest.importorskip("resource")

_CARWASH = bundled.SAMPLES / "carwash.json"
_KILLED = """
import os, signal, sys
from pathlib import Path
from desktop_des.model.storage import files

path = Path(sys.argv[1])
os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
files.save(files.load(path).replace(name="Never saved"), path)
"""


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copy(_CARWASH, tmp_path))


@contextmanager
def too_little_room(_folder):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@contextmanager
def read_only(folder):
    folder.chmod(0o555)
    try:
        if os.access(folder, os.W_OK):
            pytest.skip("this user can write anywhere")
        yield
    finally:
        folder.chmod(0o755)


@pytest.mark.parametrize("bad_folder", [too_little_room, read_only])
def test_a_refused_save_loses_nothing_and_can_be_tried_again(user, path, bad_folder):
    window = user.start(path)
    user.wait_for_run()
    large = user.model.replace(inputs=[{"name": "data", "values": [1 / 3] * 60_000}])
    window.document.edit("Add data", large)
    with bad_folder(path.parent):
        user.will_answer("Ok")
        user.press("Ctrl+S")
    assert "Your changes are still here" in user.dialogs[-1]
    assert (path.read_bytes(), list(path.parent.iterdir())) == (_CARWASH.read_bytes(), [path])
    assert window.document.modified
    user.press("Ctrl+S")
    assert files.load(path).inputs == large.inputs


def test_a_kill_leaves_the_old_file_and_a_later_save_clears_the_draft(user, path):
    subprocess.run([sys.executable, "-c", _KILLED, str(path)], cwd=Path(__file__).parents[3])
    assert path.read_bytes() == _CARWASH.read_bytes()
    (draft,) = set(path.parent.iterdir()) - {path}
    unrelated = path.with_name(".notes.tmp")
    unrelated.touch()
    user.start(path)
    user.press("Ctrl+S")
    assert draft.exists()  # another program could still be writing it
    for old in (draft, unrelated):
        os.utime(old, (0, 0))
    user.press("Ctrl+S")
    assert set(path.parent.iterdir()) == {path, unrelated}
