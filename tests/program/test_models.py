"""Periods, regimes, horizons, recourse, joint noise and indices, through `eboc solve`."""

import json

import numpy as np
import pytest
from scipy import stats

MODELS = "../tests/cases/models/"
TOLERANCE = 1e-4


def solve(eboc, model, *arguments, settings=None):
    """JSON is YAML too."""
    path = eboc.write("model.yaml", json.dumps(model))
    return eboc.solve(path, *arguments, settings=settings)


def assert_brackets(answer, value, tolerance=TOLERANCE):
    assert answer["converged"]
    assert value - tolerance * abs(value) <= answer["lower_bound"] <= value + 1e-6
    assert answer["upper_bound"]["high"] >= value - 1e-6


@pytest.mark.parametrize(
    "name, value",
    [
        ("periods", 149.935517),
        ("horizon", 37.159722),
        ("water", 247.522731),
        ("regimes", 221.806101),
        ("battery", -444.468459),
        ("lost", 185.101782),
    ],
)
@pytest.mark.parametrize("stage", ["master", "extensive"])
def test_the_value_is_that_of_value_iteration(eboc, name, value, stage):
    answer = eboc.solve(f"{MODELS}{name}.yaml", settings={"methods.sddp.stage": stage})
    assert_brackets(answer, value)
    assert answer["certified"]


@pytest.mark.unsanitized
@pytest.mark.parametrize("lead_time, value", [(1, 96.0693), (2, 116.9641), (3, 134.1063)])
def test_lost_sales_keep_their_pipeline(eboc, lead_time, value):
    """The values are those of whole orders. Fractional ones may cost 0.02% less."""
    tolerance = TOLERANCE if lead_time < 3 else 3e-3
    settings = {"model.inventory.0.lead_time": lead_time, "methods.sddp.tolerance": tolerance}
    answer = eboc.solve(MODELS + "lost_lead.yaml", settings=settings)
    assert len(answer["state"]) == lead_time
    assert value * (1 - 2e-4 - tolerance) <= answer["lower_bound"] <= value + 1e-4


@pytest.mark.parametrize(
    "calendar",
    [
        {"model.periods": 3},
        {"model.regimes": "{names: [a, b], initial: b, truth: [[0.2, 0.8], [0.5, 0.5]]}"},
    ],
)
@pytest.mark.parametrize("name, value", [("water", 247.522731), ("battery", -444.468459)])
def test_equal_periods_or_regimes_change_nothing(eboc, calendar, name, value):
    assert_brackets(eboc.solve(f"{MODELS}{name}.yaml", settings=calendar), value)


def test_indices_give_the_bits_of_their_expansion(eboc):
    noise = {"w": {"family": "discrete", "values": [0, 2, 7]}}
    indexed = {
        "discount": 0.8,
        "tables": {"t": [{"t": "a", "size": 5, "fee": 1}, {"t": "b", "size": 9, "fee": 0.5}]},
        "states": {"x[i in t]": {"initial": 1, "min": 0, "max": "i.size"}},
        "recourse": {"use[i in t]": {"min": 0}, "spill[i in t]": {"min": 0}, "buy": {"min": 0}},
        "noise": noise,
        "cost": "sum(i.fee * use[i] for i in t) + 6 * buy",
        "dynamics": {"x[i in t]": "x[i] + w - use[i] - spill[i]"},
        "constraints": ["sum(use[i] for i in t) + buy >= 6"],
    }
    by_hand = {
        "discount": 0.8,
        "states": {f"x{i}": {"initial": 1, "min": 0, "max": size} for i, size in ["a5", "b9"]},
        "recourse": {name: {"min": 0} for name in ["usea", "useb", "spilla", "spillb", "buy"]},
        "noise": noise,
        "cost": "1 * usea + 0.5 * useb + 6 * buy",
        "dynamics": {f"x{i}": f"x{i} + w - use{i} - spill{i}" for i in "ab"},
        "constraints": ["usea + useb + buy >= 6"],
    }
    first, second = (solve(eboc, model, "--noise", "w=2") for model in (indexed, by_hand))
    for key in ("lower_bound", "upper_bound", "iterations"):
        assert first[key] == second[key]
    assert list(first["recourse"]) == ["use[a]", "use[b]", "spill[a]", "spill[b]", "buy"]
    assert list(first["recourse"].values()) == list(second["recourse"].values())


def test_a_lead_time_with_backorders_needs_no_pipeline(eboc):
    """An order serves three steps' demand. The first two steps have only what is on its way."""
    product = {"name": "a", "order_cost": 1, "holding_cost": 1, "backorder_cost": 9}
    product |= {"lead_time": 2, "in_transit": [3, 1]}
    product["demand"] = {"family": "poisson", "truth": {"mean": 4}}
    answer = solve(eboc, {"discount": 0.9, "inventory": [product]})

    def shelf_cost(level, steps):
        left = level - np.arange(200)
        return stats.poisson(4 * steps).pmf(np.arange(200)) @ np.maximum(left, -9 * left)

    costs = [0.1 * y + 0.9 * 4 + 0.81 * shelf_cost(y, 3) for y in range(40)]
    assert len(answer["state"]) == 1
    assert answer["control"]["order_a"] == pytest.approx(np.argmin(costs) - 4, abs=1e-3)
    assert_brackets(answer, shelf_cost(3, 1) + 0.9 * shelf_cost(4, 2) - 4 + min(costs) / 0.1)


def test_a_model_that_earns_by_its_recourse_needs_no_lower_bound(eboc):
    """Leftovers are worth their price a step later, so each period is a newsvendor's."""
    means = [3, 8]
    shop = {
        "discount": 0.9,
        "periods": 2,
        "states": {"stock": {"initial": 0, "min": 0}},
        "controls": {"order": {}},
        "recourse": {"sales": {}},
        "noise": {"demand": {"family": "poisson", "truth": {"mean": {"period": means}}}},
        "cost": "2 * order - 5 * sales + 0.5 * (stock + order - sales)",
        "dynamics": {"stock": "stock + order - sales"},
        "constraints": ["sales <= demand", "stock + order >= 0"],
    }
    levels, demands = np.arange(30)[:, None], np.arange(100)
    sales = np.minimum(levels, demands)
    costs = 2 * levels - 5 * sales + (0.5 - 0.9 * 2) * (levels - sales)
    first, second = ((costs @ stats.poisson(mean).pmf(demands)).min() for mean in means)
    answer = solve(eboc, shop)
    assert_brackets(answer, (first + 0.9 * second) / (1 - 0.81))
    assert answer["marginal_value"]["stock"] == pytest.approx(-2)
    later = solve(eboc, shop, "--period", 2)
    assert_brackets(later, (second + 0.9 * first) / (1 - 0.81))


def two_demands(noise):
    """A newsvendor for the sum of two demands."""
    return {
        "discount": 0.5,
        "states": {"x": {"initial": 0}},
        "controls": {"u": {}},
        "noise": {"a, b": noise},
        "cost": "max(u - a - b, 3 * (a + b - u)) + 0 * x",
        "dynamics": {"x": "0 * x"},
    }


def newsvendor(law):
    level = law.ppf(0.75)
    return 2 * (level - law.mean() + 4 * law.expect(lambda d: d - level, lb=level))


@pytest.mark.parametrize("covariance", [3, -3.5])
def test_a_joint_normal_noise_keeps_its_covariance(eboc, covariance):
    truth = {"mean": [10, 20], "covariance": [[4, covariance], [covariance, 9]]}
    answer = solve(eboc, two_demands({"family": "normal", "truth": truth}))
    total = stats.norm(30, np.sqrt(13 + 2 * covariance))
    assert answer["policy_cost"]["mean"] == pytest.approx(newsvendor(total), rel=5e-3)
    assert answer["control"]["u"] == pytest.approx(total.ppf(0.75), abs=0.2)


def test_a_learned_covariance_predicts_by_students_law(eboc):
    rows = np.random.default_rng(1).multivariate_normal([10, 20], [[4, 3], [3, 9]], 8)
    data = eboc.write("rows.csv", "a,b\n" + "".join(f"{a:.17g},{b:.17g}\n" for a, b in rows))
    prior = {"mean": [9, 22], "count": 2, "shape": 1.5, "scale": [3, 5]}
    answer = solve(eboc, two_demands({"family": "normal", "prior": prior}), "--data", data)

    sums = rows.sum(1)  # the sum has the single normal family's posterior
    scale = 8 + (8 * sums.var() + 1.6 * (sums.mean() - 31) ** 2) / 2
    total = stats.t(11, (62 + sums.sum()) / 10, np.sqrt(scale / 5.5 * 1.1))
    cost = answer["policy_cost"]
    assert cost["low"] <= newsvendor(total) <= cost["high"] < 1.03 * cost["low"]
    assert answer["control"]["u"] == pytest.approx(total.ppf(0.75), abs=0.2)
    deviations = np.sqrt(stats.invgamma(5.5, scale=scale).ppf([0.025, 0.975]))
    ends = [answer["data_error"][end] for end in ("low", "high")]
    assert ends == pytest.approx(newsvendor(stats.norm()) * deviations, rel=0.05)


def test_the_recourse_answers_the_noise_in_its_regime(eboc):
    def buys(regime, need):
        options = "--state", "s=2", "--regime", regime, "--noise", f"need={need}"
        answer = eboc.solve(MODELS + "regimes.yaml", *options)
        assert answer["regime"] == regime
        return answer["recourse"]["buy"]

    assert buys("dear", 6) == pytest.approx(4)
    assert buys("dear", 2) == pytest.approx(0)
    assert buys("cheap", 1) > 5


@pytest.mark.parametrize(
    "model, options, words",
    [
        ("regimes", ["--regime", "deer"], "expected cheap, dear"),
        ("regimes", ["--period", "1"], "the model has no periods"),
        ("periods", ["--period", "5"], "a number from 1 to 4"),
        ("periods", ["--noise", "demand_a=1"], "has no recourse"),
        ("water", ["--noise", "inflow=1"], "load needs a value too"),
        ("battery", ["--noise", "price=11"], "one of its listed values"),
    ],
)
def test_a_wrong_moment_is_named(eboc, model, options, words):
    assert words in eboc("solve", eboc.data / f"{MODELS}{model}.yaml", *options, status=2).stderr


def test_periods_and_regimes_are_learned_from_their_rows(eboc):
    days = eboc.write("days.csv", "date,bread\n2024-01-05,15\n2024-01-06,21\n2024-01-13,18\n")
    answer = eboc.solve("shop.yaml", "--data", days)
    assert answer["period"] == "sun"
    assert answer["observations"] == 3
    assert answer["posterior"]["demand_bread[sat]"] == {"observations": 2, "shape": 40, "rate": 2.1}

    path = eboc.write("path.csv", "regime\n" + "\n".join(["calm", "calm", "tight", "calm", "calm"]))
    rows = eboc.solve("battery.yaml", "--data", path)["posterior"]
    assert list(rows["transition[calm]"].values()) == [3, 3, 2]
    assert list(rows["transition[tight]"].values()) == [1, 2, 1]


@pytest.mark.parametrize("name", ["periods", "water", "battery", "lost_lead"])
def test_saved_cuts_serve_again(eboc, name):
    model = f"{MODELS}{name}.yaml"
    cold = eboc.solve(model, "--save", "policy.h5")
    warm = eboc.solve(model, "--warm", "policy.h5", settings={"methods.sddp.iterations": 1})
    assert warm["cuts_reused"] == cold["cuts"]
    assert warm["lower_bound"] == pytest.approx(cold["lower_bound"], rel=TOLERANCE)


@pytest.mark.unsanitized
def test_thousands_of_plants_are_dispatched_in_merit_order(eboc):
    prices = np.random.default_rng(1).permutation(5000) + 1
    eboc.write("plants.csv", "plant,price\n" + "".join(f"p{p},{p}\n" for p in prices))
    system = {
        "discount": 0.1,
        "tables": {"plant": "plants.csv"},
        "states": {"x": {"initial": 0}},
        "recourse": {"made[p in plant]": {"min": 0}},
        "noise": {"load": {"family": "discrete", "values": [100, 102]}},
        "cost": "sum(p.price * made[p] for p in plant)",
        "dynamics": {"x": "x"},
        "constraints": ["made[p] <= 1 for p in plant", "sum(made[p] for p in plant) == load"],
    }
    assert_brackets(solve(eboc, system), (100 * 101 + 102 * 103) / 4 / 0.9)
    text = eboc("solve", "model.yaml", "--noise", "load=3").stdout
    assert "and 4997 that are 0" in text
    assert len(text.splitlines()) < 25


@pytest.mark.unsanitized
def test_a_heavy_tail_leaves_the_bounds_of_a_cycle_valid(eboc):
    """The certificate follows the tail out, and round the cycle, as far as rounding allows."""
    prior = {"mean": 14000, "count": 5, "shape": 2, "scale": 6e7}
    product = {"order_cost": 1, "holding_cost": 1, "backorder_cost": 9}
    model = {
        "discount": 0.95,
        "inventory": [{**product, "demand": {"family": "normal", "prior": prior}}],
    }
    cycle = solve(eboc, {**model, "periods": 5})
    assert cycle["lower_bound"] == pytest.approx(solve(eboc, model)["lower_bound"], rel=3e-4)


def test_steps_without_controls_run_on_to_the_end_of_a_horizon(eboc):
    before, after = np.ogrid[:7, :7]
    move, value = after - before, -25.0 * np.arange(7)
    for fee in [0.5, 3, 0.5, 3, 0.5]:
        later = np.where(abs(move) <= 2, 2 * np.maximum(move, 0) + 0.95 * value[after], np.inf)
        value = np.mean([(price * move + later).min(1) for price in (10, 20, 60)], 0)
        value += fee * np.abs(np.arange(7) - 3)
    settings = {
        "model.periods": 2,
        "model.horizon": 5,
        "model.parameters.fee": "{period: [0.5, 3]}",
        "model.cost": "(price + 2) * buy - price * sell + fee * abs(s - 3)",
        "model.final_cost": "-25 * s",
    }
    assert_brackets(
        eboc.solve(MODELS + "battery.yaml", "--state", "s=1", settings=settings), value[1]
    )
