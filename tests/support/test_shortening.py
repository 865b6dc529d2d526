import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from desktop_des.support.numbers import show_time, show_to, show_within
from desktop_des.support.shortening import cut, fitted

REALS = st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300)


def within(room):
    return lambda text: len(text) <= room


@pytest.mark.parametrize(
    ("text", "room", "shown"),
    [
        ("301.387", 7, "301.387"),
        ("301.387", 6, "301.39"),
        ("301.387", 3, "301"),
        ("301.387", 2, "…"),
        ("1,234,567", 8, "1234567"),
        ("1,234,567", 6, "1.23e6"),
        ("-0.000012345", 7, "-1.2e-5"),
        ("999.96", 4, "1e3"),
        ("uniform(125, 250)", 11, "uniform(…"),
        ("wait 12 min", 9, "wait 12 …"),
        ("on 2024-01-05 at 10:23", 12, "on…"),
        ("mean_queue_12", 12, "mean_queue_…"),
    ],
)
def test_what_is_shown(text, room, shown):
    assert fitted(text, within(room)) == shown


@given(REALS, st.integers(1, 20))
def test_a_number_is_rounded_or_left_out(value, room):
    shown = fitted(repr(value), within(room))
    assert len(shown) <= room
    assert shown == "…" or abs(float(shown) - value) <= 0.0501 * abs(value)


@given(st.lists(REALS.map(repr), min_size=1, max_size=4), st.integers(0, 60))
def test_cutting_keeps_only_whole_numbers(numbers, length):
    kept = re.findall(r"[^ ,…]+", cut(", ".join(numbers), length))
    assert kept == numbers[: len(kept)]


def test_times_and_read_outs_keep_the_digits_that_matter():
    assert [show_time(t) for t in (301.3871, 2265800.372, 480.0)] == [
        "301.387",
        "2265800.37",
        "480",
    ]
    assert show_to(2265800.12345, 0.002) == "2265800.123"
    assert show_within(12.3456, 12.3456, 12.3456, 4) == "12.3456"
    assert show_within(12.3456, 0, 20, 4) == "12.35"
