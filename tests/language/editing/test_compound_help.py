"""Completion and hints for the built-ins that are made of tables or of other variates."""

import pytest

from desktop_des.language.check.checker import check
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.completion import complete, signatures_at
from desktop_des.model.refs import Ref
from tests.helpers import build, edge


def model_with(delay):
    return build("", [edge("Run", "Run", delay=delay)], stop_time=1)


@pytest.mark.parametrize(
    ("begun", "options"),
    [
        ("nhpp([1, 2], 60, ", ["repeat=True", "stream=", "substream="]),
        ("by_period(60, 1, 2, ", ["repeat=True"]),
        ("mixture([1, 2], 3, 4, ", ["stream=", "substream="]),
        ("empirical([1, 2], ", ["stream=", "substream="]),
        ("truncate(normal(1, 2), 0, 5, ", []),
        ("nhpp([1, ", []),
    ],
)
def test_only_the_options_that_the_checker_takes_are_offered(begun, options):
    found = complete(model_with("1"), {}, Place(Ref("edge", 1), "delay"), begun, len(begun))
    assert [item.insert for item in found.suggestions if "=" in item.name] == options
    for option in options:
        assert not check(model_with(f"{begun}{option}{'3' * option.endswith('=')})")).diagnostics


@pytest.mark.parametrize(
    ("begun", "current"),
    [
        ("nhpp([1, 2", "rates"),
        ("nhpp([1, 2], 6", "lengths"),
        ("nhpp([1, 2], 60, repeat=", "repeat"),
        ("by_period(60, 1, 2, 3, 4", "…"),
        ("by_period(60, 1, 2, repeat=T", "repeat="),
        ("mixture([1, 1, 1, 1], 1, 2, 3, 4", "…"),
        ("truncate(normal(1, 2), 0", "low"),
    ],
)
def test_the_hint_marks_the_argument_at_the_cursor(begun, current):
    (signature,) = signatures_at({}, begun, len(begun))
    assert signature.current == current
    assert current in signature.form.parameters
