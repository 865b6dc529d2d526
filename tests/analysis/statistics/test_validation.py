import math

import numpy as np
import pytest
from scipy import stats

from desktop_des import ModelError
from desktop_des.analysis.statistics.validation import validate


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
