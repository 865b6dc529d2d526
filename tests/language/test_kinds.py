import pytest

import desktop_des
from desktop_des.cli.app import main
from desktop_des.language.check.checker import check
from desktop_des.language.editing.cells import with_value
from desktop_des.language.editing.fragments import extract, paste
from desktop_des.model.refs import Ref
from desktop_des.translate.english import describe
from tests.helpers import build, edge, result, steps

GRADE = {"Grade": "urgent standard minor"}


def clinic(**keys):
    return build(
        {"Run": "", "Treat(g: Grade)": "wait[g].record(10 * g + 1)\nlast = g"},
        [
            edge(
                "Run",
                "Treat",
                condition="each >= least",
                arguments=["each"],
                **{"for": "each in Grade"},
            )
        ],
        kinds=GRADE,
        parameters={"least": "standard"},
        variables={"wait": {"type": "tally", "shape": ["Grade"]}, "last": "Grade"},
        outputs={"worst": "last", "minor_wait": "mean(wait[Grade.minor])"},
        **keys,
    )


def printed(model, folder, capsys, command, *options):
    desktop_des.save(model, folder / "model.json")
    with pytest.raises(SystemExit) as ended:
        main([command, str(folder / "model.json"), *options])
    assert ended.value.code == 0
    return capsys.readouterr().out


def test_a_word_is_its_position_in_arithmetic_and_its_word_in_results():
    found = desktop_des.run(clinic())
    assert list(found.statistics) == ["wait[urgent]", "wait[standard]", "wait[minor]"]
    assert found.outputs == {"worst": "minor", "minor_wait": 21}
    assert found.final["last"] == "minor"
    assert steps(clinic())[1:] == [(0, "Treat", "standard"), (0, "Treat", "minor")]


def test_the_command_takes_a_word_and_traces_words(tmp_path, capsys):
    trace = tmp_path / "trace.csv"
    options = ("--set", "least=urgent", "--trace", str(trace))
    assert "wait[urgent]" in printed(clinic(), tmp_path, capsys, "run", *options)
    assert ["urgent" in line for line in trace.read_text().splitlines()[2:]] == [True, False, False]


def test_an_experiment_varies_words_and_takes_no_mean_of_them(tmp_path, capsys):
    options = ("--vary", "least=urgent,minor", "--replications", "3", "--json")
    text = printed(clinic(watch=["last"]), tmp_path, capsys, "experiment", *options)
    assert '"least": "urgent"' in text
    assert '"minor_wait"' in text
    assert '"worst"' not in text
    assert '"last.final"' not in text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("g = 1", "Grade("),
        ("g = urgnet", "Did you mean 'urgent'"),
        ("g = Grade.urgnet", "Did you mean 'urgent'"),
        ("g = north", "Grade"),
        ("g = minor", None),
        ("g = Grade(1)", None),
        ("_ = other", "Grade.other"),
    ],
)
def test_only_a_kind_s_own_words_are_stored_in_it(changes, message):
    kinds = {"Grade": "urgent minor other", "Ward": "north other"}
    errors = check(build(changes, kinds=kinds, variables={"g": "Grade"})).errors
    assert [message in error.message for error in errors] == [True] * bool(message)


def test_narrowing_past_the_last_word_stops_the_run():
    with pytest.raises(desktop_des.RunError, match="Grade"):
        result("g = Grade(n)", kinds=GRADE, variables={"g": "Grade", "n": "int = 3"})


def reading(text, folder):
    (folder / "day.csv").write_text(text)
    inputs = {"grades": {"file": "day.csv", "column": "grade"}}
    keys = {"kinds": GRADE, "inputs": inputs, "outputs": {"a": "grades[0]", "b": "grades[1]"}}
    return build("", **keys).replace(folder=folder)


def test_a_column_of_words(tmp_path):
    model = reading("minute,grade\n3,Minor\n9,urgent\n", tmp_path)
    assert desktop_des.run(model).outputs == {"a": "minor", "b": "urgent"}


@pytest.mark.parametrize(("words", "row"), [("minor urgnet minor", 3), ("urgnet minor minor", 2)])
def test_a_misspelt_word_in_a_column_is_placed(words, row, tmp_path):
    rows = "".join(f"3,{word}\n" for word in words.split())
    (error,) = check(reading(f"minute,grade\n{rows}", tmp_path)).errors
    assert f"row {row}" in error.message
    assert "Did you mean 'urgent'" in error.message


def test_renaming_a_kind_and_a_word_keeps_the_run():
    model = with_value(clinic(), Ref("kind", 0), "name", "Need")
    model = with_value(model, Ref("kind", 0), "values", ("urgent", "usual", "minor"))
    model = with_value(model, Ref("kind", 0), "values", ("urgent", "usual", "slight"))
    assert (model.parameters[0].value, model.outputs[1].value) == (
        "usual",
        "mean(wait[Need.slight])",
    )
    assert desktop_des.run(model).outputs == {"worst": "slight", "minor_wait": 21}


def test_a_copy_brings_its_kinds():
    home = build({"Other": ""}, start="Run")
    pasted = paste(home, extract(clinic(), clinic().by_ref("event"))).model
    assert steps(pasted) == steps(clinic())


def test_english_lists_the_words():
    assert "urgent, standard" in describe(clinic())


def test_names_that_the_language_has_since_taken_still_work_in_version_1():
    found = result(
        "sum = 1\nentity = sum + 1\nstop_time = max(entity, sum) + any",
        variables={"sum": "int", "entity": "int", "stop_time": "int", "any": "int = 1"},
    )
    assert found.final == {"sum": 1, "entity": 2, "stop_time": 3, "any": 1}


def test_an_unknown_type_is_told_the_known_ones():
    (error,) = check(build("", kinds=GRADE, variables={"x": "float"})).errors
    assert all(name in error.message for name in ("'float'", "int", "real", "Grade"))


def test_a_word_is_refused_for_a_number(tmp_path, capsys):
    desktop_des.save(build("", parameters={"k": 2}), tmp_path / "model.json")
    with pytest.raises(SystemExit) as ended:
        main(["experiment", str(tmp_path / "model.json"), "--vary", "k=1,x"])
    assert ended.value.code
    assert "must be a number" in capsys.readouterr().err
