import pytest
from hypothesis import given
from hypothesis import strategies as st

from desktop_des.gui.data.questions import QUESTIONS
from desktop_des.gui.fields.specs import FIELD_SPECS
from desktop_des.language.editing import notations
from desktop_des.model import records
from desktop_des.support.errors import ModelError


@given(st.text("019.e-[](),:# \n\"'ax²", max_size=14) | st.text(max_size=6))
def test_any_text_is_refused_in_words_or_survives_rewriting(text):
    for notation in (notations.VALUE, notations.NUMBERS, notations.SEED, notations.COLUMN):
        try:
            value = notation.read(text)
        except ModelError:
            continue
        assert repr(notation.read(notation.write(value))) == repr(value)


@pytest.mark.parametrize(
    ("notation", "text", "value"),
    [
        (notations.EXPRESSIONS, 'count("a, b"), x[1, 2]', ('count("a, b")', "x[1, 2]")),
        (notations.EXPRESSIONS_OR_DEFAULT, "", None),
        (notations.EXPRESSIONS_OR_DEFAULT, "[]", ()),
        (notations.LINES_OR_DEFAULT, "Go, now\nStop", ("Go, now", "Stop")),
        (notations.VALUE, "[-inf, 1e+20, false]", (float("-inf"), 1e20, False)),
        (notations.COLUMN, '"2024"', "2024"),
        (notations.COLUMN, "3", 3),
    ],
)
def test_text_and_value_agree(notation, text, value):
    assert notation.read(text) == value
    assert notation.write(value) == text


def test_every_key_has_a_field_unless_the_canvas_or_a_table_sets_it():
    elsewhere = {"id", "position", "label_offset", "colour", "bend", "exogenous"}
    for kind in FIELD_SPECS.keys() - {"model"}:
        record = getattr(
            records, {"run": "RunSettings", "kind": "NamedKind"}.get(kind, kind.title())
        )
        keys = {"pictures" if "picture" in entry.key else entry.key for entry in FIELD_SPECS[kind]}
        # The data picker asks an input's other keys, and a note is its own description.
        keys |= {"input": set(QUESTIONS), "note": {"description"}}.get(kind, set())
        assert keys == record.model_fields.keys() - elsewhere
