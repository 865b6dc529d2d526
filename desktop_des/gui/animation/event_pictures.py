"""The pictures of events. A model may be untrusted, so only small local images are read."""

import os
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QSize, Qt
from PySide6.QtGui import QImage, QImageReader

from desktop_des.support.disk import read_bytes
from desktop_des.support.errors import ModelError
from desktop_des.support.network_paths import is_remote

MOST_BYTES = 8 << 20
MOST_SIDE = 4096
_KEPT = QSize(256, 256)
# Neither format can refer to another file.
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": b"png", b"\xff\xd8\xff": b"jpeg"}


def picture_at(folder: Path | None, name: str) -> QImage:
    """Raises `ModelError`, saying why there is no picture."""
    home = os.path.abspath(folder or "")
    path = Path(os.path.normpath(os.path.join(home, name)))
    if is_remote(name) or (is_remote(str(path)) and not path.is_relative_to(home)):
        raise ModelError(f"The picture {name} is on a network. Copy it beside the model.")
    try:
        status = path.stat()
    except (OSError, ValueError):
        raise ModelError(f"There is no picture {name}. Check its name and folder.") from None
    found = _read(path, (status.st_mtime_ns, status.st_size))
    if isinstance(found, str):
        raise ModelError(found)
    return found


@lru_cache(maxsize=256)
def _read(path: Path, version: tuple[int, int]) -> QImage | str:
    """An error is cached too, until the file has another `version`."""
    try:
        data = read_bytes(path, MOST_BYTES)
    except ModelError as error:
        return str(error)
    kind = next((kind for mark, kind in _SIGNATURES.items() if data.startswith(mark)), None)
    if kind is None:
        return f"{path.name} is not a PNG or JPEG picture. Save it as one."
    buffer = QBuffer()
    buffer.setData(QByteArray(data))
    reader = QImageReader(buffer, QByteArray(kind))
    reader.setAutoDetectImageFormat(False)
    reader.setAutoTransform(True)
    size = reader.size()
    if max(size.width(), size.height()) > MOST_SIDE:
        return f"{path.name} is more than {MOST_SIDE} pixels wide or high. Make it smaller."
    image = reader.read() if size.isValid() else QImage()
    if image.isNull():
        return f"{path.name} is damaged. Choose another picture."
    fit, smooth = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    return image.scaled(_KEPT, fit, smooth)
