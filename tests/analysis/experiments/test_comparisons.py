import math

import numpy as np
import pytest
from scipy import stats

from desktop_des.analysis.experiments.comparisons import differences, ranking, variance_splits
from desktop_des.analysis.experiments.findings import Findings, ScenarioRuns
from desktop_des.analysis.experiments.scenarios import Scenario
from tests.helpers import build

MODEL = build("")


def findings(*samples, common=True, antithetic=False):
    return Findings(
        MODEL,
        [
            ScenarioRuns(
                Scenario({"n": n}, 0, 0 if common else n << 32),
                antithetic,
                ["y"],
                np.array(sample, float)[:, None],
                np.ones(len(sample), bool),
                {},
            )
            for n, sample in enumerate(samples)
        ],
    )


def contenders(*arguments):
    return ranking(*arguments).contenders


def ends(estimate):
    return pytest.approx((estimate.mean - estimate.half_width, estimate.mean + estimate.half_width))


@pytest.mark.parametrize("common", [True, False])
def test_differences_are_scipys_at_the_bonferroni_level(common):
    samples = np.random.default_rng(1).normal(size=(3, 12)) * [[1], [2], [5]]
    samples[0, 3] = samples[1, 7] = math.nan
    if common:
        samples[:, [3, 7]] = math.nan
    found = differences(findings(*samples, common=common), "y", baseline=1)
    assert [(gap.scenario, gap.paired) for gap in found] == [(0, common), (2, common)]
    for gap in found:
        pair = samples[gap.scenario], samples[1]
        test = (
            stats.ttest_rel(*pair, nan_policy="omit")
            if common
            else stats.ttest_ind(*pair, equal_var=False, nan_policy="omit")
        )
        assert tuple(test.confidence_interval(0.975)) == ends(gap.estimate)


def test_antithetic_pairs_are_the_unit():
    (gap,) = differences(
        findings([0] * 6 + [math.nan] * 2, [1, 3, 2, 6, 9, 9, math.nan, math.nan], antithetic=True),
        "y",
    )
    assert gap.estimate.n == 3
    assert tuple(stats.ttest_1samp([2, 4, 9], 0).confidence_interval()) == ends(gap.estimate)


@pytest.mark.parametrize(("factor", "saved"), [(2, 0.8), (1, 1), (-1, -1)])
def test_common_numbers_can_save_variance_or_add_it(factor, saved):
    x = np.array([1, 4, 2, 8])
    assert differences(findings(x, factor * x), "y")[0].common_saved == pytest.approx(saved)


@pytest.mark.parametrize("common", [True, False])
@pytest.mark.parametrize("poor", [[math.nan] * 3, [50, math.nan, math.nan], [math.inf] * 3])
def test_too_little_data_decides_nothing(common, poor):
    found = findings([1, 2, 3], poor, common=common)
    assert not differences(found, "y")[0].significant
    assert contenders(found, "y") == [0, 1]
    assert differences(findings([1, 2]), "y") == []


def test_contenders_come_best_first_at_either_end():
    found = findings([5, 6, 7], [1.3, 1.8, 3], [1, 2, 3], [9, 10.1, 11])
    assert contenders(found, "y") == [2, 1]
    assert contenders(found, "y", "largest") == [3]


@pytest.mark.parametrize("common", [True, False])
def test_a_barely_best_scenario_is_kept_95_times_in_100(common):
    random = np.random.default_rng(2)
    kept = [
        0 in contenders(findings(*random.normal(size=(4, 8)), common=common), "y")
        for _ in range(1000)
    ]
    assert 0.935 < np.mean(kept) < 0.98


def test_the_split_is_the_analysis_of_variance():
    # Mean squares of 42 between and 2 within, with two observations of each draw.
    (split,) = variance_splits(findings([0, 2], [3, 5], [9, 11], common=False), "y")
    assert (split.parameters, split.randomness) == pytest.approx((20, 2))
    assert tuple(stats.ttest_1samp([1, 4, 10], 0).confidence_interval()) == ends(split.overall)
    assert variance_splits(findings([1], [2]), "y") == []


def test_the_split_recovers_known_variances_from_ragged_antithetic_data():
    random = np.random.default_rng(3)
    noise = np.repeat(random.normal(size=(2000, 4)), 2, axis=1) * np.tile([2, -2], 4)
    values = random.normal(size=(2000, 1)) + noise
    values[random.random(values.shape) < 0.1] = math.nan
    (split,) = variance_splits(findings(*values, common=False, antithetic=True), "y")
    assert (split.parameters, split.randomness) == pytest.approx((1, 4), rel=0.1)
    assert split.parameter_share == pytest.approx(0.2, rel=0.1)
