"""eboc backtest, against costs that are worked out here, step by step."""

import datetime
import json
import math

import h5py
import numpy as np
import pytest

WEEK = "[mon, tue, wed, thu, fri, sat, sun]"
WEDNESDAY = datetime.date(2024, 1, 3)
DEMAND = np.random.default_rng(1).poisson(np.resize([6, 7, 12, 15, 4, 5, 6], 45)).tolist()
POISSON = "{family: poisson, prior: {shape: 1, rate: 0.1}}"
BY_DAY = POISSON.replace("poisson", "poisson, by: period")


def shop(model="", product="", demand=POISSON, rest=""):
    return f"""
model:
  discount: 0.9
  {model}
  inventory:
    - {{name: bread, order_cost: 1, holding_cost: 2, backorder_cost: 9,
       demand: {demand}, {product}}}
{rest}
"""


BATTERY = """
model:
  discount: 0.8
  regimes: {names: [calm, tight], prior: {counts: 1}}
  states: {charge: {initial: 0, min: 0, max: 4}}
  recourse: {buy: {min: 0, max: 2}, sell: {min: 0, max: 2}}
  noise: {bread: {family: discrete, values: {regime: [[1, 3], [4, 9]]}}}
  cost: bread * (buy - sell) + 0.1 * sell
  dynamics: {charge: charge + buy - sell}
"""


def write_rows(eboc, values, regimes=None):
    """A row a day. None leaves the day out."""
    lines = ["date,bread,regime"] + [
        f"{WEDNESDAY + datetime.timedelta(day)},{value},{regimes[day] if regimes else ''}"
        for day, value in enumerate(values)
        if value is not None
    ]
    eboc.write("rows.csv", "\n".join(lines) + "\n")


def command(eboc, study, *options, **keywords):
    return eboc("backtest", eboc.write("s.yaml", study), "--data", "rows.csv", *options, **keywords)


def backtest(eboc, study, history, batch):
    """The JSON, and the datasets of the method sddp and of the root."""
    lengths = ["--history", history, "--batch", batch]
    summary = json.loads(command(eboc, study, *lengths, "--json", "-o", "out.h5").stdout)
    with h5py.File(eboc.folder / "out.h5") as file:
        items = {**file, **file["methods/sddp"]}
        return summary, {k: v[...] for k, v in items.items() if isinstance(v, h5py.Dataset)}


def base_stock(seen):
    """The critical quantile of the negative binomial predictive."""
    shape, p = 1 + sum(seen), (0.1 + len(seen)) / (1.1 + len(seen))
    level, chance, below = 0, p**shape, p**shape
    while below < (9 - 0.1) / (9 + 2):
        chance *= (shape + level) / (level + 1) * (1 - p)
        level, below = level + 1, below + chance
    return level


def stock_cost(stock):
    return max(2 * stock, -9 * stock)


def bayesian_costs(demand, history, batch):
    stock, costs = 0, []
    for row in range(history, len(demand)):
        order = max(0, base_stock(demand[: row - (row - history) % batch]) - stock)
        stock += order - demand[row]
        costs.append(order + stock_cost(stock))
    return costs


def test_the_costs_are_those_of_the_bayesian_base_stock(eboc):
    write_rows(eboc, DEMAND)
    study = shop(rest="methods: {exact: {solver: exact}, sddp: {}, plug: {belief: plug_in}}")
    summary, kept = backtest(eboc, study, 2, 3)
    expected, methods = bayesian_costs(DEMAND, 2, 3), summary["methods"]
    assert (summary["steps"], summary["skipped"]) == (43, 0)
    assert kept["cost"] == pytest.approx(expected)
    assert methods["exact"]["mean_cost"] == pytest.approx(np.mean(expected))
    assert methods["exact"]["difference"] == {"mean": 0, "low": 0, "high": 0}
    difference = methods["plug"]["difference"]
    assert difference["mean"] == pytest.approx(methods["plug"]["mean_cost"] - np.mean(expected))
    assert difference["low"] < difference["mean"] < difference["high"]
    assert json.loads(eboc("show", "out.h5", "--json").stdout) == summary


def test_the_lengths_default_to_the_studys(eboc):
    write_rows(eboc, DEMAND)
    study = shop(
        demand=POISSON.replace("prior", "truth: {mean: 5}, prior"),
        rest="study: {replications: 1, episodes: 1, history: 3, batch: 5}",
    )
    text = command(eboc, study).stdout
    assert "learned from 3 rows, then lived through 42 steps, solving every 5 steps" in text
    assert f" {sum(bayesian_costs(DEMAND, 3, 5))} " in text
    assert "solving every step" in command(eboc, shop(), "--history", 40).stdout


def test_periods_come_from_the_dates_even_after_a_gap(eboc):
    """Each weekday's demand is certain, so the right period costs the order alone."""
    by_day = [3, 5, 7, 9, 11, 13, 15]
    values = [None if day in (9, 10, 15) else by_day[(day + 2) % 7] for day in range(20)]
    write_rows(eboc, values)
    study = shop(f"periods: {WEEK}", demand=BY_DAY, rest="methods: {sddp: {belief: empirical}}")
    _, kept = backtest(eboc, study, 7, 4)
    assert kept["cost"] == pytest.approx([value for value in values[7:] if value])
    assert kept["period"].tolist() == [2, 3, 6, 0, 1, 2, 4, 5, 6, 0]


def test_a_row_with_a_missing_value_is_skipped(eboc):
    write_rows(eboc, [*DEMAND[:8], "NA", *DEMAND[8:12], "", *DEMAND[12:20]])
    summary, kept = backtest(eboc, shop(), 5, 2)
    assert (summary["steps"], summary["skipped"]) == (15, 2)
    assert kept["cost"] == pytest.approx(bayesian_costs(DEMAND[:20], 5, 2))
    assert kept["observation"][2:4].tolist() == [8, 10]


@pytest.mark.parametrize(
    ("model", "demand"),
    [("", POISSON), (f"periods: {WEEK}", BY_DAY), ("regimes: {names: [a], truth: [[1]]}", POISSON)],
    ids=["position", "position by period", "pipeline"],
)
def test_a_lead_time_costs_what_the_shelf_really_paid(eboc, model, demand):
    write_rows(eboc, DEMAND[:30])
    rough = "methods: {sddp: {scenarios: 5, iterations: 5}}"  # any orders will do
    study = shop(model, "lead_time: 2, initial: 4, in_transit: [3, 8]", demand, rough)
    _, kept = backtest(eboc, study, 15, 8)
    orders = kept["control"][:, 0]
    arrivals = np.array([3, 8, *orders[:-2]])
    shelf = 4 + np.cumsum(arrivals - DEMAND[15:30])
    assert kept["state"].shape[1] == (2 if "regimes" in model else 1)
    assert orders.sum() > 50
    assert kept["cost"] == pytest.approx(orders + [stock_cost(stock) for stock in shelf])


def test_a_horizon_is_lived_in_whole_passes_from_the_first_period(eboc):
    write_rows(eboc, DEMAND[:30])
    model = f"periods: {WEEK}\n  horizon: 7\n  final_cost: 5 * abs(stock_bread)"
    summary, kept = backtest(eboc, shop(model, "initial: 2"), 8, 7)
    assert (summary["steps"], summary["skipped"]) == (14, 8)
    assert kept["observation"].tolist() == list(range(13, 27))
    orders = kept["control"].reshape(2, 7)
    shelf = 2 + np.cumsum(orders - np.reshape(DEMAND[12:26], (2, 7)), axis=1)
    expected = orders + np.maximum(2 * shelf, -9 * shelf)
    expected[:, -1] += 0.9 * 5 * abs(shelf[:, -1])
    assert kept["cost"] == pytest.approx(expected.ravel())


def battery_rows():
    random = np.random.default_rng(2)
    is_tight = np.cumsum(random.random(24) < 0.3) % 2
    prices = np.array([[1, 3], [4, 9]])[is_tight, random.integers(2, size=24)]
    return prices.tolist(), [("calm", "tight")[tight] for tight in is_tight]


def test_regimes_and_known_noise_come_from_the_rows(eboc):
    prices, regimes = battery_rows()
    write_rows(eboc, prices, regimes)
    _, kept = backtest(eboc, BATTERY, 6, 6)
    buy, sell = kept["recourse"].T
    assert kept["regime"].tolist() == [regime == "tight" for regime in regimes[6:]]
    assert kept["cost"] == pytest.approx(prices[6:] * (buy - sell) + 0.1 * sell)
    assert kept["state"][1:, 0] == pytest.approx(np.cumsum(buy - sell)[:-1])
    assert kept["cost"].sum() < 0


@pytest.mark.parametrize(
    "study",
    [shop(), shop(product="lead_time: 2"), shop(rest="methods: {sddp: {belief: empirical}}")],
    ids=["plain", "lead time", "empirical"],
)
def test_changing_a_row_changes_no_earlier_decision(eboc, study):
    write_rows(eboc, DEMAND[:16])
    _, before = backtest(eboc, study, 4, 3)
    for step in (3, 4, 5):  # every place in a batch
        write_rows(eboc, [*DEMAND[: 4 + step], 60, *DEMAND[5 + step : 16]])
        _, after = backtest(eboc, study, 4, 3)
        assert np.array_equal(before["control"][: step + 1], after["control"][: step + 1])
        assert np.array_equal(before["cost"][:step], after["cost"][:step])
        assert before["control"][step + 1] != after["control"][step + 1]


def test_recourse_sees_its_own_row_and_no_later_regime(eboc):
    prices, regimes = battery_rows()
    write_rows(eboc, prices, regimes)
    _, before = backtest(eboc, BATTERY, 6, 1)
    for price, regime in ((1, "calm"), (9, "tight")):
        write_rows(eboc, prices[:14] + [price] * 10, regimes[:14] + [regime] * 10)
        _, after = backtest(eboc, BATTERY, 6, 1)
        assert np.array_equal(before["recourse"][:8], after["recourse"][:8])
        assert not np.array_equal(before["recourse"], after["recourse"])


def test_solves_that_miss_the_tolerance_draw_a_warning(eboc):
    write_rows(eboc, DEMAND[:12])
    study = shop(rest="methods: {sddp: {iterations: 1, training: paper, warm_start: none}}")
    summary, _ = backtest(eboc, study, 8, 2)
    (warning,) = [w for w in summary["warnings"] if w["kind"] == "solver"]
    assert "2 of its 2 solves" in warning["message"]
    assert warning["message"] in eboc("show", "out.h5").stderr


@pytest.mark.parametrize(
    ("study", "options", "complaint"),
    [
        (shop(), [], "--history N"),
        (shop(), ["--history", 45], "leaves none of its 45 rows"),
        (shop(), ["--history", 2.5], "expected a whole number"),
        (shop(), ["--history", 2, "--batch", 0], "expected a whole number from 1"),
        (shop("horizon: 9"), ["--history", 40], "no whole pass"),
        (shop(rest="methods: {p: {belief: plug_in}}"), ["--history", 0], "p, at observation 1 of"),
        (shop(demand="{family: poisson, truth: {mean: 5}}").replace("bread", "buns"),
         ["--history", 2], "demand_buns"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_and_the_old_file_stays(eboc, study, options, complaint):
    write_rows(eboc, DEMAND)
    old = (eboc.root / "tests/formats/backtest-1.h5").read_bytes()
    (eboc.folder / "out.h5").write_bytes(old)
    done = command(eboc, study, *options, "-o", "out.h5", status=2)
    assert complaint in done.stderr and done.stdout == ""
    assert (eboc.folder / "out.h5").read_bytes() == old


def test_only_a_backtest_is_replaced(eboc):
    write_rows(eboc, DEMAND)
    (eboc.folder / "result.h5").write_bytes((eboc.root / "tests/formats/result-1.h5").read_bytes())
    for name in ("rows.csv", "result.h5"):
        old = (eboc.folder / name).read_bytes()
        done = command(eboc, shop(), "--history", 40, "-o", name, status=2)
        assert "-o replaces only a backtest" in done.stderr
        assert (eboc.folder / name).read_bytes() == old


def test_a_backtest_of_version_1_shows(eboc):
    path = eboc.root / "tests/formats/backtest-1.h5"
    summary = json.loads(eboc("show", path, "--json").stdout)
    with h5py.File(path) as file:
        paid = {name: math.fsum(group["cost"]) for name, group in file["methods"].items()}
    assert (summary["steps"], summary["skipped"]) == (11, 1)
    assert {name: 11 * m["mean_cost"] for name, m in summary["methods"].items()} == pytest.approx(
        paid
    )
    assert summary["warnings"][0]["kind"] == "solver"
    assert "lived through 11 steps" in eboc("show", path).stdout
    assert eboc("show", path, "--csv").stdout.splitlines()[1].startswith('"bayes",11,')
