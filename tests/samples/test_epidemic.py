"""The SIR sample against its Markov chain and its large-population limit."""

import math

import numpy as np
from scipy import optimize, stats

import desktop_des
from tests.samples.support import FALSE_ALARM, REPLICATIONS, assert_mean, sample

MEETINGS_A_CASE = 5 / 2


def outputs(replications, **parameters):
    model = sample("sir_epidemic")
    return [
        desktop_des.run(model, parameters=parameters, replication=replication).outputs
        for replication in range(replications)
    ]


def final_sizes(people):
    """The chance that one case leads to 1, 2, … `people` cases in all."""
    reach = np.zeros((people, people + 2))
    reach[people - 1, 1] = 1
    for susceptible in reversed(range(people)):
        odds = MEETINGS_A_CASE * susceptible / (people - 1)
        for infectious in range(people - susceptible, 0, -1):
            recovery = reach[susceptible, infectious] / (1 + odds)
            reach[susceptible, infectious - 1] += recovery
            if susceptible:
                reach[susceptible - 1, infectious + 1] += recovery * odds
    return reach[::-1, 0]


def test_outbreaks_in_a_household_have_the_exact_distribution():
    people, runs = 4, 400
    results = outputs(runs, people=people, first_cases=1)
    sizes = [round(result["share_infected"] * people) for result in results]
    seen = np.bincount(sizes, minlength=people + 1)[1:]
    assert stats.chisquare(seen, runs * final_sizes(people)).pvalue > FALSE_ALARM


def test_a_large_outbreak_follows_kermack_and_mckendrick():
    people, cases, r0 = 40_000, 200, MEETINGS_A_CASE
    start = 1 - cases / people
    share = optimize.brentq(lambda z: 1 - z - start * math.exp(-r0 * z), 0.1, 1)
    peak = people * (1 - (1 + math.log(r0 * start)) / r0)
    results = outputs(REPLICATIONS, people=people, first_cases=cases)
    assert_mean([result["share_infected"] for result in results], share, precision=0.01)
    assert_mean([result["peak"] for result in results], peak, precision=0.03)
