"""Values by policy iteration on a grid of states."""

import itertools

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.linalg import splu, spsolve


def solve_lattice(discount, start, moves):
    """The value at `start`, and the best control there.

    `moves(state)` yields (control, expected cost, [(probability, next state), ...]). The states
    that it can reach must be finitely many.
    """
    states, index = [start], {start: 0}
    controls, costs, firsts, links = [], [], [], []
    for state in states:
        firsts.append(len(costs))
        for control, cost, outcomes in moves(state):
            for probability, after in outcomes:
                if after not in index:
                    index[after] = len(states)
                    states.append(after)
                links.append((discount * probability, len(costs), index[after]))
            controls.append(control)
            costs.append(cost)
    weights, rows, columns = zip(*links)
    onward = sparse.csr_matrix((weights, (rows, columns)), shape=(len(costs), len(states)))
    costs, policy = np.array(costs, float), np.array(firsts)
    ranges = list(zip(firsts, [*firsts[1:], len(costs)]))
    while True:
        values = spsolve((sparse.identity(len(states)) - onward[policy]).tocsc(), costs[policy])
        totals = costs + onward @ values
        best = np.array([first + np.argmin(totals[first:end]) for first, end in ranges])
        gains = totals[policy] - totals[best] > 1e-12 * (1 + np.abs(values))
        if not gains.any():
            return values[0], controls[policy[0]]
        policy[gains] = best[gains]


def outcomes(*laws):
    """(probability, value, ...) for independent laws, each a dict of probabilities by value."""
    for combination in itertools.product(*(law.items() for law in laws)):
        values, probabilities = zip(*combination)
        yield np.prod(probabilities), *values


def evenly(*values):
    return {value: 1 / len(values) for value in values}


def capped_inventory(discount, demand, limit, costs=(1, 2, 3), start=0, depth=1500):
    """Whole orders up to a limit. No backlog grows beyond `depth`."""
    c, h, b = costs

    def moves(stock):
        for order in range(max(0, min(limit, 300 - stock)) + 1):
            lefts = [(p, stock + order - d) for d, p in demand.items()]
            cost = c * order + sum(p * max(h * left, -b * left) for p, left in lefts)
            yield order, cost, [(p, max(left, -depth)) for p, left in lefts]

    return solve_lattice(discount, start, moves)


def reservoir(inflow, capacity, start):
    def moves(water):
        for kept in range(min(water, capacity) + 1):
            short = 10 - (water - kept)
            yield kept, max(0, short, 5 * short - 16), [(p, kept + i) for i, p in inflow.items()]

    return solve_lattice(0.95, start, moves)[0]


def capped_on_grid(discount, demands, weights, step):
    """Orders up to 12 under any demand, at c, h, b = 1, 2, 3, with linear interpolation."""
    near, far = np.arange(-60, 80, step), -60 - np.cumsum(step * (1 + step / 8) ** np.arange(9999))
    grid = np.concatenate([far[far > -3000][::-1], near])

    def interpolation(points, shares, rows, count):
        left = np.clip(np.searchsorted(grid, points) - 1, 0, len(grid) - 2)
        t = (points - grid[left]) / (grid[left + 1] - grid[left])
        entries = np.r_[shares * (1 - t), shares * t], (np.r_[rows, rows], np.r_[left, left + 1])
        return sparse.csr_matrix(entries, shape=(count, len(grid)))

    def value_at(level):
        stocked = np.clip(level, grid, grid + 12)
        left = stocked[:, None] - demands
        rows = np.repeat(np.arange(len(grid)), len(demands))
        onward = interpolation(left.ravel(), np.tile(weights, len(grid)), rows, len(grid))
        cost = stocked - grid + np.maximum(2 * left, -3 * left) @ weights
        system = (sparse.identity(len(grid)) - discount * onward).tocsc()
        return np.interp(0, grid, splu(system, permc_spec="NATURAL").solve(cost))

    # A base stock, as far as the limit allows, is optimal (Federgruen and Zipkin, 1986).
    options = {"xatol": 0.003}
    return optimize.minimize_scalar(value_at, bounds=(5, 50), method="bounded", options=options).fun


def exponential_slices(edges, mean=10):
    """The conditional means and the weights of the slices between these tail probabilities."""
    tails = np.asarray(edges, float)
    moments = mean * (tails - tails * np.log(np.where(tails > 0, tails, 1)))
    return np.diff(moments) / np.diff(tails), -np.diff(tails)
