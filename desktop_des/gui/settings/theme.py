"""Colours, icons and fonts. Widgets ask for colours again on `QEvent.Type.PaletteChange`."""

import html
from dataclasses import dataclass

import qtawesome
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPalette

from desktop_des.support.shortening import cut

_LONGEST_TOOLTIP = 4000
_MOST_TOOLTIP_LINES = 40
_PALEST_TEXT = 0.175  # the luminance that contrasts 4.5 to 1 with the light canvas
# Every icon reads these two as it is painted, so changing them in place recolours them all.
_ICON_INK = QColor()
_DISABLED_ICON_INK = QColor()


@dataclass(frozen=True)
class Colours:
    """The colours are shared: copy one before changing it."""

    dark: bool
    window: QColor
    base: QColor
    canvas: QColor
    grid: QColor
    ink: QColor
    muted: QColor
    event_fill: QColor
    accent: QColor
    fired: QColor
    cancelled: QColor
    error: QColor
    warning: QColor
    # Okabe and Ito's hues, which stay distinct with any common colour blindness.
    series: tuple[QColor, ...]


_LIGHT = Colours(
    dark=False,
    window=QColor("#f6f7f9"),
    base=QColor("#ffffff"),
    canvas=QColor("#fcfcfd"),
    grid=QColor("#d9dde4"),
    ink=QColor("#1f2937"),
    muted=QColor("#626c7b"),
    event_fill=QColor("#eaf1fa"),
    accent=QColor("#0a6ed1"),
    fired=QColor("#007a5e"),
    cancelled=QColor("#a23f97"),
    error=QColor("#b3182b"),
    warning=QColor("#9c6500"),
    series=tuple(
        map(QColor, ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"))
    ),
)
_DARK = Colours(
    dark=True,
    window=QColor("#252931"),
    base=QColor("#1b1e24"),
    canvas=QColor("#1b1e24"),
    grid=QColor("#343a45"),
    ink=QColor("#e3e7ee"),
    muted=QColor("#9ba5b4"),
    event_fill=QColor("#2a3443"),
    accent=QColor("#5cadff"),
    fired=QColor("#3ed6a0"),
    cancelled=QColor("#ec93c5"),
    error=QColor("#ff7b72"),
    warning=QColor("#f0b441"),
    series=tuple(
        map(QColor, ("#56b4e9", "#f5853f", "#2cc79a", "#e095bf", "#f0e442", "#4a8fe0", "#f2f2f2"))
    ),
)


def colours() -> Colours:
    """The set that suits the application's present palette."""
    window = QGuiApplication.palette().color(QPalette.ColorRole.Window)
    return colours_of(dark=window.lightness() < 128)


def colours_of(*, dark: bool) -> Colours:
    return _DARK if dark else _LIGHT


def faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def legible(colour: QColor) -> QColor:
    """For text: a hue that is too pale to read on the light theme is darkened."""
    while not colours().dark and _luminance(colour) > _PALEST_TEXT:
        colour = colour.darker(104)
    return colour


def _luminance(colour: QColor) -> float:
    parts = (colour.redF(), colour.greenF(), colour.blueF())
    red, green, blue = (((part + 0.055) / 1.055) ** 2.4 for part in parts)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def icon(name: str) -> QIcon:
    """A Material Design icon, such as `play`, which follows the theme by itself."""
    recolour_icons()
    made: QIcon = qtawesome.icon(
        f"mdi6.{name.removeprefix('mdi6.')}", color=_ICON_INK, color_disabled=_DISABLED_ICON_INK
    )
    return made


def recolour_icons() -> None:
    _ICON_INK.setRgba(colours().ink.rgba())
    _DISABLED_ICON_INK.setRgba(faded(colours().ink, 0.35).rgba())


def code_font() -> QFont:
    """The system's fixed-width font, at the size of the rest of the window."""
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setStyleHint(QFont.StyleHint.Monospace)
    if (size := QGuiApplication.font().pointSizeF()) > 0:
        font.setPointSizeF(size)
    return font


def tooltip(text: str) -> str:
    """Text as a tooltip shows it letter for letter; Qt would otherwise obey any HTML in it."""
    if not text:
        return ""
    lines = cut(text, _LONGEST_TOOLTIP).split("\n")
    if len(lines) > _MOST_TOOLTIP_LINES:
        lines[_MOST_TOOLTIP_LINES - 1 :] = [f"{lines[_MOST_TOOLTIP_LINES - 1]} …"]
    shown = html.escape("\n".join(lines))
    return f'<p style="white-space: pre-wrap">{shown}</p>'
