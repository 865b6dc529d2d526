import math

import numpy as np
import pytest
from scipy import stats

from desktop_des import ModelError
from desktop_des.analysis.validation import file_observations, typed_observations, validate


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("paired", [False, True])
def test_the_tests_are_scipys(seed, paired):
    random = np.random.default_rng(seed)
    model, real = random.normal(seed / 3, 1, 9), random.normal(0, 3, 9 if paired else 5 + seed)
    model[2] = math.nan
    expected = (
        stats.ttest_rel(model, real, nan_policy="omit")
        if paired
        else stats.ttest_ind(model, real, equal_var=False, nan_policy="omit")
    )
    found = validate(model, real, paired=paired)
    low, high = expected.confidence_interval()
    assert (found.t, found.freedom, found.p, found.difference.half_width) == pytest.approx(
        (expected.statistic, expected.df, expected.pvalue, (high - low) / 2)
    )
    assert found.differs == (expected.pvalue < 0.05)


def test_the_verdict_gives_the_direction_and_never_claims_proof():
    x = np.array([1.0, 2, 3])  # the half-width is 2.776 √(2/3) = 2.27
    assert "below the real system's, by 7.73 to 12.3" in validate(x, x + 10).verdict
    assert "above the real" in validate(x + 10, x).verdict
    close = validate(x + 1, x).verdict
    assert "does not prove the model right" in close
    assert "from 1.27 below the real system's to 3.27 above" in close
    assert (validate(x, x, paired=True).p, validate(x + 1, x, paired=True).p) == (1, 0)


@pytest.mark.parametrize(
    ("model", "real", "paired", "message"),
    [
        ([1, 2, 3], [1, 2], True, "model's 3 values, but there are 2"),
        ([1, math.nan], [1, 2], False, "two replications"),
        ([1, 2], [1], False, "two observations"),
        ([1, math.inf], [1, 2], False, "infinite"),
    ],
)
def test_unusable_data_is_refused(model, real, paired, message):
    with pytest.raises(ModelError, match=message):
        validate(np.array(model, float), np.array(real, float), paired=paired)


@pytest.mark.parametrize(
    "text",
    [
        "1.5 -2 30",
        "1.5,-2,30\n",
        "1.5, −2, 3e1",
        "\ufeffWait (min)\r\n1.5\r\n\r\n-2\t30",
        "1.5;-2;30",
    ],
)
def test_numbers_can_be_typed_in_the_usual_ways(text):
    assert typed_observations(text).tolist() == [1.5, -2, 30]


@pytest.mark.parametrize(
    "text", ["1\n2,5", "1,5;2,5", "1,234.5", "1\nnan", "1\n1e999", "1\n1\xa0234", "1\n3 min", "x"]
)
def test_doubtful_numbers_are_refused_with_their_line(text):
    with pytest.raises(ModelError, match=f"Line {len(text.splitlines())}:"):
        typed_observations(text)


@pytest.mark.parametrize("column", ["wait", " 2"])
def test_a_column_is_chosen_by_heading_or_number(tmp_path, column):
    (tmp_path / "days.csv").write_text("day,wait\n1,2.5\n2,4\n")
    assert file_observations(tmp_path / "days.csv", column).tolist() == [2.5, 4]


@pytest.mark.parametrize("text", ["day\twait\n1\t2.5\n2\t4\n", "1;2.5\n2;4"])
def test_the_columns_of_a_pasted_table_are_not_mixed(text):
    with pytest.raises(ModelError, match="several columns"):
        typed_observations(text)
