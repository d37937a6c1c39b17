"""The answers to the models in tests/cases."""

import itertools

import numpy as np
from closed_forms import base_stock
from lattices import capped_inventory, evenly, outcomes, reservoir, solve_lattice
from scipy import stats


def cascade(state):
    a, b = state
    inflows = list(outcomes({1: 0.18, 2: 0.38, 3: 0.04, 5: 0.4}, {1: 0.09, 2: 0.91}))
    for kept in range(min(a, 4) + 1):
        for kept_below in range(min(b + a - kept, 6) + 1):
            short = 6 - min(4, a - kept) - min(5, b + a - kept - kept_below)
            after = [(p, (kept + i, kept_below + j)) for p, i, j in inflows]
            yield kept, max(0, short, 19 * (short - 2) + 2), after


def lead_time(state):
    stock, first, second = state
    lefts = [(p, stock + first - d) for d, p in {1: 0.27, 2: 0.13, 3: 0.06, 4: 0.54}.items()]
    holding = sum(p * max(2 * left, -9 * left) for p, left in lefts)
    position = stock + first + second
    for order in range(max(0, 4 - position), max(0, 16 - position) + 1):
        yield order, 2 * order + holding, [(p, (left, second, order)) for p, left in lefts]


def profit(state):
    stock = state[0]
    for sold, order in itertools.product(range(min(state) + 1), range(12 - stock)):
        after = [(1 / 3, (stock - sold + order, d)) for d in (0, 2, 5)]
        yield order, 2 * order - 5 * sold + 0.5 * (stock - sold), after


def sales(held):
    for sold in range(max(0, held - 10), held + 1):
        yield sold, max(-3 * sold, -4 - sold), [(1 / 3, held - sold + d) for d in (0, 2, 5)]


def storage(held):
    price, suns = 13 * 0.44 + 15 * 0.56, {0: 0.94, 1: 0.04, 5: 0.02}
    for buy, sell in itertools.product(range(4), range(7)):
        cost = price * (1.1 * buy - sell) + 2 * max(0, sell - 2) + 0.1 * held + 9 * max(0, held - 6)
        for kept in range(min(held + buy - sell, 12) + 1):
            yield sell, cost, [(p, kept + sun) for sun, p in suns.items()]


def full_reservoir():
    inflows, chances = (0, 4, 10, 22), np.array([0.1, 0.2, 0.3, 0.4])

    def value(weights, start=40):
        return reservoir(dict(zip(inflows, weights / weights.sum())), 40, start)

    steps = 1e-6 * np.eye(4)
    slopes = np.array([value(chances + step) - value(chances - step) for step in steps]) / 2e-6
    return value(chances), value(chances, 50), np.sqrt(chances @ slopes**2)


def hard_cases():
    yield "cascade", solve_lattice(0.5, (3, 1), cascade)
    yield "full reservoir", full_reservoir()
    yield "lead time", solve_lattice(0.999, (6, 1, 0), lead_time)
    yield "overstock", capped_inventory(0.9, evenly(0, 10, 20), 12, (1, 0.02, 30), 150)
    yield "pooled", base_stock(stats.gamma(10, scale=10), 0.9, (1, 1, 99))
    yield "pooled and rare", 10 * np.array(base_stock(stats.binom(10, 0.004), 0.9, (1, 1, 99)))
    yield "profit", solve_lattice(0.9, (3, 2), profit)
    yield "sales", solve_lattice(0.95, 5, sales)
    yield "spike", capped_inventory(0.95, {3: 0.3, 4: 0.39, 5: 0.3, 25: 0.01}, 6, (1, 1, 9))
    yield "storage", solve_lattice(0.95, 1, storage)
