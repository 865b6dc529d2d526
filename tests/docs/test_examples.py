import shutil

import pytest

from desktop_des import ModelError
from tests.docs.examples import PAGES, ROOT, Examples


@pytest.fixture(autouse=True)
def _folder_with_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_models", tmp_path / "sample_models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_do_what_the_page_shows(page):
    Examples().run_page(page.read_text("utf-8"), page.name)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("json", '{"format": "desktop-des", "version": 2, "events": []}'),
        ("python", ">>> 1 + 1\n3"),
        ("python", "print(1)"),
        ("console", "$ desktop-des check sample_models/carwash.json\n1 error"),
        ("console", "$ make"),
        ("console", "desktop-des check"),
        ("changes", "x = y"),
        ("values", "4 / 2  # 2"),
        ("mistakes", "x = 1  # refused"),
        ("mistakes", "x = y  # another message"),
        ("", "unmarked"),
    ],
)
def test_a_wrong_example_is_caught(kind, text):
    with pytest.raises((AssertionError, ModelError), match=r"page\.md, line 3"):
        Examples().run_page(f"# Title\n\n```{kind}\n{text}\n```\n", "page.md")
