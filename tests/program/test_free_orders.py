"""Products with lost sales, a lead time, and orders that cost nothing and have no limit.

The cuts are flat in the order until they have met a large stock. PRODUCTS=1000 tries more."""

import json
import os

import numpy as np
import pytest
from scipy import stats

DISCOUNT, LEARNED, PER_FILE = 0.95, 100, 10
COUNT = int(os.environ.get("PRODUCTS", PER_FILE))


def product(seed):
    """Slow sellers, whose negative binomial demand has a long thin tail."""
    random = np.random.default_rng(seed)
    lead_time = 1 + seed % 2
    mean, shape = 10 ** random.uniform(-0.5, 0.5), random.uniform(1, 5)
    costs = {
        "holding_cost": random.choice([0.05, 0.2]),
        "lost_sale_cost": random.choice([1.0, 4.0]),
    }
    stock = {
        "initial": int(random.integers(4)),
        "in_transit": random.integers(3, size=lead_time).tolist(),
    }
    entry = {"name": f"p{seed}", "order_cost": 0, "lead_time": lead_time, **costs, **stock}
    return entry, stats.nbinom(shape, shape / (shape + mean)), random


def value_iteration(entry, chances, most=22):
    """Over whole numbers, where the optimum lies. V[stock], or V[stock, due]."""
    size, stock = 2 * most, np.arange(2 * most)[:, None]
    left = np.maximum(stock - np.arange(len(chances)), 0)
    lost = np.maximum(np.arange(len(chances)) - stock, 0)
    cost = (entry["holding_cost"] * left + entry["lost_sale_cost"] * lost) @ chances
    leaves = np.zeros((size, size))
    np.add.at(leaves, (np.broadcast_to(stock, left.shape), left), chances)
    after = np.minimum(stock + np.arange(most), size - 1)
    value = np.zeros((size, most) if entry["lead_time"] == 2 else size)
    for _ in range(450):
        best = np.tensordot(leaves, value[after], 1).min(-1)
        value = (cost + DISCOUNT * best.T).T
    return value


@pytest.mark.unsanitized
@pytest.mark.parametrize("seed", range(0, COUNT, 1 if COUNT > PER_FILE else 3))
def test_the_value_is_that_of_value_iteration(eboc, seed):
    entry, law, _ = product(seed)
    values = np.arange(law.isf(1e-12) + 1)
    chances = law.pmf(values) / law.cdf(values[-1])
    demand = {
        "family": "discrete",
        "values": values.tolist(),
        "truth": {"probabilities": chances.tolist()},
    }
    model = {"discount": DISCOUNT, "inventory": [{**entry, "demand": demand}]}
    answer = eboc.solve(
        eboc.write("model.yaml", json.dumps(model)), settings={"methods.sddp.tolerance": 1e-3}
    )
    first, *later = entry["in_transit"]
    optimum = value_iteration(entry, chances)[(entry["initial"] + first, *later)]
    assert answer["converged"]
    assert optimum * (1 - 2e-3) <= answer["lower_bound"] <= optimum * (1 + 1e-9)
    assert max(answer["control"].values()) < 22


@pytest.mark.unsanitized
@pytest.mark.parametrize("first", range(0, COUNT, PER_FILE))
def test_a_hardly_trained_policy_beats_losing_every_sale(eboc, first):
    entries, laws, randoms = zip(*map(product, range(first, first + PER_FILE)))
    demands = np.array([law.rvs(LEARNED + 50, random) for law, random in zip(laws, randoms)]).T
    rows = [[entry["name"] for entry in entries], *demands]
    eboc.write("sales.csv", "\n".join(",".join(map(str, row)) for row in rows))
    learned = {"demand": {"family": "negative_binomial", "prior": "vague"}}
    model = {"discount": DISCOUNT, "inventory": [entry | learned for entry in entries]}
    study = {"model": model, "methods": {"hasty": {"tolerance": 0.02, "iterations": 100}}}
    options = ("--data", "sales.csv", "--history", LEARNED, "--batch", 50, "--json")
    done = eboc("backtest", eboc.write("study.yaml", json.dumps(study)), *options)
    losses = demands[LEARNED:].sum(0) @ [entry["lost_sale_cost"] for entry in entries]
    assert json.loads(done.stdout)["methods"]["hasty"]["mean_cost"] < losses / 50


@pytest.mark.parametrize("seed", range(2))
def test_a_faint_slope_is_not_taken_for_an_unbounded_stage(eboc, seed):
    entry = {"order_cost": 0, "holding_cost": 0.3, "lost_sale_cost": 4, "lead_time": 2}
    entry["demand"] = {"family": "poisson", "truth": {"mean": 8}}
    study = {
        "model": {"discount": DISCOUNT, "inventory": [entry]},
        "methods": {"sddp": {"iterations": 300}},
        "study": {"replications": 1, "episodes": 1, "seed": seed},
    }
    answer = eboc.solve(eboc.write("study.yaml", json.dumps(study)))
    optimum = value_iteration(entry, stats.poisson(8).pmf(np.arange(40)))[0, 0]
    assert answer["lower_bound"] <= optimum <= answer["upper_bound"]["high"]
    assert answer["cuts_reused"] == 0
