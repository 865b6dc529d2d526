"""The folders that hold compiled kernels: where they go, whether one is intact, and when it goes.

A folder is used only if its checksum is right, since damaged machine code can crash rather than
raise. The checksum is written last, so it also marks the end of compiling.
"""

import hashlib
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

MOST_KEPT = 10
_CHECKSUM = "checksum"
_NAME = re.compile(r"kernel-[0-9a-f]{16}")
_ROOM_BYTES = 2_000_000  # over twice the size of a kernel
_LONGEST_WAIT_SECONDS = 180


def choose_folder(key: bytes) -> Path | None:
    """A folder that can be written, for the kernel that `key` identifies, if there is any."""
    for root in (_usual_root, _temporary_root):
        with suppress(OSError):
            folder = root() / f"kernel-{hashlib.sha256(key).hexdigest()[:16]}"
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            _try_writing(folder)
            return folder
    return None


def _try_writing(folder: Path) -> None:
    # Numba refuses even to read from a folder that it cannot write to.
    size = 0 if is_intact(folder) else _ROOM_BYTES
    for each in (folder, *folder.glob("*/")):
        with tempfile.TemporaryFile(dir=each) as trial:
            trial.write(bytes(size))


def _usual_root() -> Path:
    chosen = os.environ.get("DESKTOP_DES_CACHE")
    return Path(chosen or platformdirs.user_cache_dir("desktop-des", False)).absolute()


def _temporary_root() -> Path:
    """What is cached gets executed, so only a folder that nobody else can change will do."""
    shared, prefix = Path(tempfile.gettempdir()), "desktop-des-cache-"
    mode = shared.stat().st_mode
    if sys.platform != "win32" and mode & stat.S_IWOTH and not mode & stat.S_ISVTX:
        raise PermissionError(f"Anyone can replace a folder in {shared}.")
    ours = next(filter(_is_private, sorted(shared.glob(f"{prefix}*"))), None)
    # The name is random, so that another user cannot take it first.
    return ours or Path(tempfile.mkdtemp(prefix=prefix, dir=shared))


def _is_private(folder: Path) -> bool:
    if sys.platform == "win32":  # where each user has a temporary folder
        return folder.is_dir()
    try:
        found = folder.lstat()
    except OSError:
        return False
    return stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for file in sorted(folder.glob("*/*.nb[ci]")):
        digest.update(os.fsencode(file.name) + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest().encode()


def is_intact(folder: Path) -> bool:
    try:
        return (folder / _CHECKSUM).read_bytes() == _checksum(folder)
    except OSError:
        return False


def write_checksum(folder: Path) -> None:
    if any(folder.glob("*/*.nbc")):
        (folder / _CHECKSUM).write_bytes(_checksum(folder))


def empty(folder: Path) -> None:
    (folder / _CHECKSUM).unlink(missing_ok=True)
    for inner in folder.glob("*/"):
        shutil.rmtree(inner)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One process at a time. The system releases the lock of one that is killed."""
    from filelock import FileLock

    folder.mkdir(mode=0o700, exist_ok=True)
    with FileLock(folder / "lock", timeout=_LONGEST_WAIT_SECONDS):
        yield


def note_use(folder: Path) -> None:
    """Keeps this folder and those used most recently, and deletes the other kernels."""
    with suppress(OSError):
        os.utime(folder)
        others = [o for o in folder.parent.iterdir() if _NAME.fullmatch(o.name) and o != folder]
        others.sort(key=lambda other: other.lstat().st_mtime, reverse=True)
        for old in others[MOST_KEPT - 1 :]:
            shutil.rmtree(old, ignore_errors=True)
