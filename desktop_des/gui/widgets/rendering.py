"""Painting into the bytes of a PNG, SVG or PDF file."""

import re
from collections.abc import Callable

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QFont, QFontInfo, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

Paint = Callable[[QPainter], None]

_POINTS_AN_INCH = 72
# XML has no way to spell these.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def painted(suffix: str, size: QSize, paint: Paint, *, dpi: int = 96, title: str = "") -> bytes:
    """`paint` fills `size`, in pixels of which `dpi` make an inch."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        image = QImage(size, QImage.Format.Format_RGB32)
        _paint_on(image, paint)
        # Only now, because it would scale fonts that are sized in points.
        image.setDotsPerMeterX(round(dpi / 0.0254))
        image.setDotsPerMeterY(round(dpi / 0.0254))
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        _paint_on((_svg if suffix == ".svg" else _pdf)(buffer, size, dpi, title), paint)
    data = bytes(buffer.data().data())
    return _portable(data.decode()).encode() if suffix == ".svg" else data


def _paint_on(device: QPaintDevice, paint: Paint) -> None:
    with QPainter(device) as painter:
        paint(painter)


def _svg(buffer: QBuffer, size: QSize, dpi: int, title: str) -> QPaintDevice:
    device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    device.setOutputDevice(buffer)
    device.setSize(size)
    device.setViewBox(QRect(0, 0, size.width(), size.height()))
    device.setResolution(dpi)  # or else text shrinks, and lines do not
    device.setTitle(title)
    return device


def _pdf(buffer: QBuffer, size: QSize, dpi: int, title: str) -> QPaintDevice:
    device = QPdfWriter(buffer)
    points = QSizeF(size) * (_POINTS_AN_INCH / dpi)
    exact = QPageSize.SizeMatchPolicy.ExactMatch
    device.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", exact))
    device.setPageMargins(QMarginsF())
    device.setResolution(dpi)
    device.setTitle(title)
    device.setCreator("Desktop DES")
    return device


def _portable(svg: str) -> str:
    """Qt names the font by an alias that other programs would replace with a serif."""
    alias, real = QFont().family(), QFontInfo(QFont()).family()
    families = f"font-family=\"'{real}', Helvetica, Arial, sans-serif\""
    return _NOT_XML.sub("\ufffd", svg).replace(f'font-family="{alias}"', families)
