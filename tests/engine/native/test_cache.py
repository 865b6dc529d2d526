"""Real Numba and real files, with a kernel of one line so that compiling is quick."""

import os
import sys
import tempfile
import threading
from importlib import metadata

import numpy as np
import pytest

from desktop_des.engine.kernel import entry
from desktop_des.engine.native import cache, loading

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")


def tiny(service, memory, data):
    return service + memory[0] * data[0]


def start():
    """As a new process would. Gives whether the kernel had to be compiled."""
    kernel = loading._load.__wrapped__()
    assert kernel(1, np.array([6]), np.array([7])) == 43
    return not kernel.stats.cache_hits


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    (tmp_path / "temp").mkdir(mode=0o700)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    monkeypatch.setenv("DESKTOP_DES_CACHE", str(tmp_path / "кэш 缓存"))
    monkeypatch.setattr(entry, "serve", tiny)
    monkeypatch.setattr(loading, "cache_folder", loading.cache_folder.__wrapped__)
    return tmp_path / "кэш 缓存"


def flip_a_bit(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc", "checksum"])
@pytest.mark.parametrize("damage", [lambda data: data[:40], flip_a_bit, None])
def test_a_damaged_cache_is_noticed_and_mended(root, pattern, damage):
    assert start()
    (file,) = root.rglob(pattern)
    file.write_bytes(damage(file.read_bytes())) if damage else file.unlink()
    assert not cache.is_intact(loading.cache_folder())
    assert [start(), start()] == [True, False]


def test_each_version_of_numba_has_its_own_folder(monkeypatch):
    before, version = loading.cache_folder(), metadata.version
    monkeypatch.setattr(metadata, "version", lambda n: "9.0" if n == "numba" else version(n))
    assert loading.cache_folder() != before


def test_of_two_starting_at_once_only_one_compiles(monkeypatch):
    both, emptied = threading.Barrier(2), []
    locked, empty = cache.locked, cache.empty
    monkeypatch.setattr(cache, "locked", lambda folder: (both.wait(60), locked(folder))[1])
    monkeypatch.setattr(cache, "empty", lambda folder: emptied.append(empty(folder)))
    compiled = []
    threads = [threading.Thread(target=lambda: compiled.append(start())) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (sorted(compiled), len(emptied)) == ([False, True], 1)


def test_an_unusable_cache_gives_way_to_a_temporary_one(root, tmp_path):
    root.write_text("in the way")
    assert [start(), start()] == [True, False]
    assert loading.cache_folder().parent.parent == tmp_path / "temp"


@posix
def test_a_temporary_folder_that_others_could_change_is_not_used(root, tmp_path, monkeypatch):
    root.write_text("in the way")
    open_to_all, link = (tmp_path / "temp" / f"desktop-des-cache-{n}" for n in ("0", "00"))
    open_to_all.mkdir()
    open_to_all.chmod(0o777)
    link.symlink_to(tmp_path / "temp")
    ours = loading.cache_folder().parent
    assert ours not in (open_to_all, link)
    assert ours.stat().st_mode & 0o777 == 0o700
    monkeypatch.setattr(os, "getuid", lambda: ours.stat().st_uid + 1)
    assert loading.cache_folder().parent != ours


@posix
def test_with_nowhere_safe_to_write_the_kernel_still_runs(root, tmp_path):
    root.write_text("in the way")
    (tmp_path / "temp").chmod(0o777)
    assert loading.cache_folder() is None
    assert start()


def test_only_the_kernels_used_most_recently_are_kept(root):
    old = [root / f"kernel-{number:016x}" for number in range(15)]
    for age, folder in enumerate([*old, root / "kernel-notes"]):
        folder.mkdir(parents=True)
        os.utime(folder, (0, 1e9 - age))
    start()
    assert set(root.iterdir()) == {*old[:9], root / "kernel-notes", loading.cache_folder()}
