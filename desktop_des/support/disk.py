"""Reading text however it was saved, and replacing a file without risking it."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from desktop_des.support.errors import ModelError

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not path.exists():
            raise ModelError(f"There is no file {path}. Check its name and folder.")
        if not path.is_file():
            raise ModelError(f"{path} is not a file. Name a file instead.")
        # No more than its size is read, which is 0 for a system's files that wait or never end.
        if (size := path.stat().st_size) > limit:
            raise ModelError(f"{path} is larger than the limit of {limit >> 20} MB.")
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise ModelError(f"Cannot read {path}: {error.strerror}.") from None


def decode(data: bytes, name: str) -> str:
    """UTF-8, or the encoding that a byte-order mark or the zeros of UTF-16 give away."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        # The error counts within its own bytes, which may lack the mark.
        before = error.object[: error.start].decode(encoding, "replace")
        line = _plain_lines(before).count("\n") + 1
        expected = encoding[:6].rstrip("-").upper()
        raise ModelError(
            f"{name}, line {line}: this is not {expected} text. Save the file as UTF-8."
        ) from None
    return _plain_lines(text)


def _plain_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only once it is whole."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(0, "it is read-only, or not a file")
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ModelError(
            f"Cannot write {path}: {error.strerror}. Choose another name or folder."
        ) from None
