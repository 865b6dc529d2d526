import numpy as np
import pytest

import desktop_des
from desktop_des.analysis.statistics.samples import sample_of
from desktop_des.cli.app import main
from desktop_des.language.check.checker import check
from desktop_des.model.records import Input
from tests.helpers import build, server
from tests.sigma_shop import SHOP


def status_of(*arguments):
    with pytest.raises(SystemExit) as caught:
        main(list(map(str, arguments)))
    return caught.value.code


def reading(folder, file, **keys):
    return build("").replace(inputs=[Input(name="d", file=file, **keys)], folder=folder)


@pytest.mark.parametrize("command", [("run", "--trace"), ("experiment", "-o")])
def test_output_never_replaces_the_data_of_a_sigma_model(tmp_path, command):
    (tmp_path / "m.mod").write_text(SHOP.replace("N=N+STEP", "N=N+DISK{STOCK.CSV;0}"))
    (data := tmp_path / "stock.csv").write_text("1 2")
    assert status_of(command[0], tmp_path / "m.mod", command[1], data) == 2
    assert data.read_text() == "1 2"
    assert status_of(command[0], tmp_path / "m.mod", command[1], tmp_path / "new.csv") == 0


@pytest.mark.parametrize("command", ["run", "check", "describe", "experiment", "import"])
def test_a_newer_file_is_left_untouched(tmp_path, capsys, command):
    text = '{"format": "desktop-des", "version": 3, "wonders": []}'
    (path := tmp_path / "m.json").write_text(text)
    assert status_of(command, path) == 2
    assert "newer" in capsys.readouterr().err
    assert [file.read_text() for file in tmp_path.iterdir()] == [text]


@pytest.mark.parametrize("command", ["run", "check", "describe", "experiment"])
def test_a_model_writes_nothing(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    desktop_des.save(server().replace(name="out.csv"), "m.json")
    assert status_of(command, "m.json") == 0
    assert [file.name for file in tmp_path.iterdir()] == ["m.json"]


@pytest.mark.parametrize("text", ["private,words\n1,2\n", "private\n1\n2\nwords\n4\n5\n"])
def test_a_file_outside_the_folder_is_not_quoted(tmp_path, text):
    (tmp_path / "notes").write_text(text)
    (tmp_path / "sent").mkdir()
    (outside,) = check(reading(tmp_path / "sent", "../notes")).errors
    assert "private" not in outside.message
    assert "words" not in outside.message
    assert "words" in check(reading(tmp_path, "notes")).errors[0].message


def test_exports_hold_only_the_numbers_named(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("private\nwho,n\nprivate,1.5\nprivate,2.5\n")
    desktop_des.save(reading(tmp_path, "a.csv", column="n"), tmp_path / "m.json")
    for name in ("out.py", "out.c"):
        assert status_of("export", tmp_path / "m.json", "-o", tmp_path / name) == 0
        assert "private" not in (tmp_path / name).read_text("utf-8")
    assert status_of("describe", tmp_path / "m.json") == 0
    assert "private" not in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("text", "keys", "warning"),
    [
        ("1.234\n2.345\n", {}, "decimal point"),
        ("1.234\n2.345\n", {"decimal": "."}, ""),
        ("1\n2\n\n7\n4\n", {}, "Row 3 has no value"),
        ("1\n2\n\n7\n4\n", {"missing": "skip"}, ""),
        ("1\n\n2\n\n7\n", {}, ""),
        ("Survey of 2024\nwait\n1\n2\n", {}, ""),
        ("Exported,12\nid,wait,who,at\n1,5,a,b\n2,7,c,d\n3,1,e,f\n", {"column": 2}, "Row 1 is"),
    ],
)
def test_check_warns_only_where_a_number_is_in_doubt(tmp_path, text, keys, warning):
    (tmp_path / "a.csv").write_text(text)
    found = check(reading(tmp_path, "a.csv", **keys)).diagnostics
    assert [(d.severity, warning in d.message) for d in found] == [("warning", True)] * bool(
        warning
    )


def test_equal_values_have_no_spread():
    for value in np.random.default_rng(1).random(50):
        values = np.full(20, value)
        for controls in (None, np.arange(20.0)[:, None]):
            assert sample_of(values, controls=controls, certain=True).estimate()[:4] == (
                20,
                value,
                0,
                0,
            )
            assert sample_of(values, controls=controls).estimate()[:4] == (20, value, None, 0)
