"""eboc solve: its answers, the cuts it carries from day to day, and its failures."""

import math

import pytest
from scipy.stats import norm

ONE = "models/one_product.yaml"
DEMAND = "model.inventory.0.demand"
FOUR_DEMANDS = {"model.noise.demand": "{family: discrete, values: [2, 6, 10, 22]}"}


@pytest.mark.parametrize(
    "study, settings, value",
    [
        ("models/five_products.yaml", {"model.discount": 0.999}, 173060.7065176970),
        ("capacity.yaml", FOUR_DEMANDS, 347.123552),
        ("reservoir.yaml", {}, 71.019242),
    ],
)
def test_the_bounds_enclose_the_optimum(eboc, study, settings, value):
    answer = eboc.solve(study, settings=settings)
    assert answer["converged"]
    assert value * 0.999 <= answer["lower_bound"] <= value * (1 + 1e-8)
    assert answer["upper_bound"]["low"] <= answer["upper_bound"]["mean"]
    assert answer["lower_bound"] <= answer["upper_bound"]["high"]
    assert answer["upper_bound"]["high"] == pytest.approx(value, rel=1e-3)


def test_the_control_is_as_accurate_as_the_value(eboc):
    model = """
        discount: 0.9
        states: {x: {initial: 1}}
        controls: {u: {}}
        noise: {growth: {family: discrete, values: [0.5, 1.5]}}
        cost: square(x) + square(u)
        dynamics: {x: growth * x + u}
    """
    answer = eboc.solve(eboc.write("growth.yaml", model))
    assert answer["lower_bound"] == pytest.approx(2.139607, rel=1e-3)
    assert answer["control"]["u"] == pytest.approx(-0.658195, rel=1e-3)


@pytest.mark.parametrize("solver, accuracy", [("exact", 1e-6), ("sddp", 1e-3)])
def test_it_learns_from_data_and_decides_for_any_state(eboc, solver, accuracy):
    data = eboc.write("sales.csv", "day;Demand_1\n" + "1;9,5\n2;10,5\n" * 10 + "3;NA\n")
    settings = {"model.discount": 0.9, "methods.sddp.solver": solver}
    answer = eboc.solve(ONE, "--data", data, settings=settings)
    assert answer["posterior"]["demand_1"] == {"observations": 20, "shape": 21, "rate": 201}
    assert answer["lower_bound"] == pytest.approx(287.4202092293, rel=accuracy)
    above = eboc.solve(ONE, "--data", data, "--state", "stock_1=30", settings=settings)
    assert above["lower_bound"] == pytest.approx(302.65510, rel=accuracy)
    assert above["control"] == {"order_1": 0}
    report = eboc("solve", eboc.data / ONE, "--data", data).stderr
    assert "read 20 values" in report and "mean 10, range 9.5 to 10.5" in report
    assert "skipped 1 missing" in report


def test_without_data_or_a_truth_it_uses_the_prior(eboc):
    prior = "{family: poisson, prior: {shape: 61, rate: 11}}"
    answer = eboc.solve(ONE, settings={"model.discount": 0.9, DEMAND: prior})
    assert answer["lower_bound"] == pytest.approx(103.5366261198, rel=1e-4)
    assert answer["control"]["order_1"] == pytest.approx(6)


def test_saved_cuts_are_repaired_for_better_news_and_stay_few(eboc):
    dry = eboc.write("dry.csv", "0\n4\n0\n10\n")
    wet = eboc.write("wet.csv", "0\n4\n0\n10\n22\n22\n10\n")
    first = eboc.solve("reservoir.yaml", "--data", dry, "--save", "cuts.h5")
    cold = eboc.solve("reservoir.yaml", "--data", wet)
    assert cold["lower_bound"] < 0.5 * first["lower_bound"]
    for _ in range(4):
        warm = eboc.solve("reservoir.yaml", "--data", wet, "--warm", "cuts.h5", "--save", "cuts.h5")
        assert warm["lower_bound"] == pytest.approx(cold["lower_bound"], rel=1e-3)
        assert warm["cuts_reused"] > 0
        assert warm["cuts"] < 100  # the value has about twenty pieces


def test_a_policy_is_refused_by_another_model_and_replaces_no_other_file(eboc):
    eboc.solve(ONE, "--save", "cuts.h5")
    message = eboc("solve", eboc.data / "capacity.yaml", "--warm", "cuts.h5", status=2).stderr
    assert "cuts.h5" in message and "(stock_1)" in message and "(stock)" in message
    notes = eboc.write("notes.txt", "keep me")
    eboc("solve", eboc.data / ONE, "--save", notes, status=2)
    assert notes.read_text() == "keep me"


def test_an_infeasible_stage_is_explained_and_written_out(eboc):
    settings = {"model.controls.release.min": 15}
    message = eboc("solve", eboc.data / "reservoir.yaml", settings=settings, status=1).stderr
    for part in ("water = 12", "'water - release - spill >= 0'", "release >= 15", "spill >= 0"):
        assert part in message
    assert "capacity" not in message
    assert "release" in (eboc.folder / "reservoir.failed.lp").read_text()


def test_a_wrong_lower_bound_is_caught(eboc):
    settings = {"model.lower_bound": 100}
    message = eboc("solve", eboc.data / "reservoir.yaml", settings=settings, status=2).stderr
    assert "lower_bound: 100 is wrong" in message


@pytest.mark.parametrize("seed", range(5))
def test_an_uncertain_error_of_the_scenarios_draws_a_warning(eboc, seed):
    """The product is lognormal, so the optimum is by the newsvendor's formula."""
    optimum = math.exp(2) * (1000 * norm.cdf(math.sqrt(2) - norm.ppf(0.999)) - 1)
    settings = {"study": f"{{replications: 1, episodes: 1, seed: {seed}}}"}
    answer = eboc.solve("../tests/cases/product_tail.yaml", settings=settings)
    has_warning = any(warning["kind"] == "scenarios" for warning in answer["warnings"])
    assert has_warning or answer["lower_bound"] == pytest.approx(optimum, rel=2e-4)


def test_one_row_a_period_cannot_tell_the_data_s_error(eboc):
    demand = "{family: normal, prior: vague, by: period}"
    costs = "order_cost: 1, holding_cost: 2, backorder_cost: 9"
    text = f"{{discount: 0.6, periods: 3, inventory: [{{name: a, {costs}, demand: {demand}}}]}}"
    data = eboc.write("d.csv", "a\n30\n45\n80\n")
    answer = eboc.solve(eboc.write("m.yaml", text), "--data", data)
    assert answer["data_error"] is None
    assert any("too few observations" in warning["message"] for warning in answer["warnings"])
