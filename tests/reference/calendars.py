"""Models with periods, regimes, horizons and recourse, by value iteration on whole numbers."""

import numpy as np
from scipy import stats

DISCOUNT = 0.95
SEASONS = [[1, 3], [2, 4, 6], [6, 10, 14], [0, 4]]
STOCKS = np.arange(-150, 61)


def fixed_point(operator, value):
    while np.abs((better := operator(value)) - value).max() > 1e-11:
        value = better
    return value


def order_step(value, demands, discount):
    """Orders of at most 7, at the costs 1, 0.5 and 9. A backlog beyond the grid is cut off."""
    left = STOCKS[:, None, None] + np.arange(8)[:, None] - np.array(demands)
    later = value[np.clip(left - STOCKS[0], 0, len(STOCKS) - 1)]
    return (np.arange(8) + (np.maximum(left / 2, -9 * left) + discount * later).mean(2)).min(1)


def seasons():
    def cycle(value):
        for demands in reversed(SEASONS):
            value = order_step(value, demands, DISCOUNT)
        return value

    return fixed_point(cycle, np.zeros(len(STOCKS)))[-STOCKS[0]]


def six_steps():
    value = np.maximum(-STOCKS, -10.0 * STOCKS)
    for step in reversed(range(6)):
        value = order_step(value, SEASONS[step % 4], 1)
    return value[-STOCKS[0]]


def water():
    """The contract is signed before the noise, and the level is chosen after it."""
    before, ahead, after = np.ogrid[:21, :5, :21]

    def step(value):
        total = 2.0 * ahead[..., 0]
        for inflow, load in [(0, 12), (5, 10), (16, 7)]:
            freed = before + inflow - after
            cost = 7 * np.maximum(load - ahead - freed, 0) + DISCOUNT * value[after]
            total = total + np.where(freed >= 0, cost, np.inf).min(2) / 3
        return total.min(1)

    return fixed_point(step, np.zeros(21))[8]


def regimes():
    before, after = np.ogrid[:13, :13]

    def best(price, need, later):
        buy = after - before + need
        cost = price * buy + 0.3 * before + DISCOUNT * later[after]
        return np.where((buy >= 0) & (buy <= 10), cost, np.inf).min(1)

    def step(value):
        cheap, dear = np.array([[0.7, 0.3], [0.4, 0.6]]) @ value
        rows = [best(2, 1, cheap) + best(2, 3, cheap), best(8, 2, dear) + best(8, 6, dear)]
        return np.array(rows) / 2

    return fixed_point(step, np.zeros((2, 13)))[0, 0]


def battery():
    before, after = np.ogrid[:7, :7]
    move = after - before

    def step(value):
        later = np.where(abs(move) <= 2, 2 * np.maximum(move, 0) + DISCOUNT * value[after], np.inf)
        return np.mean([(price * move + later).min(1) for price in (10, 20, 60)], 0)

    return fixed_point(step, np.zeros(7))[0]


def lost_sales(lead_time, price, penalty):
    """The state is the shelf, with what has just arrived, and then the orders on their way."""
    shelves, orders = np.arange(40), np.arange(13)
    demands = np.arange(60)
    chances = stats.poisson(5).pmf(demands)
    left = np.maximum(shelves[:, None] - demands, 0)
    cost = (left + penalty * np.maximum(demands - shelves[:, None], 0)) @ chances
    leaves = np.array([np.bincount(row, chances, len(shelves)) for row in left])
    refilled = np.minimum(shelves[:, None] + orders, shelves[-1])

    def step(value):
        if lead_time == 0:
            return (price * orders + (cost + DISCOUNT * leaves @ value)[refilled]).min(1)
        later = np.tensordot(leaves, value[refilled], 1)
        best = (price * orders + DISCOUNT * later).min(-1)
        return (cost + best.T).T

    shape = (len(shelves), *[len(orders)] * (lead_time - 1))
    return fixed_point(step, np.zeros(shape)).flat[0]


def calendars():
    for model in (seasons, six_steps, water, regimes, battery):
        yield model.__name__, model()
    yield "lost sales", lost_sales(0, 1, 9)
    yield "lost sales after a lead time", [lost_sales(steps, 0, 4) for steps in (1, 2, 3)]
