"""Exact answers from queueing theory. Nothing here uses the simulator."""

import math

import numpy as np


def erlang_c(servers, load):
    """The chance of waiting in an M/M/k queue whose offered load is `load` servers."""
    full = load**servers / math.factorial(servers) / (1 - load / servers)
    return full / (full + sum(load**n / math.factorial(n) for n in range(servers)))


def birth_death(births, deaths):
    """Long-run shares of states 0 to n, given the rates up from 0 … n - 1 and down from 1 … n."""
    weights = np.cumprod([1, *np.divide(births, deaths)])
    return weights / weights.sum()


def stationary(start, moves):
    """Long-run shares of a Markov chain's states. `moves(*state)` yields (next state, rate)."""
    states, index, rates = [start], {start: 0}, []
    for state in states:
        for target, rate in moves(*state):
            if target not in index:
                index[target] = len(states)
                states.append(target)
            rates.append((index[state], index[target], rate))
    balance = np.zeros((len(states), len(states)))
    for source, target, rate in rates:
        balance[target, source] += rate
        balance[source, source] -= rate
    # One balance equation is redundant, and gives way to the shares' sum.
    balance[0] = 1
    return np.array(states), np.linalg.solve(balance, np.eye(len(states))[0])
