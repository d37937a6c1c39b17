"""Censored data, a memory and a factor, from the files to the answers."""

import json
import os

import numpy as np
import pytest
from scipy import stats

DEMAND = "model.inventory.0.demand"
SALES = [4, 6, 6, 3, 6, 5, 6, 6, 2, 6]
TINY = {"study.replications": 1, "study.episodes": 1, "methods": "{}"}


def shop(eboc, demand, shortage="lost_sale_cost", product="", rest=""):
    return eboc.write(
        "shop.yaml",
        f"model:\n  discount: 0.95\n  inventory:\n    - {{name: milk, order_cost: 1, "
        f"holding_cost: 1, {shortage}: 9, {product}\n       demand: {{{demand}}}}}\n{rest}",
    )


def table(eboc, name="data.csv", **columns):
    rows = [columns, *zip(*columns.values())]
    return eboc.write(name, "".join(",".join(map(str, row)) + "\n" for row in rows))


def kinds(answer):
    return [warning["kind"] for warning in answer["warnings"]]


POISSON = "family: poisson, prior: {shape: 1, rate: 0.1}"


# ---- Censoring ----


def test_sales_from_a_shelf_of_six(eboc):
    model = shop(eboc, POISSON)
    gone = ["yes" if sold == 6 else "" for sold in SALES]
    data = table(eboc, milk=SALES, shelf=[6] * 10, gone=gone)
    for option in ("--ceiling", "shelf"), ("--censored", "milk=gone"):
        answer = eboc.solve(model, "--data", data, *option)
        posterior = answer["posterior"]["demand_milk"]
        assert (posterior["observations"], posterior["censored"]) == (10, 6)
        assert posterior["shape"] / posterior["rate"] == pytest.approx(6.14966, abs=1e-5)
        assert answer["control"]["order_milk"] == pytest.approx(9, abs=1e-3)
        assert answer["lower_bound"] == pytest.approx(225.1066, rel=1e-4)
        assert kinds(answer) == ["censoring"] and "open" in answer["warnings"][0]["message"]
    done = eboc("solve", model, "--data", data, "--json")
    assert json.loads(done.stdout)["lower_bound"] == pytest.approx(191.1277, rel=1e-4)
    assert "taken for the whole demand" in done.stderr


@pytest.mark.parametrize(
    "family", ["exponential", "poisson", "normal", "gamma", "lognormal", "negative_binomial"]
)
def test_ceilings_that_hide_nothing_change_no_bit(eboc, family):
    """Nor does an empty shelf, whose sales of 0 some families could not give."""
    model = shop(eboc, f"family: {family}, prior: vague", "backorder_cost")
    settings = {"methods.sddp.solver": "exact"}
    plain = eboc.solve(model, "--data", table(eboc, milk=SALES), settings=settings)
    empty = [] if family == "normal" else [0]
    data = table(eboc, milk=SALES + empty, shelf=[7] * 10 + empty)
    marked = eboc.solve(model, "--data", data, "--ceiling", "shelf", settings=settings)
    for key in "posterior", "lower_bound", "control", "data_error":
        assert marked[key] == plain[key]


def test_each_product_of_a_long_table_has_its_own_shelf(eboc):
    model = shop(eboc, POISSON)
    tea = f"{{name: tea, order_cost: 1, holding_cost: 1, lost_sale_cost: 3, demand: {{{POISSON}}}}}"
    model.write_text(f"{model.read_text()}    - {tea}\n")
    data = table(eboc, product=["milk", "tea"] * 2, sold=[3, 5, 2.5, 5], shelf=[4, 5, 2.5, 5])
    posterior = eboc.solve(model, "--data", data, "--ceiling", "shelf")["posterior"]
    assert [own["censored"] for own in posterior.values()] == [1, 2]
    wide = table(eboc, milk=[1], tea=[2], shelf=[2])
    done = eboc("solve", model, "--data", wide, "--ceiling", "shelf", status=2)
    assert "--ceiling demand_milk=shelf" in done.stderr


def test_sales_that_are_taken_for_demand_draw_a_warning(eboc):
    demand = np.random.default_rng(1).poisson(6, 100)
    model = shop(eboc, POISSON)
    assert kinds(eboc.solve(model, "--data", table(eboc, milk=demand))) == []
    capped = eboc.solve(model, "--data", table(eboc, milk=np.minimum(demand, 6)))
    assert "looks like sales" in capped["warnings"][0]["message"]
    model = shop(eboc, POISSON, product="observe: sales,")
    assert kinds(eboc.solve(model, "--data", table(eboc, milk=demand))) == ["censoring"]


def test_sigma_has_the_information_of_censored_rows(eboc):
    """The value is in proportion to the mean, and an exact row has the information 1/mean²."""
    with eboc.run("spiral.yaml", TINY) as result:
        reference = result["reference"].attrs
        selling_out = np.exp(-8.873 / 10)
        expected = reference["value"] / np.sqrt(1 - selling_out)
        assert reference["sigma"] == pytest.approx(expected, rel=0.02)


@pytest.mark.unsanitized
def test_the_spiral(eboc):
    with eboc.run("spiral.yaml", {"study.replications": 6}) as result:
        right, naive = result["methods/censored"], result["methods/naive"]
        levels = [(m["state"][:, -1, 0] + m["control"][:, -1, 0]).mean() for m in (right, naive)]
        assert levels[0] == pytest.approx(8.873, abs=0.3) and levels[1] < 2.5
        assert np.array_equal(result["posterior"], right["posterior"])
        # Both meet the same demands under the same first policy, and so sell the same.
        assert right["posterior"][:, 1, 1] == pytest.approx(naive["posterior"][:, 1, 1], rel=1e-12)
        assert (right["posterior"][:, 1, 0] < naive["posterior"][:, 1, 0]).all()


def test_a_ceiling_may_be_written_out(eboc):
    plan = {"study.replications": 2, "study.episodes": 3}
    written = {"model.inventory.0.observe": "demand", f"{DEMAND}.ceiling": "stock_milk"}
    assert (
        "either observe"
        in eboc("check", eboc.data / "spiral.yaml", settings=written, status=2).stderr
    )
    text = (eboc.data / "spiral.yaml").read_text().replace("      observe: sales\n", "")
    ceiling = {f"{DEMAND}.ceiling": "-max(-1000, -stock_milk - order_milk)"}
    with (
        eboc.run("spiral.yaml", plan) as short,
        eboc.run(eboc.write("long.yaml", text), {**plan, **ceiling}) as long,
    ):
        assert np.array_equal(short["posterior"], long["posterior"])


def test_a_law_that_stays_hidden_has_no_sigma(eboc):
    demand = "{family: discrete, values: [0, 4, 8, 20], prior: vague}"
    with eboc.run("spiral.yaml", {**TINY, DEMAND: demand}) as result:
        assert np.isnan(result["reference"].attrs["sigma"]) and "ceilings hide" in eboc.stderr


def test_a_backtest_sees_only_what_each_method_sells(eboc):
    methods = "methods: {right: {}, naive: {censoring: ignore}}"
    demand = "family: exponential, prior: {shape: 2, rate: 3}"
    model = shop(eboc, demand, product="observe: sales,", rest=methods)
    data = table(eboc, milk=np.random.default_rng(1).exponential(10, 300), shelf=[30] * 300)
    words = ["backtest", model, "--data", data, "--history", 0, "--batch", 10, "--json"]
    answer = json.loads(eboc(*words, settings={"model.inventory.0.lost_sale_cost": 2.5}).stdout)
    assert answer["methods"]["naive"]["difference"]["low"] > 0 and kinds(answer) == []
    assert kinds(json.loads(eboc(*words, "--ceiling", "shelf").stdout)) == ["censoring"]


# ---- A factor ----

FACTORS = np.array([0.5, 1, 2])
SEASONS = {"model.periods": 3, f"{DEMAND}.factor": "{period: [0.5, 1, 2]}"}


def test_one_mean_learns_from_all_periods(eboc):
    demand = np.random.default_rng(2).poisson(np.tile(8 * FACTORS, 30))
    model, data = shop(eboc, POISSON, "backorder_cost"), table(eboc, milk=demand)
    plain = eboc.solve(model, "--data", data, settings={"model.periods": 3})
    assert "'factor'" in plain["warnings"][0]["message"]
    answer = eboc.solve(model, "--data", data, "--period", 3, settings=SEASONS)
    shape, rate = 1 + demand.sum(), 0.1 + 30 * FACTORS.sum()
    expected = {"observations": 90, "shape": shape, "rate": rate}
    assert answer["posterior"] == {"demand_milk": pytest.approx(expected)}
    assert kinds(answer) == []
    wrong = {**SEASONS, f"{DEMAND}.factor": "{period: [1, 1, 2]}"}
    assert "cycle" in kinds(eboc.solve(model, "--data", data, settings=wrong))


def test_a_period_beyond_the_horizon_keeps_its_own_rows(eboc):
    settings = {"model.periods": 3, "model.horizon": 2, f"{DEMAND}.by": "period"}
    answer = eboc.solve(
        shop(eboc, POISSON), "--data", table(eboc, milk=[1, 2, 9]), settings=settings
    )
    assert [own["shape"] for own in answer["posterior"].values()] == [2, 3, 10]


def test_sigma_and_the_data_error_count_every_period(eboc):
    """Scaling the mean scales the value, and each step has the information 1/mean²."""
    demand = "family: exponential, prior: vague, truth: {mean: 5}"
    model = shop(eboc, demand, "backorder_cost", rest="study: {history: 3}")
    with eboc.run(model, {**TINY, **SEASONS}) as result:
        reference = result["reference"].attrs
        assert reference["sigma"] == pytest.approx(reference["value"], rel=0.02)
    data = table(eboc, milk=np.tile(5 * FACTORS, 200))
    answer = eboc.solve(model, "--data", data, settings={**TINY, **SEASONS})
    assert answer["data_error"]["sd"] == pytest.approx(answer["lower_bound"] / 600**0.5, rel=0.03)


# ---- A memory ----

# HISTORIES=200 gives the table of docs/learning.md.
HISTORIES = int(os.environ.get("HISTORIES", "4"))
LEVELS = {
    "steady": np.full(300, 20.0),
    "jump": np.where(np.arange(300) < 220, 20.0, 30.0),
    "drift": np.linspace(15, 35, 300),
}
EXACT = {"methods.sddp.solver": "exact"}


def test_old_rows_count_for_less(eboc):
    values = ["7", "NA", "3", "9"]
    answer = eboc.solve(shop(eboc, f"{POISSON}, memory: 2"), "--data", table(eboc, milk=values))
    weights = 2 ** (-np.array([3, 1, 0]) / 2)
    shape, rate = 1 + weights @ [7, 3, 9], 0.1 + weights.sum()
    expected = {"observations": 3, "memory": 2, "shape": shape, "rate": rate}
    assert answer["posterior"]["demand_milk"] == pytest.approx(expected)


@pytest.mark.unsanitized
@pytest.mark.parametrize("shape", LEVELS)
def test_auto_is_cheap_on_steady_data_and_pays_on_others(eboc, shape):
    costs, warned = np.zeros((2, HISTORIES)), np.zeros(2)
    for seed in range(HISTORIES):
        data = table(eboc, milk=np.random.default_rng(seed).poisson(LEVELS[shape]))
        for row, memory in enumerate(["", ", memory: auto"]):
            model = shop(eboc, f"family: poisson, prior: vague{memory}", "backorder_cost")
            done = eboc(
                "backtest", model, "--data", data, "--history", 200, "--json", settings=EXACT
            )
            answer = json.loads(done.stdout)
            costs[row, seed] = answer["methods"]["sddp"]["mean_cost"]
            warned[row] += bool(kinds(answer))
    change = costs[1] / costs[0] - 1
    print(f"{shape}: {change.mean():+.2%} ± {stats.sem(change):.2%}, warned {warned}")
    print(f"cheaper in {(change < 0).mean():.0%}")
    if shape == "steady":
        assert change.mean() < 0.01
    else:
        assert (change < -0.05).all() and warned[0] == HISTORIES and warned[1] <= HISTORIES / 4


def test_a_study_with_a_memory_claims_no_root_law(eboc):
    done = eboc(
        "run", eboc.data / "figure1.yaml", "-o", "out.h5", settings={**TINY, f"{DEMAND}.memory": 30}
    )
    assert "sigma is none: with a memory" in done.stdout and "warning" not in done.stderr


def test_the_empirical_belief_weighs_its_rows(eboc):
    model = shop(eboc, f"{POISSON}, memory: 1", "backorder_cost")
    data = table(eboc, milk=[50] * 20 + [2] * 4)
    answer = eboc.solve(
        model, "--data", data, settings={**EXACT, "methods.sddp.belief": "empirical"}
    )
    assert answer["control"]["order_milk"] == 2


# ---- What is refused ----

TRUTH = "family: gamma, prior: vague, truth: {shape: 2, scale: 1}"
JOINT = "family: normal, truth: {mean: [1, 1], sd: [1, 1]}"


@pytest.mark.parametrize(
    ("demand", "product", "rest", "words"),
    [
        (f"{TRUTH}, ceiling: lost_milk", "", "", "not 'lost_milk'"),
        (f"{TRUTH}, ceiling: demand_milk", "", "", "not 'demand_milk'"),
        (TRUTH, "observe: stock,", "", "demand, sales"),
        (TRUTH, "observe: sales,", "methods: {m: {belief: empirical}}", "the ceiling of"),
        (f"{TRUTH}, factor: 2", "", "methods: {m: {belief: empirical}}", "the factor of"),
        (f"{TRUTH}, factor: 0", "", "", "factor must be at least"),
        ("family: discrete, values: [1, 2], factor: 2", "", "", "listed or resampled"),
        ("family: gamma, prior: vague, truth: {data: [1]}, factor: 2", "", "", "or resampled"),
        (f"{TRUTH}, memory: 0", "", "", "at least 1 step"),
        (f"{TRUTH}, memory: {{period: [3, 4]}}", "", "  periods: 2", "cannot vary"),
        ("family: poisson, truth: {mean: 2}, memory: 5", "", "", "has no prior"),
        (
            "family: gamma, prior: vague, truth: {family: exponential, mean: 1}",
            "observe: sales,",
            "study: {replications: 1, episodes: 1, history: 5}",
            "where learning ends",
        ),
    ],
)
def test_a_model_is_refused_at_its_place(eboc, demand, product, rest, words):
    message = eboc("check", shop(eboc, demand, product=product, rest=rest), status=2).stderr
    assert words in message and "shop.yaml:" in message and message.split(":")[2].isdigit()


@pytest.mark.parametrize("key", ["ceiling: x", "factor: 2"])
def test_a_joint_noise_is_refused_at_its_place(eboc, key):
    text = "discount: 0.5\nstates: {x: {}}\ncontrols: {u: {}}\ncost: abs(u - a)\ndynamics: {x: b}\n"
    model = eboc.write("joint.yaml", f"{text}noise:\n  a, b: {{{JOINT}, {key}}}")
    assert "joint.yaml:7:" in eboc("check", model, status=2).stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--ceiling gaps", "row 3, column 4"),
        ("--censored shelf", "row 2, column 3"),
        ("--ceiling milk", "themselves"),
        ("--ceiling absent", "absent"),
        ("--ceiling tea=shelf", "not a learned noise"),
        ("--ceiling shelf --censored gaps", "already tells"),
        ("--ceiling shelf --sum-by week", "cannot go with --sum-by"),
        ("--ceiling shelf --set methods.m.censoring=ignore", "leave out --ceiling"),
        ("--ceiling shelf --set methods.m.belief=empirical", "cannot learn from the censored"),
    ],
)
def test_data_are_refused_with_the_cause(eboc, options, words):
    data = table(eboc, date=["2026-01-05", "2026-01-06"], milk=[3, 4], shelf=[5, 4], gaps=[1, ""])
    done = eboc("solve", shop(eboc, POISSON), "--data", data, *options.split(), status=2)
    assert words in done.stderr
