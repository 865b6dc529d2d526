"""The flat look of the window's frame, made from the theme's colours."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

from desktop_des.gui.settings import preferences, theme
from desktop_des.support import bundled

THEMES = {"system": "Follow &system", "light": "&Light", "dark": "&Dark"}
_SCHEMES = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
# Properties of the application.
_CHOICE = "theme_choice"
_BEGAN_DARK = "began_dark"
_SHEET = """
QMainWindow::separator {{ background: {line}; width: 1px; height: 1px; }}
QMenuBar {{ background: palette(window); }}
QToolBar {{ border: none; border-bottom: 1px solid {line}; padding: 3px 6px; spacing: 2px; }}
QToolBar::separator {{ background: {line}; width: 1px; margin: 5px 6px; }}
QToolBar QToolButton {{ border: none; border-radius: 5px; padding: 4px; }}
QToolBar QToolButton:hover {{ background: {band}; }}
QToolBar QToolButton:checked, QToolBar QToolButton:pressed {{ background: {tint}; }}
QToolButton[role="workspace"] {{
    border: 1px solid {line}; border-radius: 5px; padding: 0 10px; font-weight: 600;
}}
QToolButton[role="workspace"]:hover,
QToolButton[role="workspace"]:focus {{ border-color: {accent}; }}
QToolButton[role="workspace"]:checked {{ background: {accent}; color: palette(base); }}
QCheckBox::indicator {{
    border: 1px solid {muted}; border-radius: 2px; background: palette(base);
    width: 12px; height: 12px;
}}
QCheckBox::indicator:checked {{
    border-color: {ticked}; background: {ticked}; image: url("{tick}");
}}
QStatusBar {{ border-top: 1px solid {line}; color: {muted}; }}
QDockWidget {{ titlebar-close-icon: none; }}
QTabBar {{ qproperty-drawBase: 0; qproperty-expanding: 0; }}
QDockWidget::title {{ background: {band}; padding: 4px 10px; }}
QTabBar::tab {{
    border: none; border-bottom: 2px solid transparent; padding: 5px 10px; color: {muted};
}}
QTabBar::tab:selected {{ color: {ink}; border-bottom-color: {accent}; }}
QTabBar::tab:hover, QTabBar::tab:focus {{ color: {accent}; }}
CodeEdit, RecordTable QTableView {{
    border: 1px solid {line}; border-radius: 4px; background: palette(base);
}}
CodeEdit:focus {{ border-color: {accent}; }}
QTableView, QTreeView {{ selection-background-color: {tint}; selection-color: {ink}; }}
QHeaderView {{ background: transparent; }}
LiveTable QHeaderView {{ background: palette(base); }}
QHeaderView::section {{
    background: palette(base); color: {muted}; padding: 1px 3px;
    border: none; border-bottom: 1px solid {line};
}}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="muted"] {{ color: {muted}; }}
"""


def apply_style(application: QApplication) -> None:
    """From now on the application follows the chosen theme, or else the system's."""
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(bundled.RESOURCES / "icon.svg")))
    if application.property(_BEGAN_DARK) is None:
        application.setProperty(_BEGAN_DARK, theme.colours().dark)
        application.styleHints().colorSchemeChanged.connect(_follow)
    _use(chosen_theme())


def chosen_theme() -> str:
    choice = preferences.recall("theme", "system")
    return choice if choice in THEMES else "system"


def choose_theme(choice: str) -> None:
    preferences.remember("theme", choice)
    _use(choice)


def _use(choice: str) -> None:
    application = _application()
    application.setProperty(_CHOICE, choice)
    # Title bars and native dialogs follow this, where the platform lets them.
    application.styleHints().setColorScheme(_SCHEMES.get(choice, Qt.ColorScheme.Unknown))
    _follow(application.styleHints().colorScheme())


def _application() -> QApplication:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    return application


def _follow(reported: Qt.ColorScheme) -> None:
    application = _application()
    scheme = _SCHEMES.get(application.property(_CHOICE), reported)
    unknown = scheme == Qt.ColorScheme.Unknown
    dark = application.property(_BEGAN_DARK) if unknown else scheme == Qt.ColorScheme.Dark
    colours = theme.colours_of(dark=dark)
    sheet, palette = _sheet(colours), _palette(colours)
    if sheet == application.styleSheet() and theme.colours() is colours:
        return
    # Qt walks a bare list of widgets here, and crashes if Python collects one on the way.
    alive = application.allWidgets()
    application.setPalette(palette)
    QToolTip.setPalette(palette)
    theme.recolour_icons()
    application.setStyleSheet(sheet)
    del alive
    _recolour_own_sheets(theme.colours_of(dark=not dark), colours)


def _recolour_own_sheets(old: theme.Colours, new: theme.Colours) -> None:
    """A widget's own style sheet may name any of the theme's colours."""
    swaps = {
        colour.name(): getattr(new, role).name()
        for role, colour in vars(old).items()
        if isinstance(colour, QColor)
    }
    for widget in QApplication.allWidgets():
        if sheet := widget.styleSheet():
            widget.setStyleSheet(re.sub(r"#[0-9a-f]{6}\b", lambda m: swaps.get(m[0], m[0]), sheet))


def _palette(colours: theme.Colours) -> QPalette:
    """A whole palette, because Fusion's own stays light on some dark desktops."""
    role, window = QPalette.ColorRole, colours.window
    button = QColor(_blend(window, colours.muted, 0.12)) if colours.dark else window
    palette = QPalette(button, window)
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, colours.ink),
        ((role.Base, role.ToolTipBase, role.HighlightedText), colours.base),
        ((role.AlternateBase,), window),
        ((role.Highlight, role.Accent, role.Link, role.LinkVisited), colours.accent),
        ((role.PlaceholderText,), colours.muted),
    ):
        for each in roles:
            palette.setColor(each, colour)
    faint = QColor(_blend(window, colours.ink, 0.42))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faint)
    return palette


def _sheet(colours: theme.Colours) -> str:
    return _SHEET.format(
        line=_blend(colours.window, colours.muted, 0.25),
        band=_blend(colours.window, colours.muted, 0.09),
        tint=_blend(colours.window, colours.accent, 0.16),
        muted=colours.muted.name(),
        ink=colours.ink.name(),
        accent=colours.accent.name(),
        ticked=theme.colours_of(dark=False).accent.name(),  # dark enough for a white tick
        tick=(bundled.RESOURCES / "tick.svg").as_posix().replace('"', '\\"'),
    )


def _blend(ground: QColor, colour: QColor, share: float) -> str:
    return QColor.fromRgbF(
        ground.redF() + (colour.redF() - ground.redF()) * share,
        ground.greenF() + (colour.greenF() - ground.greenF()) * share,
        ground.blueF() + (colour.blueF() - ground.blueF()) * share,
    ).name()
