"""The manual keeps up with the code, and can be read offline."""

import json
import re
import runpy
from urllib.parse import unquote, urlsplit

import pytest
import typer

import desktop_des
from desktop_des.cli.commands import app
from tests.docs.examples import MARKDOWN, PAGES, ROOT, schema_validator

DOCS = ROOT / "docs"
GENERATOR = runpy.run_path(str(ROOT / "scripts" / "generate_docs.py"))
SAMPLES = sorted((ROOT / "sample_models").glob("*.json"))
SMALLEST = {"format": "desktop-des", "version": 2, "events": [{"name": "Run"}]}


def read(name):
    return (DOCS / name).read_text("utf-8")


def tokens_of(page):
    for token in MARKDOWN.parse(page.read_text("utf-8")):
        yield token
        yield from token.children or ()


def anchors_of(page):
    tokens = MARKDOWN.parse(page.read_text("utf-8"))
    titles = (tokens[i + 1].content for i, t in enumerate(tokens) if t.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_generated_parts_are_fresh():
    stale = [path.name for path in GENERATOR["stale_files"]()]
    assert not stale, "Run: python scripts/generate_docs.py"


def test_every_generated_table_has_a_page():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert set(re.findall(r"<!-- generated: (\S+) -->", manual)) == set(GENERATOR["TABLES"])


def test_generating_mends_a_stale_table_and_keeps_the_rest(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- generated: samples -->\nOutdated\n<!-- end -->\nAfter\n")
    assert page in GENERATOR["stale_files"](tmp_path)
    GENERATOR["main"](tmp_path)
    text = page.read_text("utf-8")
    assert re.fullmatch(r"Before\n.*`carwash\.json`.*\nAfter\n", text, re.DOTALL)
    assert "Outdated" not in text
    assert not GENERATOR["stale_files"](tmp_path)


def test_every_key_and_choice_is_described():
    schema, page = GENERATOR["schema"](), read("file-format.md")
    missing = [
        f"{record['title']}: {word}"
        for record in (schema, *schema["$defs"].values())
        for key, value in record.get("properties", {}).items()
        for word in (key, *value.get("enum", ()))
        if f"`{word}`" not in page
    ]
    assert not missing, "Describe these in docs/file-format.md"


def test_every_command_option_and_public_name_is_described():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    words = [f"`{name}" for name in desktop_des.__all__]
    for name, command in typer.main.get_group(app).commands.items():
        words.append(f"desktop-des {name}")
        words += [each.opts[0] for each in command.params if each.opts[0].startswith("-")]
    assert [word for word in words if word not in manual] == []


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_samples_fit_the_schema(sample):
    schema_validator().validate(json.loads(sample.read_text("utf-8")))


@pytest.mark.parametrize(
    "document",
    [
        *({k: v for k, v in SMALLEST.items() if k != key} for key in SMALLEST),
        {**SMALLEST, "folder": "."},
        {**SMALLEST, "run": {"ties": "random"}},
        {**SMALLEST, "edges": [{"source": "Run", "target": "Run"}]},
    ],
)
def test_the_schema_refuses_what_the_reader_refuses(document, tmp_path):
    validator = schema_validator()
    validator.check_schema(validator.schema)
    assert validator.is_valid(SMALLEST)
    assert not validator.is_valid(document)
    (tmp_path / "model.json").write_text(json.dumps(document))
    with pytest.raises(desktop_des.ModelError):
        desktop_des.load(tmp_path / "model.json")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for token in tokens_of(page):
        link = token.attrs.get("href") or token.attrs.get("src")
        if not link or (address := urlsplit(link)).scheme:
            continue
        assert not link.startswith("/"), f"{link} is not relative"
        target = page.parent / unquote(address.path) if address.path else page
        assert target.exists(), link
        assert not address.fragment or unquote(address.fragment) in anchors_of(target), link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages_are_plain_markdown(page):
    html = [token.content for token in tokens_of(page) if token.type.startswith("html")]
    assert [text for text in html if not text.startswith("<!--")] == []
