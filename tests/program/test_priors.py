"""`prior: vague`, and the negative binomial and uniform families, against textbook answers."""

import numpy as np
import pytest
from scipy import stats

RATIO = (9 - 0.05) / 10
FLOWS = np.array([7.4, 5.3, 3.0, 4.1, 9.8, 12.6, 6.2, 8.1])
COUNTS = np.array([3, 12, 7, 0, 22, 9, 5, 14, 6, 31, 8, 2])
EXACT = "methods: {exact: {solver: exact}}"


def shop(eboc, demand, calendar="", rest=EXACT):
    product = f"name: x, order_cost: 1, holding_cost: 1, backorder_cost: 9, demand: {{{demand}}}"
    model = f"model: {{discount: 0.95, {calendar} inventory: [{{{product}}}]}}"
    return eboc.write("shop.yaml", f"{model}\n{rest}\n")


def table(eboc, values, header="x"):
    rows = [",".join(map(str, np.atleast_1d(row))) for row in values]
    return eboc.write("data.csv", "\n".join([header, *rows]))


def order(eboc, model, values):
    return eboc.solve(model, "--data", table(eboc, values))["control"]["order_x"]


def test_vague_gives_the_classical_prediction_limits(eboc):
    n = len(FLOWS)
    spread = FLOWS.std(ddof=1) * np.sqrt(1 + 1 / n)
    student = stats.t(n - 1, FLOWS.mean(), spread)
    for family, values, law in [
        ("normal", FLOWS + 1000, stats.t(n - 1, student.mean() + 1000, spread)),  # never negative
        ("exponential", FLOWS, stats.lomax(n, scale=FLOWS.sum())),
        ("poisson", COUNTS, stats.nbinom(COUNTS.sum() + 0.5, len(COUNTS) / (len(COUNTS) + 1))),
    ]:
        found = order(eboc, shop(eboc, f"family: {family}, prior: vague"), values)
        assert found == pytest.approx(law.ppf(RATIO), abs=1e-4), family
    found = order(eboc, shop(eboc, "family: lognormal, prior: vague"), np.exp(FLOWS / 10))
    assert 10 * np.log(found) == pytest.approx(student.ppf(RATIO), rel=1e-3)


@pytest.mark.parametrize("family", ["exponential", "normal", "gamma", "lognormal"])
@pytest.mark.parametrize("rows", [2, 8])
def test_vague_decides_the_same_in_any_units(eboc, family, rows):
    model = shop(eboc, f"family: {family}, prior: vague")
    orders = [order(eboc, model, FLOWS[:rows] * unit) / unit for unit in (1, 1e-3, 1e6)]
    assert orders == pytest.approx([orders[0]] * 3, rel=1e-5)


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_vague_learns_a_joint_noise_in_any_units(eboc, family):
    model = eboc.write(
        "joint.yaml",
        "model: {discount: 0.5, states: {s: {initial: 0}}, controls: {u: {}},"
        f" noise: {{'a, b': {{family: {family}, prior: vague}}}},"
        " cost: 'max(u - a - b, 3 * (a + b - u))', dynamics: {s: 0}}",
    )
    rows = np.column_stack([FLOWS, FLOWS / 2 + [1, 3, 2, 1, 2, 3, 1, 2]])
    found = [
        eboc.solve(model, "--data", table(eboc, rows * unit, "a,b"))["control"]["u"] / unit
        for unit in (1, 1e-3, 1e6)
    ]
    assert found == pytest.approx([found[0]] * 3, rel=2e-3)
    if family == "normal":
        total = rows.sum(axis=1)
        law = stats.t(7, total.mean(), total.std(ddof=1) * np.sqrt(9 / 8))
        assert found[0] == pytest.approx(law.ppf(0.75), rel=0.01)


def test_a_period_with_few_rows_borrows_from_the_others(eboc):
    model = shop(eboc, "family: poisson, by: period, prior: vague", "periods: 3,", rest="")
    posterior = eboc.solve(model, "--data", table(eboc, [10, 30]))["posterior"]
    seen, unseen = posterior["demand_x[2]"], posterior["demand_x[3]"]
    assert (seen["shape"], seen["rate"]) == pytest.approx((30.5, 1), rel=1e-4)
    assert (unseen["shape"], unseen["rate"]) == pytest.approx((2.5, 20 / 200))


def test_vague_counts_for_regimes(eboc):
    regimes = "regimes: {names: [low, high], prior: vague},"
    model = shop(eboc, "family: poisson, prior: vague", regimes, rest="")
    data = eboc.write("data.csv", "regime,x\nlow,1\nlow,2\nlow,2\nhigh,3\n")
    row = eboc.solve(model, "--data", data)["posterior"]["transition[low]"]
    assert (row["count_0"], row["count_1"]) == (2.5, 1.5)


def test_vague_stays_in_the_resolved_study_and_yields_to_a_truth(eboc):
    model = shop(eboc, "family: exponential, prior: vague, truth: {mean: 10}")
    assert "prior: vague\n" in eboc("check", model).stdout
    assert eboc.solve(model)["control"]["order_x"] == pytest.approx(stats.expon.ppf(RATIO, 0, 10))


@pytest.mark.parametrize(
    ("demand", "values", "words"),
    [
        ("family: poisson, prior: vague", None, "at least 1 observation, but has 0"),
        ("family: gamma, prior: vague", [4], "at least 2 observations, but has 1"),
        ("family: normal, prior: vague", [0, 0], "are all 0"),
        ("family: normal, prior: flat", None, "a mapping or 'vague'"),
        ("family: uniform, prior: vague", None, "cannot be learned"),
        ("family: uniform, truth: {min: 2, max: 2}", None, "min must be below max"),
        ("family: negative_binomial, truth: {mean: 9, sd: 2}", None, "square root of mean"),
        ("family: negative_binomial, prior: {mean: [9, 20], sd: [1, 3]}", None, "range of sd"),
        ("family: gamma, prior: vague, truth: {family: uniform, min: -1, max: 2}", None, "above"),
    ],
)
def test_refusals(eboc, demand, values, words):
    data = ["--data", table(eboc, values)] if values else []
    assert words in eboc("solve", shop(eboc, demand), *data, status=2).stderr


def test_a_study_needs_a_history_for_a_vague_prior(eboc):
    plan = "study: {replications: 1, episodes: 1, batch: 5, history: 1}"
    model = shop(eboc, "family: normal, prior: vague, truth: {mean: 9, sd: 1}", rest=plan)
    assert "a history of at least 2" in eboc("check", model, status=2).stderr


@pytest.mark.parametrize(
    ("demand", "law"),
    [
        ("family: uniform, truth: {min: 2, max: 12}", stats.uniform(2, 10)),
        ("family: negative_binomial, truth: {mean: 20, sd: 10}", stats.nbinom(5, 0.2)),
        ("family: negative_binomial, truth: {mean: 9, sd: 3}", stats.poisson(9)),
    ],
)
def test_known_noise_has_the_newsvendors_value(eboc, demand, law):
    stock = law.ppf(RATIO)
    x = law.ppf((np.arange(20000) + 0.5) / 20000)
    value = stock + np.mean(np.maximum(stock - x, 9 * (x - stock)) + 0.95 * x) / 0.05
    answer = eboc.solve(shop(eboc, demand))
    assert answer["control"]["order_x"] == pytest.approx(stock)
    assert answer["lower_bound"] == pytest.approx(value, rel=2e-4)


def test_the_negative_binomial_posterior_is_that_of_brute_force(eboc):
    model = shop(eboc, "family: negative_binomial, prior: {mean: [2, 30], sd: [1, 20]}")
    answer = eboc.solve(model, "--data", table(eboc, COUNTS))
    middles = (np.arange(150) + 0.5) / 150
    mean, sd = np.meshgrid(2 + 28 * middles, 1 + 19 * middles)
    mean, sd = mean[sd**2 > mean], sd[sd**2 > mean]
    laws = stats.nbinom(mean**2 / (sd**2 - mean), mean / sd**2)
    weights = laws.pmf(COUNTS[:, None]).prod(axis=0)
    weights /= weights.sum()
    found = answer["posterior"]["demand_x"]
    assert found["mean_mean"] == pytest.approx(weights @ mean, rel=1e-3)
    assert found["sd_mean"] == pytest.approx(weights @ sd, rel=1e-3)
    stock = answer["control"]["order_x"]
    assert weights @ laws.cdf(stock - 1) < RATIO <= weights @ laws.cdf(stock)
