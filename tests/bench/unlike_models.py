"""Twenty-one unlike models, all invented. The solver is tuned on none of SET_ASIDE."""

import numpy as np


def rows(names, values):
    return {", ".join(names): {"family": "discrete", "values": values}}


def known(family, **truth):
    return {"family": family, "truth": truth}


def numbered(prefix, count):
    return [f"{prefix}{i}" for i in range(count)]


def lost_sales(lead_time, mean, order_cost, discount):
    product = {"order_cost": order_cost, "holding_cost": 0.3, "lost_sale_cost": 4}
    product |= {"lead_time": lead_time, "demand": known("poisson", mean=mean)}
    return {"discount": discount, "inventory": [product]}


def backlog(discount, limit, demand):
    product = {"order_cost": 1, "holding_cost": 1, "backorder_cost": 7, "order_limit": limit}
    return {"discount": discount, "inventory": [product | {"demand": demand}]}


def shared_limit(count, seed, discount):
    random = np.random.default_rng(seed)
    means = random.uniform(4, 16, count).round(1).tolist()
    products = [
        {"order_cost": 1, "holding_cost": h, "backorder_cost": 3 * h}
        | {"demand": known("exponential", mean=mean)}
        for mean, h in zip(means, random.uniform(0.5, 2, count).round(2).tolist())
    ]
    total = " + ".join(f"order_{i + 1}" for i in range(count))
    limit = f"{total} <= {1.2 * sum(means):.1f}"
    return {"discount": discount, "inventory": products, "constraints": [limit]}


def regulator(count, seed, discount):
    """A chain of masses, pushed at one end."""
    random = np.random.default_rng(seed)
    x = numbered("x", count)
    kicks = (0.3 * random.normal(size=(12, count))).round(3).tolist()
    after = [*x[1:], "u"]
    return {
        "discount": discount,
        "states": {name: {"initial": 1} for name in x},
        "controls": {"u": {"min": -2, "max": 2}},
        "noise": rows(numbered("w", count), kicks),
        "cost": " + ".join(f"square({name})" for name in [*x, "u"]),
        "dynamics": {name: f"0.8 * {name} + 0.4 * {after[i]} + w{i}" for i, name in enumerate(x)},
    }


def smoothing():
    """Output is dear to change, and stock is dear to hold or to lack."""
    return {
        "discount": 0.97,
        "states": {"stock": {"initial": 0}, "rate": {"initial": 10, "min": 0, "max": 20}},
        "controls": {"make": {"min": 0, "max": 20}},
        "noise": {"d": known("normal", mean=10, sd=3)},
        "cost": "0.5 * square(make - rate) + max(stock + make - d, 4 * (d - stock - make))",
        "dynamics": {"stock": "stock + make - d", "rate": "make"},
    }


def rivers(count, length, seed, *, horizon=None, persistence=0, discount=0.98):
    """Reservoirs in rivers of this length, which serve a seasonal load beside thermal plants."""
    random = np.random.default_rng(seed)
    mean = random.uniform(10, 40, count)
    flow = [mean[i - i % length : i + 1].sum() for i in range(count)]
    sizes, power = flow * random.uniform(1, 5, count), random.uniform(0.5, 1.5, count)
    season = 1 + 0.5 * np.cos(np.arange(6)[:, None] * np.pi / 3 + random.uniform(0, 1, count))
    shocks = 0.3 * random.normal(size=(6, 20, 1)) + 0.3 * random.normal(size=(6, 20, count))
    inflows, load = mean * season[:, None, :] * np.exp(shocks - 0.09), 1.2 * (flow @ power)
    states, recourse, dynamics = {}, {"short": {"min": 0}}, {}
    for i in range(count):
        states[f"v{i}"] = {"initial": round(sizes[i] / 2, 2), "min": 0, "max": round(sizes[i], 2)}
        recourse |= {f"q{i}": {"min": 0, "max": round(1.6 * flow[i], 2)}, f"s{i}": {"min": 0}}
        inflow, above = f"a{i}", f" + q{i - 1} + s{i - 1}" if i % length else ""
        if persistence:
            inflow = dynamics[f"last{i}"] = f"{persistence} * last{i} + {1 - persistence:g} * a{i}"
            states[f"last{i}"] = {"initial": round(mean[i], 2), "min": 0}
        dynamics[f"v{i}"] = f"v{i} + {inflow} - q{i} - s{i}{above}"
    plants = numbered("t", 8)
    recourse |= {name: {"min": 0, "max": round(0.05 * load, 2)} for name in plants}
    supply = [f"{power[i]:.3f} * q{i}" for i in range(count)] + plants
    prices = np.geomspace(20, 300, len(plants))
    return {
        "discount": discount,
        "periods": 6,
        **({"horizon": horizon} if horizon else {}),
        "parameters": {"load": {"period": (load * np.linspace(0.9, 1.1, 6)).round(2).tolist()}},
        "states": states,
        "recourse": recourse,
        "dynamics": dynamics,
        "noise": rows(numbered("a", count), {"period": inflows.squeeze().round(2).tolist()}),
        "cost": " + ".join(f"{p:.1f} * {t}" for p, t in zip(prices, plants)) + " + 2000 * short",
        "constraints": [" + ".join(supply) + " + short >= load"],
    }


def storage(count, periods, seed, discount):
    """Stores behind one connection, which trade at a price that they see first."""
    random = np.random.default_rng(seed)
    level = 40 + 15 * np.sin(np.arange(periods) * 2 * np.pi / periods)
    prices = (level[:, None] * np.array([0.5, 0.9, 1.1, 2])).round(1).tolist()
    sizes, kept = random.uniform(4, 30, count).round(1), random.uniform(0.75, 0.95, count).round(2)
    bought, sold = (" + ".join(numbered(name, count)) for name in ("buy", "sell"))
    return {
        "discount": discount,
        "periods": periods,
        "states": {f"e{i}": {"initial": 0, "min": 0, "max": sizes[i]} for i in range(count)},
        "recourse": {
            f"{w}{i}": {"min": 0, "max": 2} for i in range(count) for w in ("buy", "sell")
        },
        "noise": {"price": {"family": "discrete", "values": {"period": prices}}},
        "cost": f"price * ({bought}) - price * ({sold})",
        "dynamics": {f"e{i}": f"e{i} + {kept[i]} * buy{i} - sell{i}" for i in range(count)},
        "constraints": [f"{flow} <= {1 + 0.9 * count:g}" for flow in (bought, sold)],
    }


def fund(count, seed, horizon):
    """Assets with random returns, which pay a pension. Trading costs, and so does borrowing."""
    random = np.random.default_rng(seed)
    risk = np.linspace(0.01, 0.2, count)
    returns = (1.01 + 0.3 * risk + risk * random.normal(size=(25, count))).round(4).tolist()
    x, y = numbered("x", count), numbered("y", count)
    trades = " + ".join(f"0.01 * abs({a} - {b})" for a, b in zip(x, y))
    return {
        "discount": 0.98,
        "horizon": horizon,
        "states": {name: {"initial": 100 / count, "min": 0} for name in x},
        "controls": {name: {"min": 0} for name in [*y, "paid"]},
        "noise": rows(numbered("r", count), returns),
        "cost": f"max(0, 9 - paid, 4 * (7 - paid)) + {trades}",
        "dynamics": {name: f"r{i} * y{i}" for i, name in enumerate(x)},
        "constraints": [f"{' + '.join(y)} + paid <= {' + '.join(x)}"],
    }


def depot():
    """A depot that resupplies three shops, in a market that is slack or busy."""
    shops = range(3)
    demands = np.random.default_rng(5).poisson([4, 6, 9], size=(15, 3))
    sent = " + ".join(f"send{i}" for i in shops)
    shelf = [f"x{i} + send{i} - d{i}" for i in shops]
    return {
        "discount": 0.96,
        "regimes": {
            "names": ["slack", "busy"],
            "initial": "slack",
            "truth": [[0.9, 0.1], [0.3, 0.7]],
        },
        "states": {"depot": {"initial": 20, "min": 0}} | {f"x{i}": {"initial": 0} for i in shops},
        "controls": {"order": {"min": 0, "max": 28}} | {f"send{i}": {"min": 0} for i in shops},
        "noise": rows(numbered("d", 3), {"regime": [demands.tolist(), (1.7 * demands).tolist()]}),
        "cost": "0.2 * depot + " + " + ".join(f"max({x}, -6 * ({x}))" for x in shelf),
        "dynamics": {"depot": f"depot + order - ({sent})"} | {f"x{i}": shelf[i] for i in shops},
        "constraints": [f"{sent} <= depot"],
    }


TUNED_ON = {
    "deep backlog": lambda: backlog(0.995, 11, known("exponential", mean=10)),
    "one battery, 24 hours": lambda: storage(1, 24, 1, 0.998),
    "one reservoir": lambda: rivers(1, 1, 2, discount=0.995),
    "lost sales, lead time 2": lambda: lost_sales(2, 8, 0, 0.95),
    "lost sales, lead time 4": lambda: lost_sales(4, 5, 1, 0.95),
    "production smoothing": smoothing,
    "regulator, 3 states": lambda: regulator(3, 1, 0.9),
    "4 stores, prices": lambda: storage(4, 8, 3, 0.99),
    "6 products, shared limit": lambda: shared_limit(6, 1, 0.95),
    "fund, 5 assets, 20 steps": lambda: fund(5, 1, 20),
    "6 rivers that persist": lambda: rivers(6, 2, 3, persistence=0.6),
    "15 reservoirs, 48 steps": lambda: rivers(15, 3, 4, horizon=48),
    "40 reservoirs": lambda: rivers(40, 4, 5),
    "150 reservoirs": lambda: rivers(150, 6, 6),
}

SET_ASIDE = {
    "backlog, heavy tail": lambda: backlog(0.98, 16, known("lognormal", mu=1.9, sigma=0.9)),
    "lost sales, lead time 3": lambda: lost_sales(3, 12, 0.5, 0.98),
    "regulator, 4 states": lambda: regulator(4, 7, 0.95),
    "depot and 3 shops, regimes": depot,
    "12 products, shared limit": lambda: shared_limit(12, 8, 0.9),
    "4 rivers that persist, 60 steps": lambda: rivers(4, 1, 9, horizon=60, persistence=0.7),
    "80 reservoirs, 24 steps": lambda: rivers(80, 8, 10, horizon=24),
}
