import pin
import pytest
from environment import ROOT
from packaging.requirements import Requirement


def test_every_dependency_has_a_pin_that_satisfies_it():
    text = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    pins = pin.read_pins(text)
    assert pin.format_pins(pins) == text
    wanted = pin.requirements((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert wanted
    for requirement in map(Requirement, wanted):
        version = pins.get(pin.canonical(requirement.name))
        assert version, f"Run scripts/pin.py to pin {requirement}"
        assert version in requirement.specifier


@pytest.fixture
def constraints(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_text(
        "[project]\ndependencies = ['kept', 'moved']\noptional-dependencies.dev = ['added']"
    )
    file = tmp_path / "constraints.txt"
    file.write_text("Kept==1\nmoved==1\ndropped==1\n")
    monkeypatch.setattr(pin, "ROOT", tmp_path)
    monkeypatch.setattr(pin, "OLDEST", pin.sys.version_info[:2])
    monkeypatch.setattr(pin, "resolve", lambda names, kept: {n: kept.get(n, "2") for n in names})
    return file


def test_only_new_and_named_packages_move(constraints):
    pin.main(["Moved"])
    lines = constraints.read_text().splitlines()
    assert lines[1:] == ["added==2", "colorama==2", "kept==1", "moved==2"]


def test_a_misspelt_name_changes_nothing(constraints):
    before = constraints.read_text()
    with pytest.raises(SystemExit, match="movd"):
        pin.main(["movd"])
    assert constraints.read_text() == before
