"""A noise's last value follows the data, and its questions are answered given that value."""

import eboc
import numpy as np
import pytest
from scipy import stats

MODEL = {
    "discount": 1,
    "horizon": 2,
    "states": {"x": {}},
    "recourse": {"y": {}},
    "noise": {"w": {"family": "normal", "lags": 1, "prior": "vague"}},
    "cost": "abs(y - w)",
    "dynamics": {"x": 0},
}
VALUES = [9, 11, 12, 10, 7, 8, 8, 11, 13, 12, 9, 10]
QUICK = {"methods.sddp.scenarios": 20}


def test_an_update_moves_it_on_unless_it_is_given():
    policy = eboc.solve(MODEL, VALUES, {"x": 1}, settings=QUICK)
    assert policy.state == {"x": 1, "last_w": 10}
    assert policy.update([14]).state == {"x": 1, "last_w": 14}
    assert policy.update([6], {"last_w": 8}).state["last_w"] == 8
    assert policy.update().state["last_w"] == 8
    assert policy.recourse(noise={"w": 5})["y"] == pytest.approx(5)


def test_quantiles_and_paths_are_those_of_the_regression():
    policy = eboc.solve(MODEL, VALUES, {"last_w": 15}, settings=QUICK)
    fit, lasts = stats.linregress(VALUES[:-1], VALUES[1:]), np.array(VALUES[:-1])
    spread = 11 * lasts.var()
    scale = fit.stderr * np.sqrt(spread * (1 + 1 / 11) + (15 - lasts.mean()) ** 2)
    law = stats.t(9, fit.intercept + 15 * fit.slope, scale)
    assert policy.quantiles("w", [0.01, 0.7]) == pytest.approx(law.ppf([0.01, 0.7]), rel=1e-5)
    paths = policy.simulate(1000)
    assert stats.kstest(paths.noise["w"][:, 0], law.cdf).pvalue > 1e-3
    assert paths.state["last_w"][:, 1] == pytest.approx(paths.noise["w"][:, 0])
