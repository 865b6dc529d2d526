import pytest

from tests.released.promises import differences

OLD = {"n": 1, "mean": 2.0, "values": [0.5, None], "stopped": "time"}


def test_new_keys_and_last_digits_are_allowed():
    assert not list(differences({"a": [OLD]}, {"a": [OLD | {"mean": 2 + 1e-14, "more": 1}]}))


@pytest.mark.parametrize(
    "new",
    [
        OLD | {"n": 1.0},
        OLD | {"n": True},
        OLD | {"n": 2},
        OLD | {"mean": 2.0000001},
        OLD | {"mean": float("nan")},
        OLD | {"values": [0.5]},
        OLD | {"values": [0.5, 0.0]},
        OLD | {"stopped": "halt"},
        {key: OLD[key] for key in ("n", "mean", "values")},
    ],
)
def test_any_other_change_is_noticed(new):
    assert len(list(differences({"a": [OLD]}, {"a": [new]}))) == 1
