"""The flat look of the window's frame, made from the theme's colours."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from desktop_des.gui import theme

_SHEET = """
QMainWindow::separator {{ background: {line}; width: 1px; height: 1px; }}
QMenuBar {{ background: palette(window); }}
QToolBar {{ border: none; border-bottom: 1px solid {line}; padding: 3px 6px; spacing: 2px; }}
QToolBar::separator {{ background: {line}; width: 1px; margin: 5px 6px; }}
QToolBar QToolButton {{ border: none; border-radius: 5px; padding: 4px; }}
QToolBar QToolButton:hover {{ background: {band}; }}
QToolBar QToolButton:checked, QToolBar QToolButton:pressed {{ background: {tint}; }}
QStatusBar {{ border-top: 1px solid {line}; color: {muted}; }}
QDockWidget {{ titlebar-close-icon: none; }}
QTabBar {{ qproperty-drawBase: 0; qproperty-expanding: 0; }}
QDockWidget::title {{ background: {band}; padding: 4px 10px; }}
QTabBar::tab {{
    border: none; border-bottom: 2px solid transparent; padding: 5px 10px; color: {muted};
}}
QTabBar::tab:selected {{ color: {ink}; border-bottom-color: {accent}; }}
QTabBar::tab:hover, QTabBar::tab:focus {{ color: {accent}; }}
CodeEdit, Table QTableView {{
    border: 1px solid {line}; border-radius: 4px; background: palette(base);
}}
CodeEdit:focus {{ border-color: {accent}; }}
QTableView, QTreeView {{ selection-background-color: {tint}; selection-color: {ink}; }}
QHeaderView {{ background: transparent; }}
QHeaderView::section {{
    background: palette(base); color: {muted}; padding: 1px 3px;
    border: none; border-bottom: 1px solid {line};
}}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="muted"] {{ color: {muted}; }}
"""


def apply_style(application: QApplication) -> None:
    application.setStyle("Fusion")
    colours, palette = theme.colours(), application.palette()
    if not colours.dark:
        palette.setColor(QPalette.ColorRole.Window, QColor("#f6f7f9"))
    palette.setColor(QPalette.ColorRole.Highlight, colours.accent)
    application.setPalette(palette)
    window = palette.color(QPalette.ColorRole.Window)
    application.setStyleSheet(
        _SHEET.format(
            line=_blend(window, colours.muted, 0.25),
            band=_blend(window, colours.muted, 0.09),
            tint=_blend(window, colours.accent, 0.16),
            muted=colours.muted.name(),
            ink=colours.ink.name(),
            accent=colours.accent.name(),
        )
    )


def _blend(ground: QColor, colour: QColor, share: float) -> str:
    return QColor.fromRgbF(
        ground.redF() + (colour.redF() - ground.redF()) * share,
        ground.greenF() + (colour.greenF() - ground.greenF()) * share,
        ground.blueF() + (colour.blueF() - ground.blueF()) * share,
    ).name()
