"""The models of docs/recipes.md, solved without eboc. Each gives its value and its decisions."""

import numpy as np
from closed_forms import excess
from lattices import evenly, solve_lattice
from scipy import stats


def poisson(mean):
    return dict(enumerate(stats.poisson(mean).pmf(np.arange(30))))


def stocking_cost(law, level, holding, shortage):
    return holding * (level - law.mean()) + (holding + shortage) * excess(law, level)


def milk_shop(demand):
    def moves(stock):
        for level in range(stock, 16):
            cost = sum(p * max(level - d, 9 * (d - level)) for d, p in demand.items())
            yield (
                level - stock,
                level - stock + cost,
                [(p, max(level - d, 0)) for d, p in demand.items()],
            )

    value, order = solve_lattice(0.95, 0, moves)
    return value, {"order_milk": order}


def lost_sales():
    return milk_shop(poisson(5))


def censored_poisson(rows, shape, rate):
    """The predictive masses, from a mesh of means. An empty shelf gives a lower bound."""
    law = stats.poisson(np.linspace(0.01, 20, 4000))
    weights = law.mean() ** (shape - 1) * np.exp(-rate * law.mean())
    for sold, shelf in rows:
        weights *= law.sf(sold - 1) if sold == shelf else law.pmf(sold)
    return {d: law.pmf(d) @ weights / weights.sum() for d in range(40)}


def sales():
    rows = [(4, 6), (6, 6), (6, 6), (3, 6), (7, 7), (5, 8), (7, 7), (9, 12), (2, 8), (6, 6)]
    return milk_shop(censored_poisson(rows, 0.5, 0))


def predictive(total, exposure, factor=1):
    """Of a Poisson count under Jeffreys's prior."""
    return stats.nbinom(total + 0.5, exposure / (exposure + factor))


def drift():
    demands = np.array([3, 5, 2, 4, 6, 5, 8, 6, 9, 11, 8, 12])
    weights = 2 ** (-np.arange(12)[::-1] / 3)
    return milk_shop(dict(enumerate(predictive(weights @ demands, weights.sum()).pmf(range(60)))))


def factor():
    factors = [0.6, 1, 1.6, 0.8]
    laws = [predictive(3 + 6 + 7 + 4 + 2 + 5, sum(factors) + 1.6, f) for f in factors]
    demands = [dict(enumerate(law.pmf(range(45)))) for law in laws]

    def moves(state):
        season, stock = state
        for level in range(stock, 18):
            lefts = [(p, level - d) for d, p in demands[season].items()]
            cost = level - stock + sum(p * max(left, -9 * left) for p, left in lefts)
            yield level - stock, cost, [(p, ((season + 1) % 4, max(left, 0))) for p, left in lefts]

    value, order = solve_lattice(0.95, (2, 0), moves)
    return value, {"order_milk": order}


def lead_time():
    """A base stock for the position. No order can change the cost of the first two steps."""
    discount, position = 0.95, 4 + 5 + 3

    def step_cost(level):
        buying = (1 - discount) * level + discount * 5
        return buying + discount**2 * stocking_cost(stats.poisson(15), level, 1, 9)

    level = min(range(position, 40), key=step_cost)
    fixed = stocking_cost(stats.poisson(5), 4 + 5, 1, 9)
    fixed += discount * stocking_cost(stats.poisson(10), position, 1, 9)
    return fixed - position + step_cost(level) / (1 - discount), {"order_tyres": level - position}


def dual_sourcing():
    demand = evenly(0, 2, 4, 8)

    def moves(state):
        stock, due = state
        for level in range(max(stock, 0), max(stock, 10) + 1):
            cost = sum(p * max(level - d, 9 * (d - level)) for d, p in demand.items())
            for regular in range(max(min(12, 24 - level - due), 0) + 1):
                express = level - stock
                after = [(p, (level - d + due, regular)) for d, p in demand.items()]
                yield (express, regular), 4 * express + 2 * regular + cost, after

    value, orders = solve_lattice(0.95, (0, 0), moves)
    return value, dict(zip(("express", "regular"), orders))


def seasons():
    demands = [evenly(1, 3), evenly(2, 4, 6), evenly(6, 10, 14), evenly(0, 4)]

    def moves(state):
        season, stock = state
        for order in range(min(7, 40 - stock) + 1):
            lefts = [(p, stock + order - d) for d, p in demands[season].items()]
            cost = order + sum(p * max(left / 2, -9 * left) for p, left in lefts)
            yield order, cost, [(p, ((season + 1) % 4, max(left, -100))) for p, left in lefts]

    value, order = solve_lattice(0.95, (0, 0), moves)
    return value, {"order_coats": order}


def price_regimes():
    """The lattice's state holds the need, since the purchase is made after it is seen."""
    prices, needs, transitions = (2, 8), ((1, 3), (2, 6)), ((0.7, 0.3), (0.4, 0.6))

    def moves(state):
        regime, tank, need = state
        for buy in range(max(need - tank, 0), min(10, 12 + need - tank) + 1):
            after = [
                (p / 2, (then, tank + buy - need, next_need))
                for then, p in enumerate(transitions[regime])
                for next_need in needs[then]
            ]
            yield buy, prices[regime] * buy + 0.3 * tank, after

    (low, _), (high, buy) = (solve_lattice(0.95, (0, 0, need), moves) for need in needs[0])
    return (low + high) / 2, {"buy": buy}


def autoregression():
    """Ordering up to the forecast and a fixed margin is always possible here, and so is best."""
    discount, shocks, surprise = 0.9, np.array([-4, -1, 1, 4]), 0.5 * (26 - 20)

    def step_cost(margin):
        return (1 - discount) * margin + np.maximum(margin - shocks, 9 * (shocks - margin)).mean()

    margin = min(shocks, key=step_cost)
    forecasts = 20 / (1 - discount) + surprise / (1 - 0.5 * discount)
    return forecasts + step_cost(margin) / (1 - discount), {"order": 20 + surprise + margin}


def persistence():
    """Ordering up to a quantile given the last demand is nearly always possible. The rest of the
    value is a function of that demand, here on a mesh."""
    demands = np.array([20, 22, 25, 24, 26, 23, 19, 20, 16, 15, 17, 16, 19, 22, 21, 24, 20, 18, 19])
    demands = np.append(demands, [15, 17, 20, 23, 22, 25, 27])
    fit, lasts = stats.linregress(demands[:-1], demands[1:]), demands[:-1]
    mesh, shock, discount = np.linspace(-73, 127, 801), stats.t(23), 0.8
    means = fit.intercept + fit.slope * mesh
    scales = fit.stderr * np.sqrt(26 * lasts.var() + (mesh - lasts.mean()) ** 2)
    margin = shock.ppf((4 - (1 - discount)) / 5)
    costs = means + scales * ((1 - discount) * margin + stocking_cost(shock, margin, 1, 4))
    moves = shock.pdf((mesh - means[:, None]) / scales[:, None])
    values = np.linalg.solve(np.eye(801) - discount * moves / moves.sum(1)[:, None], costs)
    return values[400], {"order_ice": means[400] + margin * scales[400]}


def profit():
    """A base stock. What is left over saves its purchase a step later."""
    demand = stats.nbinom(10**2 / (5**2 - 10), 10 / 5**2)

    def step_cost(level):
        sold = demand.mean() - excess(demand, level)
        return 3 * level - 5 * sold + (0.5 - 0.95 * 3) * (level - sold)

    level = min(range(40), key=step_cost)
    return step_cost(level) / (1 - 0.95), {"order": level}


def horizon():
    demand = poisson(4)

    def moves(state):
        step, stock = state
        if step == 6:
            yield None, max(-0.5 * stock, -10 * stock), []
            return
        for order in range(7):
            lefts = [(p, stock + order - d) for d, p in demand.items()]
            cost = 2 * order + sum(p * max(left / 2, -4 * left) for p, left in lefts)
            yield order, cost, [(p, (step + 1, left)) for p, left in lefts]

    value, order = solve_lattice(1, (0, 0), moves)
    return value, {"order_toys": order}


BY_HEADING = {
    "Lost sales": lost_sales,
    "A lead time": lead_time,
    "Dual sourcing": dual_sourcing,
    "Seasons": seasons,
    "Price regimes": price_regimes,
    "Noise with a known autoregression": autoregression,
    "Sales that hide demand": sales,
    "A level that drifts": drift,
    "A known seasonal factor": factor,
    "Demand that persists": persistence,
    "Profit": profit,
    "A finite horizon": horizon,
}
