import pytest

import desktop_des
from desktop_des import ModelError
from desktop_des.language.editing.renaming import rename_event, rename_symbol
from desktop_des.language.editing.tokens import with_names
from tests.helpers import build, server


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("mean = mean + mean2  # mean", "m = m + mean2  # mean"),
        ("x = exponential(mean=mean) + mean(mean)", "x = exponential(mean=m) + mean(m)"),
        ('x = count("mean") + q.mean', 'x = count("mean") + q.mean'),
        ("if (mean == 1) && A[mean]:", "if (m == 1) && A[m]:"),
        ("größe = mean*mean", "größe = m*m"),
        ("x = (1\nmean = 2", "x = (1\nm = 2"),
    ],
)
def test_only_uses_of_the_value_are_rewritten(before, after):
    assert with_names(before, {"mean": "m"}) == after


@pytest.mark.parametrize("name", ["Arrive", 'say "hi" \\', "it's #1", "two\nlines", "到着"])
def test_renaming_everything_and_back_changes_nothing(name):
    model = server(watch=["S"], trace_events=["Enter"], stop_when='count("Enter") > 50')
    renamed = rename_symbol(rename_event(model, 2, name), "S", "frei")
    renamed = rename_symbol(renamed, "servers", "k")
    assert desktop_des.run(renamed).outputs == desktop_des.run(model).outputs
    assert desktop_des.run(renamed).counts[name] == 51
    back = rename_symbol(rename_symbol(renamed, "k", "servers"), "frei", "S")
    assert rename_event(back, 2, "Enter") == model


@pytest.mark.parametrize("name", ["lost", "id", "arrived", "i", "clock", "if", "two words", ""])
def test_a_name_that_would_change_the_meaning_is_refused(name):
    with pytest.raises(ModelError):
        rename_symbol(server(), "S", name)


def test_an_unused_variable_may_take_the_name_that_the_text_wants():
    model = rename_symbol(build("Q = 4", variables={"x": "int"}), "x", "Q")
    assert desktop_des.run(model).final == {"Q": 4}


@pytest.mark.parametrize(
    ("before", "outputs", "after"),
    [
        ("Q.mean", {}, "line.mean"),
        ("Q[1,2].mean", {}, "line[1,2].mean"),
        ("Q[1].final", {}, "line[1].final"),
        ("Q2.mean", {}, "Q2.mean"),
        ("Q", {"Q": "Q"}, "Q"),
        ("Q.mean", {"Q.mean": "Q"}, "Q.mean"),
    ],
)
def test_the_experiments_response_follows_its_variable(before, outputs, after):
    model = build("Q = 4", variables={"Q": "int"}, outputs=outputs)
    model = model.replace(experiment=model.experiment.replace(response=before))
    assert rename_symbol(model, "Q", "line").experiment.response == after
