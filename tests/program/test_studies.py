"""Studies against the theory. A band is four standard errors wide, unless it says otherwise."""

import numpy as np
import pytest

EXACT = {"methods": "{exact: {solver: exact}}"}
DEMAND = "model.inventory.0.demand"


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "study, a, a_sd, b, b_sd",
    [("figure1.yaml", 9.76, 0.46, -0.5, 0.016), ("figure5.yaml", 34.3, 1.7, -0.504, 0.02)],
)
def test_the_rate_is_that_of_a_large_independent_simulation(eboc, study, a, a_sd, b, b_sd):
    rate = eboc.run(study, EXACT)["methods/exact/rate"].attrs
    assert rate["a"] == pytest.approx(a, abs=4 * a_sd)
    assert rate["b"] == pytest.approx(b, abs=4 * b_sd)
    assert (rate["b_high"] - rate["b_low"]) / 3.92 == pytest.approx(b_sd, rel=0.3)


@pytest.mark.unsanitized
@pytest.mark.parametrize("n, mean, skewness", [(100, 0.124, 0.202), (2000, 0.026, 0.046)])
def test_bias_and_skew_fade_with_the_data(eboc, n, mean, skewness):
    plan = {"study.replications": 10_000, "study.episodes": 1, "study.history": n}
    normality = eboc.run("figure2.yaml", {**EXACT, **plan})["methods/exact/normality"].attrs
    assert normality["mean"] == pytest.approx(mean, abs=0.04)
    assert normality["sd"] == pytest.approx(1, abs=0.03)
    assert normality["skewness"] == pytest.approx(skewness, abs=0.1)


@pytest.mark.parametrize(
    "study, sigma", [("figure2.yaml", 6.9038150505), ("figure6.yaml", 18.1269106563)]
)
def test_sigma_by_the_closed_form_and_by_the_envelope_theorem(eboc, study, sigma):
    plan = {"study.replications": 1, "study.episodes": 1, "methods": "{}"}
    closed = eboc.run(study, plan)["reference"].attrs
    assert closed["sigma"] == pytest.approx(sigma, rel=1e-7)
    general = eboc.run(study, {**plan, "model.constraints": "[order_1 <= 1000]"})["reference"].attrs
    assert general["value_method"].startswith("SDDP")
    assert general["value"] == pytest.approx(closed["value"], rel=1e-4)
    assert general["sigma"] == pytest.approx(sigma, rel=0.01)


@pytest.mark.parametrize("study", ["figure1.yaml", "figure5.yaml"])
@pytest.mark.parametrize("discount", [0.6, 0.9, 0.99])
def test_sddp_follows_the_closed_form_in_every_episode(eboc, study, discount):
    plan = {"study.replications": 3, "study.episodes": 10, "study.record": "[trace]"}
    methods = eboc.run(study, {**plan, "model.discount": discount})["methods"]
    value = methods["sddp/value"][...]
    assert value == pytest.approx(methods["exact/value"][...], rel=1e-3)
    assert np.all(value <= methods["sddp/trace/scenario_optimum"][...] * (1 + 1e-11))
    assert np.all(methods["sddp/converged"])
    assert "warning" not in eboc.stderr


@pytest.mark.unsanitized
def test_gamma_demand_fitted_as_exponential(eboc):
    truth = {f"{DEMAND}.truth": "{family: gamma, shape: 4, scale: 2.5}"}
    plan = {"study.replications": 2000, "study.episodes": 1, "study.history": 4000}
    result = eboc.run("figure1.yaml", {**EXACT, **truth, **plan})
    reference = result["reference"].attrs
    assert reference["value"] == pytest.approx(54.6573590280, rel=1e-9)
    assert reference["sigma"] == pytest.approx(54.6573590280 / 2, rel=1e-6)  # sd/mean is 1/2
    assert reference["true_value"] < 0.8 * reference["value"]
    normality = result["methods/exact/normality"].attrs
    assert normality["mean"] == pytest.approx(0, abs=0.12)
    assert normality["sd"] == pytest.approx(1, abs=0.065)


@pytest.mark.unsanitized
def test_the_reservoir_learns_at_the_root_n_rate_with_no_closed_form(eboc):
    plan = {"study.replications": 150, "study.episodes": 6, "study.batch": 200}
    result = eboc.run("reservoir.yaml", plan)
    assert result["reference"].attrs["value"] == pytest.approx(71.019242, rel=1e-4)
    assert result["methods/sddp/rate"].attrs["b"] == pytest.approx(-0.5, abs=0.18)
    assert result["methods/sddp/normality"].attrs["sd"] == pytest.approx(1, abs=0.23)


@pytest.mark.parametrize(
    "demand",
    [
        "{family: poisson, prior: {shape: 1, rate: 0.2}, truth: {mean: 6}}",
        "{family: normal, prior: {mean: 40, count: 1, shape: 2, scale: 99},"
        " truth: {mean: 50, sd: 8}}",
        "{family: discrete, values: [2, 6, 10, 22], prior: {counts: [1, 1, 1, 1]}}",
        "{family: gamma, prior: {shape: [0.5, 9], scale: [0.5, 9]}, truth: {shape: 3, scale: 4}}",
        "{family: lognormal, prior: {mu: [0, 4], sigma: [0.1, 2]}, truth: {mu: 2, sigma: 0.5}}",
        "{family: exponential, prior: {shape: 1, rate: 1}, truth: {data: [3, 4, 9, 9, 20]}}",
        "{family: negative_binomial, prior: vague, truth: {mean: 12, sd: 6}}",
    ],
    ids=["poisson", "normal", "discrete", "gamma", "lognormal", "resampled", "negative_binomial"],
)
def test_every_family_gives_standard_errors_by_both_solvers(eboc, demand):
    plan = {"study.replications": 80, "study.episodes": 1, "study.history": 1000}
    methods = eboc.run("figure1.yaml", {**plan, DEMAND: demand, "model.discount": 0.9})["methods"]
    assert methods["sddp/value"][...] == pytest.approx(methods["exact/value"][...], rel=1e-3)
    assert methods["exact/normality"].attrs["mean"] == pytest.approx(0, abs=0.5)
    assert methods["exact/normality"].attrs["sd"] == pytest.approx(1, abs=0.32)


def test_scenario_error_that_would_bend_the_rate_draws_a_warning(eboc):
    plan = {"study.replications": 1, "study.episodes": 2, "study.batch": 5000}
    eboc.run("figure1.yaml", {**plan, "methods": "{coarse: {scenarios: 3}, fine: {}}"})
    assert "method coarse is off" in eboc.stderr
    assert "method fine" not in eboc.stderr
