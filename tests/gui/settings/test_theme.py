import itertools

import numpy as np
import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QGraphicsView,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QScrollBar,
    QWidget,
)

from desktop_des.gui.settings import style, theme

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
_VISION = {
    "usual": np.eye(3),
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
}
_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
_PAIRS = [*itertools.combinations(("fired", "cancelled", "error", "accent"), 2)]
_PAIRS += [("error", "warning")]
both_themes = pytest.mark.parametrize("dark", [False, True])


def linear(colour):
    parts = np.array(colour.getRgbF()[:3])
    return np.where(parts <= 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4)


def lab(colour, vision):
    xyz = _XYZ @ np.clip(_VISION[vision] @ linear(colour), 0, 1) / _XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def difference(one, other):
    """The least CIE76 distance under any of the kinds of vision; about 2 is just noticeable."""
    return min(np.linalg.norm(lab(one, vision) - lab(other, vision)) for vision in _VISION)


def contrast(one, other):
    low, high = sorted(_XYZ[1] @ linear(colour) + 0.05 for colour in (one, other))
    return high / low


@both_themes
def test_colours_with_different_meanings_differ_for_the_colour_blind(dark):
    colours = vars(theme.colours_of(dark=dark))
    found = {(a, b): round(difference(colours[a], colours[b])) for a, b in _PAIRS}
    series = itertools.combinations(colours["series"], 2)
    found |= {(a.name(), b.name()): round(difference(a, b)) for a, b in series}
    assert {pair: distance for pair, distance in found.items() if distance < 15} == {}


@both_themes
def test_text_has_the_contrast_that_wcag_aa_asks(dark):
    colours = vars(theme.colours_of(dark=dark))
    inks = ("ink", "muted", "accent", "fired", "cancelled", "error", "warning")
    pairs = [*itertools.product(inks, ("window", "base", "canvas")), ("ink", "event_fill")]
    assert [(a, b) for a, b in pairs if contrast(colours[a], colours[b]) < 4.5] == []


def test_the_names_of_series_can_be_read(styled_app):
    colours = theme.colours_of(dark=False)
    assert min(contrast(theme.legible(each), colours.canvas) for each in colours.series) >= 4.5


@pytest.fixture
def switchable(window):
    yield window
    style.choose_theme("system")


def lightness(widget):
    image = widget.grab().toImage()
    points = itertools.product(range(0, image.width(), 9), range(0, image.height(), 9))
    return np.median([image.pixelColor(x, y).lightness() for x, y in points])


def test_a_switch_reaches_every_panel_icon_and_style_sheet(user, switchable):
    window, icon = switchable, theme.icon("stop")
    label = QLabel(window, styleSheet=f"color: {theme.colours().error.name()}")
    user.press("Ctrl+Shift+P")
    for choice, dark in (("dark", True), ("light", False)):
        window.findChild(QAction, f"theme.{choice}").trigger()
        QApplication.processEvents()
        colours = theme.colours_of(dark=dark)
        assert icon.pixmap(32).toImage().pixelColor(16, 16) == colours.ink
        assert label.styleSheet() == f"color: {colours.error.name()}"
        large = [w for w in window.findChildren(QWidget) if min(w.width(), w.height()) > 60]
        assert [w for w in large if w.isVisible() and (lightness(w) < 128) != dark] == []
        assert style.chosen_theme() == choice


def test_the_system_is_followed_unless_overridden(switchable):
    report = QApplication.styleHints().colorSchemeChanged.emit
    report(Qt.ColorScheme.Dark)
    assert lightness(switchable) < 128
    style.choose_theme("light")
    report(Qt.ColorScheme.Dark)
    assert lightness(switchable) > 128


@pytest.mark.parametrize("scale", [1.5, 2])
def test_icons_are_drawn_at_the_screens_resolution(styled_app, scale):
    for icon in (theme.icon("play"), styled_app.windowIcon()):
        assert icon.pixmap(QSize(20, 20), scale).width() == 20 * scale


def test_every_control_has_an_accessible_name(window):
    kinds = (
        QAbstractButton | QAbstractItemView | QAbstractSlider | QAbstractSpinBox | QComboBox
    ) | (QLineEdit | QPlainTextEdit | QGraphicsView)

    def is_part_of_another(widget):
        parent = widget.parentWidget()
        return parent is not None and (
            isinstance(parent, QComboBox | QAbstractSpinBox | QLineEdit)
            or is_part_of_another(parent)
        )

    controls = [
        widget
        for widget in window.findChildren(QWidget)
        if isinstance(widget, kinds)
        and not isinstance(widget, QScrollBar | QHeaderView)
        and not widget.objectName().startswith("qt_")
        and not widget.inherits("QTableCornerButton")
        and not is_part_of_another(widget)
        and not (widget.inherits("QPushButton") and not widget.isVisible())  # worded when shown
    ]
    nameless = [
        f"{type(widget).__name__} {widget.objectName()} in {type(widget.parent()).__name__}"
        for widget in controls
        if not (widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()))
    ]
    assert len(controls) > 50
    assert not nameless, "\n".join(nameless)
