"""Random models with a horizon, up to six states, recourse and regimes, against their extensive LP.

MODELS=1000 gives the figures of docs/method.md."""

import itertools
import json
import os
import textwrap
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import dok_array

TOLERANCE = 1e-4
MODELS = int(os.environ.get("MODELS", "12"))


@dataclass
class Model:
    """x' = (A + w·G) x + B u + C r + w·d. The recourse r meets E x + r0 − r1 = w + shift, and both
    shift and the price of r0 follow the regime."""

    seed: int

    def __post_init__(self):
        random = np.random.default_rng(self.seed)

        def sparse(*shape):
            return (random.uniform(-1, 1, shape) * (random.random(shape) < 0.6)).round(2)

        n, m = self.n, self.m = 1 + self.seed % 6, random.integers(1, 4)
        self.regimes, self.has_recourse = 1 + self.seed // 6 % 2, self.seed // 12 % 3 > 0
        self.horizon = random.integers(2, 6 - self.regimes)
        self.discount = random.choice([0.5, 0.9, 1])
        self.start, self.d, self.e = 3 * sparse(n), 2 * sparse(n), sparse(n)
        self.a, self.b, self.c = 0.6 * np.eye(n) + 0.4 * sparse(n, n), sparse(n, m), sparse(n, 2)
        self.g = 0.2 * sparse(n) * (self.seed % 5 == 0)
        self.above, self.below = (
            random.uniform(0.1, 1, n).round(2),
            random.uniform(1, 9, n).round(2),
        )
        self.control_costs, self.cap = sparse(m) + 0.5, round(random.uniform(1, 2 * m), 1)
        self.prices, self.shifts = random.uniform(1, 5, 2).round(1), sparse(2)
        self.values = np.sort(random.choice(np.arange(-4, 5) / 2, 3, replace=False))
        self.chances = random.dirichlet([2, 2, 2])
        if self.seed % 4 == 0:
            self.values[2], self.chances = 30, np.array([0.5, 0.5 - 1e-4, 1e-4])
        self.moves = np.array([[0.8, 0.2], [0.35, 0.65]]) if self.regimes > 1 else np.ones((1, 1))

    def text(self):
        def total(factors, prefix):
            return " + ".join(f"({f:.17g}) * {prefix}{i}" for i, f in enumerate(factors))

        def by_regime(values):
            return {"regime": values.tolist()} if self.regimes > 1 else values[0]

        states = range(self.n)
        stock = " + ".join(f"max({self.above[i]} * x{i}, -{self.below[i]} * x{i})" for i in states)
        noise = {"values": self.values.tolist(), "truth": {"probabilities": self.chances.tolist()}}
        model = {
            "discount": float(self.discount),
            "horizon": int(self.horizon),
            "parameters": {"price": by_regime(self.prices), "shift": by_regime(self.shifts)},
            "states": {f"x{i}": {"initial": self.start[i]} for i in states},
            "controls": {f"u{i}": {"min": 0, "max": 2} for i in range(self.m)},
            "noise": {"w": {"family": "discrete", **noise}},
            "cost": f"{stock} + {total(self.control_costs, 'u')}",
            "final_cost": stock,
            "constraints": [f"{total(np.ones(self.m), 'u')} <= {self.cap}"],
            "dynamics": {
                f"x{i}": f"{total(self.a[i], 'x')} + ({self.g[i]:.17g}) * w * x{i}"
                f" + {total(self.b[i], 'u')} + ({self.d[i]}) * w"
                + (f" + {total(self.c[i], 'r')}" if self.has_recourse else "")
                for i in states
            },
        }
        if self.has_recourse:
            model["recourse"] = {"r0": {"min": 0}, "r1": {"min": 0}}
            model["cost"] += " + price * r0 + 0.5 * r1"
            model["constraints"].append(f"{total(self.e, 'x')} + r0 - r1 == w + shift")
        if self.regimes > 1:
            model["regimes"] = {"names": ["a", "b"], "initial": "a", "truth": self.moves.tolist()}
        return json.dumps(model)


class ExtensiveForm:
    """One LP over the whole tree of outcomes and regimes."""

    def __init__(self, model, first_outcomes=None):
        self.model, self.costs, self.bounds, self.rows = model, [], [], {"ub": [], "eq": []}
        start = [self.column(0, x, x) for x in model.start]
        self.first_control = len(start) + model.n
        self.grow(start, regime=0, steps_left=model.horizon, weight=1, outcomes=first_outcomes)

    def column(self, cost, low=None, high=None):
        self.costs.append(cost)
        self.bounds.append((low, high))
        return len(self.costs) - 1

    def row(self, kind, side, *terms):
        self.rows[kind].append((list(itertools.chain(*(zip(*term) for term in terms))), side))

    def grow(self, x, regime, steps_left, weight, outcomes=None):
        m = self.model
        for i in range(m.n):
            top = self.column(weight)
            for slope in (m.above[i], -m.below[i]):
                self.row("ub", 0, ([x[i], top], [slope, -1]))
        if steps_left == 0:
            return
        u = [self.column(weight * cost, 0, 2) for cost in m.control_costs]
        self.row("ub", m.cap, (u, np.ones(m.m)))
        for w, chance in outcomes or zip(m.values, m.chances):
            prices = (m.prices[regime], 0.5) if m.has_recourse else ()
            r = [self.column(weight * chance * price, 0) for price in prices]
            if r:
                self.row("eq", w + m.shifts[regime], (x, m.e), (r, [1, -1]))
            after, a = [self.column(0) for _ in x], m.a + w * np.diag(m.g)
            for i in range(m.n):
                self.row("eq", -w * m.d[i], (x, a[i]), (u, m.b[i]), (r, m.c[i]), ([after[i]], [-1]))
            for following, move in enumerate(m.moves[regime] if steps_left > 1 else [1]):
                self.grow(after, following, steps_left - 1, weight * chance * move * m.discount)

    def optimum(self, first_control=()):
        """With one first outcome, its recourse may follow the control."""
        bounds = list(self.bounds)
        for i, value in enumerate(first_control):
            bounds[self.first_control + i] = (value, value)
        arrays = {}
        for kind, rows in self.rows.items():
            matrix = dok_array((len(rows), len(bounds)))
            for r, (entries, _) in enumerate(rows):
                for column, value in entries:
                    matrix[r, column] = value
            arrays |= {f"A_{kind}": matrix.tocsr(), f"b_{kind}": [side for _, side in rows]}
        # The solver's tolerances are absolute, and some weights are tiny.
        found = linprog(1e6 * np.array(self.costs), bounds=bounds, **arrays)
        assert found.success
        return found.fun / 1e6


# In model 64, the first cuts send the recourse off to infinity. In 2765, one leaf holds the gap.
@pytest.mark.parametrize("seed", sorted({64, 2765, *range(0, 7 * MODELS, 7)}))
def test_the_bounds_and_the_control_hold(eboc, seed):
    model = Model(seed)
    form = ExtensiveForm(model)
    optimum = form.optimum()
    answer = eboc.solve(eboc.write("model.yaml", model.text()))
    rounding, allowed = 1e-7 * (1 + abs(optimum)), TOLERANCE * abs(optimum)
    assert answer["lower_bound"] <= optimum + rounding
    assert answer["converged"]
    assert answer["lower_bound"] >= optimum - 2 * allowed - rounding
    assert not answer["certified"] or answer["upper_bound"]["high"] >= optimum - rounding
    assert form.optimum(answer["control"].values()) <= optimum + 2 * allowed + rounding


WITH_RECOURSE = (seed for seed in itertools.count(0, 4) if Model(seed).has_recourse)


@pytest.mark.parametrize("seed", list(itertools.islice(WITH_RECOURSE, 2 * MODELS // 3)))
def test_the_recourse_after_a_rare_outcome_holds(eboc, seed):
    model = Model(seed)
    rarest = model.values[2]
    answer = eboc.solve(eboc.write("model.yaml", model.text()), "--noise", f"w={rarest}")
    form = ExtensiveForm(model, first_outcomes=[(rarest, 1)])
    control = list(answer["control"].values())
    best = form.optimum(control)
    assert answer["converged"]
    assert form.optimum(control + list(answer["recourse"].values())) <= best + 2 * TOLERANCE * abs(
        best
    )


def test_a_windfall_is_sold_rather_than_held(eboc):
    """After an inflow of 40, a unit beyond the 12 still needed costs 0.4 to sell, but 0.3 to hold
    at each of two steps. So 1 + 40 − 6 − 12 = 23 are sold."""
    model = """
    discount: 1
    horizon: 3
    states: {x: {initial: 1, min: 0}}
    recourse: {sell: {min: 0}, buy: {min: 0}}
    noise: {w: {family: discrete, values: [0, 40], truth: {probabilities: [0.999999, 1.0e-06]}}}
    cost: 9 * buy + 0.3 * x + 0.4 * sell
    dynamics: {x: x + w - 6 + buy - sell}
    """
    answer = eboc.solve(eboc.write("model.yaml", textwrap.dedent(model)), "--noise", "w=40")
    assert answer["recourse"] == pytest.approx({"sell": 23, "buy": 0}, abs=1e-6)
