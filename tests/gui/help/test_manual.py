import re

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from desktop_des.gui.help.manual_pages import is_on_the_web, read_pages, target
from desktop_des.gui.settings import style, theme
from desktop_des.support import bundled


def choose_help(window, name):
    bar, menu = window.menuBar(), window.help_menu
    QTest.mouseClick(
        bar, Qt.MouseButton.LeftButton, pos=bar.actionGeometry(menu.menuAction()).center()
    )
    action = next(action for action in menu.actions() if action.objectName() == name)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())


@pytest.fixture
def view(user, window):
    choose_help(window, "help.manual")
    user.wait_until(user.find("manual.search").hasFocus)
    return user.find("manual.page")


def click_link(view, words):
    cursor = view.document().find(words)
    cursor.setPosition(cursor.selectionStart() + 2)
    view.setTextCursor(cursor)
    place = view.verticalScrollBar().value()
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.cursorRect().center())
    return place


def test_every_page_is_there_and_every_link_has_somewhere_to_go():
    pages = read_pages()
    assert {bundled.README, *bundled.DOCS.glob("*.md")} <= set(pages)
    links = [(p, link) for p in pages for link in re.findall('href="(.*?)"', pages[p].html)]
    assert len(links) > 50
    for path, link in links:
        if not is_on_the_web(link):
            file, anchor = target(path, link)
            assert not anchor or f'id="{anchor}"' in pages[file].html, (path, link)


def test_links_anchors_back_and_forward(user, view):
    assert QApplication.activeModalWidget() is None
    assert not user.find("manual.back").isEnabled()
    user.click_cell("manual.pages", list(read_pages()).index(bundled.DOCS / "command-line.md"))
    place = click_link(view, "why it ended")
    assert view.page.path.name == "run-rules.md"
    assert view.cursorForPosition(QPoint(40, 10)).block().text() == "Ending"
    user.click("manual.back")
    assert (view.page.path.name, view.verticalScrollBar().value()) == ("command-line.md", place)
    QTest.keyClick(view, Qt.Key.Key_Right, Qt.KeyboardModifier.AltModifier)
    user.wait_until(lambda: view.page.path.name == "run-rules.md")


def test_search_visits_every_match_in_turn(user, view):
    files = [bundled.README, *bundled.DOCS.glob("*.md")]
    expected = {file for file in files if "dask" in file.read_text("utf-8").lower()}
    user.type("DASK")
    visited = []
    for _ in range(int(user.find("manual.count").text().split()[0])):
        user.type("\n")
        assert view.textCursor().selectedText().lower() == "dask"
        assert view.viewport().rect().intersects(view.cursorRect())
        visited.append((view.page.path, view.textCursor().position()))
    assert len(set(visited)) == len(visited) > 1
    assert {path for path, _ in visited} == expected
    user.type("zzz\n")
    assert user.find("manual.count").text() == "Not found"
    assert user.find("manual").isVisible()


def test_only_the_manuals_own_pictures_are_loaded(view):
    kind = QTextDocument.ResourceType.ImageResource
    assert view.document().resource(kind, QUrl("docs/images/window.png")).width() > 500
    assert view.loadResource(kind.value, QUrl("resources/icon.svg")).isNull()


def test_an_open_page_follows_the_theme(user, view):
    try:
        for choice in ("dark", "light"):
            style.choose_theme(choice)
            QApplication.processEvents()
            colours = theme.colours_of(dark=choice == "dark")
            assert f'bgcolor="{colours.window.name()}"' in view.toHtml()
            assert colours.accent.name() in view.toHtml()
    finally:
        style.choose_theme("system")


def test_about_gives_the_version_and_the_licence(user, window):
    user.will_answer("Close")
    choose_help(window, "help.about")
    assert "Permission is hereby granted" in window.findChild(QMessageBox).detailedText()
    user.wait_until(lambda: user.dialogs)
    assert f"Desktop DES {bundled.VERSION}" in user.dialogs[0]
