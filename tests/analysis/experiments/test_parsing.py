"""The notations of an experiment's definition."""

import random

import pytest

from desktop_des.analysis.experiments import parsing
from desktop_des.support.errors import ModelError


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2, 5", (1, 2, 5)),
        ("1 to 3, 10", (1, 2, 3, 10)),
        ("0.1 to 0.3 by 0.1", (0.1, 0.2, 0.3)),
        ("[1, 2], [3, 4]", ((1, 2), (3, 4))),
        ("fifo, lifo", ("fifo", "lifo")),
    ],
)
def test_values(text, values):
    assert repr(parsing.read_values(text)) == repr(values)


@pytest.mark.parametrize("text", ["3 to 1", "1 to 2 by 0", "1 to 1e300", "1 to inf", "x y"])
def test_bad_values_are_refused(text):
    with pytest.raises(ModelError):
        parsing.read_values(text)


@pytest.mark.parametrize(
    "text", ["\ufeffa\tb\r\n1\t2.5\r\n3\tTRUE\r\n\r\n", "a, b\n1, 2.5\n3, true"]
)
def test_a_table_is_read_and_written_back(text):
    factors = parsing.read_table(text)
    assert [(f.name, f.values) for f in factors] == [("a", (1, 3)), ("b", (2.5, True))]
    assert parsing.read_table(parsing.write_table(factors)) == factors


@pytest.mark.parametrize("text", ["a\tb\n1", "a\tb\n1\t2,5,1", "a\tb\n1\t=1+1"])
def test_a_bad_row_is_named(text):
    with pytest.raises(ModelError, match="Scenario 1"):
        parsing.read_table(text)


@pytest.mark.parametrize("name", ["values", "range", "count", "precision", "controls", "table"])
def test_any_text_is_read_or_refused_in_words(name):
    pieces = [
        *"01.,-=%[]\t\n \0\ud800é#'",
        " to ",
        " by ",
        "1e308",
        "1e-320",
        "9" * 400,
        "inf",
        "a",
    ]
    read, rng, outcomes = getattr(parsing, f"read_{name}"), random.Random(1), set()
    texts = ["".join(rng.choices(pieces, k=rng.randint(1, 5))) for _ in range(1500)]
    for text in [*texts, "1 to 10", "a = 1"]:
        try:
            read(text)
            outcomes.add("read")
        except ModelError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_table_is_read_as_any_other_data():
    factors = parsing.read_table("Plan for May\n\nbays;gap\n1;2,5\n2;1.000,25\n")
    assert repr([(f.name, f.values) for f in factors]) == repr(
        [("bays", (1, 2)), ("gap", (2.5, 1000.25))]
    )
    assert parsing.read_table("a, b\n[1, 2], 3")[0].values == ((1, 2),)
    with pytest.raises(ModelError, match="could be"):
        parsing.read_table("a\tb\n1\t1,000")
