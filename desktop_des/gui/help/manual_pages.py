"""The manual's Markdown pages, as the HTML that Qt's rich text can show."""

import html
import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from desktop_des.support import bundled

_MARKDOWN = MarkdownIt("commonmark").enable("table")
_TABLE = '<table class="grid" width="100%" cellspacing="0" cellpadding="5">'
# Only a table's cell can have padding.
_CODE = '<table class="code" width="100%" cellpadding="8"><tr><td><pre>{}</pre></td></tr></table>'


@dataclass(frozen=True)
class ManualPage:
    path: Path
    title: str
    html: str
    # What a reader sees, for searching.
    text: str
    links: tuple[Path, ...]


def read_pages() -> dict[Path, ManualPage]:
    """The README, the pages in the order in which its table gives them, and then any others."""
    paths = [bundled.README, *sorted(bundled.DOCS.glob("*.md")), *bundled.DOCS.glob("*.json")]
    paths = [_tidy(path) for path in paths]
    pages = {path: _read(path, paths) for path in paths}
    last_mentions = reversed(dict.fromkeys(reversed(pages[paths[0]].links)))
    return {path: pages[path] for path in (paths[0], *last_mentions, *paths)}


def target(page: Path, link: str) -> tuple[Path, str]:
    """The file and the anchor that a relative link on this page names."""
    name, _, anchor = link.partition("#")
    return _tidy(page.parent / unquote(name)) if name else page, unquote(anchor)


def is_on_the_web(link: str) -> bool:
    return urlsplit(link).scheme in ("http", "https")


def _tidy(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _read(path: Path, pages: list[Path]) -> ManualPage:
    source = path.read_text("utf-8")
    if path.suffix == ".json":
        source = f"# {path.name}\n\n```\n{source}```"
    tokens = [token for token in _MARKDOWN.parse(source) if token.type != "html_block"]
    titles, links = _name_headings(tokens), []
    for token in tokens:
        if token.type in ("fence", "code_block"):
            token.type, token.content = "html_block", _CODE.format(html.escape(token.content[:-1]))
        for part in token.children or ():
            if part.type == "link_open" and not is_on_the_web(link := str(part.attrs["href"])):
                if (file := target(path, link)[0]) in pages:
                    links.append(file)
                else:  # source code, which is not part of the manual
                    del part.attrs["href"]
    body = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}).replace("<table>", _TABLE)
    text = html.unescape(re.sub(r"<[^>]*>", "", body))
    return ManualPage(
        path, titles[0] if titles else path.stem, body, " ".join(text.split()), (*links,)
    )


def _name_headings(tokens: list[Token]) -> list[str]:
    """Gives each heading the anchor that it has on GitHub, and returns their words."""
    titles, anchors = [], list[str]()
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            parts = tokens[index + 1].children or []
            titles.append("".join(part.content for part in parts))
            anchor = re.sub(r"[^\w\- ]", "", titles[-1].lower()).replace(" ", "-")
            token.attrs["id"] = f"{anchor}-{n}" if (n := anchors.count(anchor)) else anchor
            anchors.append(anchor)
    return titles
