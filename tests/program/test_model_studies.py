"""Studies of models with periods, regimes, horizons and recourse."""

import numpy as np
import pytest

MODELS = "../tests/cases/models/"


def sigma_by_differences(eboc, study, key, text, truth, variances):
    """The delta method, with each derivative from two solves."""
    total = 0
    for direction, variance in zip(np.eye(len(truth)), variances):
        up, down = (
            eboc.solve(study, settings={key: text(truth + sign * 0.02 * direction * truth)})
            for sign in (1, -1)
        )
        slope = (up["lower_bound"] - down["lower_bound"]) / (0.04 * direction @ truth)
        total += slope**2 * variance
    return np.sqrt(total)


@pytest.mark.unsanitized
def test_a_weekday_has_a_seventh_of_the_information(eboc):
    means = np.array([8.0, 7, 9, 10, 15, 20, 5])
    key = "model.inventory.0.demand.truth.mean.period"
    expected = sigma_by_differences(eboc, "shop.yaml", key, np.ndarray.tolist, means, 7 * means)
    with eboc.run("shop.yaml", {"study.replications": 1, "study.episodes": 2}) as result:
        assert result["reference"].attrs["sigma"] == pytest.approx(expected, rel=0.03)
        counts = result["posterior"][0, :, 1::2] - 0.1
        assert counts == pytest.approx(np.array([[4] * 7, [8] * 7]))


def test_a_regime_has_the_information_of_its_share_of_the_steps(eboc):
    leaving = np.array([0.15, 0.4])
    shares = leaving[::-1] / leaving.sum()

    def matrix(chances):
        calm, tight = chances.tolist()
        return [[1 - calm, calm], [tight, 1 - tight]]

    variances = leaving * (1 - leaving) / shares
    key = "model.regimes.truth"
    expected = sigma_by_differences(eboc, "battery.yaml", key, matrix, leaving, variances)
    settings = {"study.replications": 2, "study.episodes": 2, "study.record": "[trace, regret]"}
    with eboc.run("battery.yaml", {**settings, "methods.sddp.iterations": 2000}) as result:
        assert result["reference"].attrs["sigma"] == pytest.approx(expected, rel=0.03)
        assert result["posterior"][0].sum(1).tolist() == [254, 504]
        method = result["methods/sddp"]
        assert list(method["recourse"].attrs["columns"]) == ["buy", "sell"]
        assert "control" not in method
        assert method["regret"][:].min() > -1e-3 * abs(result["reference"].attrs["value"])


@pytest.mark.parametrize("name", ["horizon", "water", "battery"])
def test_with_nothing_to_learn_there_is_no_regret(eboc, name):
    settings = {"study": "{replications: 2, episodes: 2, record: [regret, evaluation]}"}
    with eboc.run(f"{MODELS}{name}.yaml", settings) as result:
        value = abs(result["reference"].attrs["value"])
        assert result["status"][:].tolist() == [1, 1]
        assert np.abs(result["methods/sddp/regret"][:]).max() < 3e-4 * value
        assert result["methods/sddp/gap"][:].max() < 3e-3 * value


def test_an_episode_of_a_horizon_is_one_pass(eboc):
    settings = {"study": "{replications: 1, episodes: 200}", "model.final_cost": "0 * stock_a"}
    with eboc.run(MODELS + "horizon.yaml", settings) as result:
        costs = result["methods/sddp/cost"][0]
        assert not result["methods/sddp/state"][:].any()
        error = 4 * costs.std() / np.sqrt(len(costs))
        assert costs.mean() == pytest.approx(result["reference"].attrs["value"], abs=error)


@pytest.mark.parametrize(
    "demand",
    [
        "{family: poisson, prior: {shape: 0.001, rate: 0.01}, truth: {mean: 0.5}}",
        "{family: discrete, values: [0, 3, 9], prior: {counts: [0.003, 0.003, 0.003]}, "
        "truth: {probabilities: [0.9, 0.05, 0.05]}}",
    ],
)
def test_a_drawn_mean_near_zero_is_solved_like_any_other(eboc, demand):
    with eboc.run("../tests/cases/tiny_draws.yaml", {"model.inventory.0.demand": demand}) as result:
        assert result["status"][:].tolist() == [1] * 200
        cuts, exact = (result[f"methods/{name}/value"][:] for name in ("cuts", "exact"))
        assert (exact < 1e-20).any()
        assert cuts == pytest.approx(exact, rel=2e-4, abs=1e-8)


def test_a_drawn_deviation_is_finite(eboc):
    demand = "{family: normal, prior: {mean: 5, count: 1, shape: 0.001, scale: 1}, "
    settings = {
        "model.inventory.0.demand": demand + "truth: {mean: 5, sd: 1}}",
        "study": "{replications: 3, episodes: 1, history: 0}",
    }
    with eboc.run("../tests/cases/tiny_draws.yaml", settings) as result:
        assert result["status"][:].tolist() == [1] * 3
        assert 1e70 < result["methods/cuts/value"][:].max() < np.inf


def test_cuts_of_quite_another_size_are_dropped(eboc):
    model, key = "models/one_product.yaml", "model.inventory.0.demand.truth.mean"
    eboc.solve(model, "--save", "vast.h5", settings={key: "1e40"})
    warm, cold = eboc.solve(model, "--warm", "vast.h5"), eboc.solve(model)
    assert warm["lower_bound"] == cold["lower_bound"]
