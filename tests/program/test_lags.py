"""A noise that depends on its last value, from the files to the answers."""

import json

import h5py
import numpy as np
import pytest
from scipy import stats

QUICK = {"methods.sddp": "{scenarios: 20, tolerance: 0.02}"}


def tracker(eboc, noise, top="", names="w", rest=""):
    """One guess of w, at a cost of 1 a unit above and 3 below: its upper quartile is best."""
    return eboc.write(
        "model.yaml",
        f"model:\n  discount: 1\n  horizon: 1\n  states: {{x: {{}}}}\n  controls: {{u: {{}}}}\n"
        f"  cost: max(u - w, 3 * (w - u))\n  dynamics: {{x: 0}}\n"
        f"  noise:\n    {names}: {{lags: 1, {noise}}}\n  {top}\n{rest}",
    )


def write(eboc, values, heading="w"):
    np.savetxt(eboc.folder / "data.csv", values, delimiter=",", header=heading, comments="")
    return eboc.folder / "data.csv"


def series(step, count, seed=1):
    shocks, values = np.random.default_rng(seed).normal(size=count), [10.0]
    for shock in shocks:
        values.append(step(values[-1], shock))
    return np.array(values[1:])


def normal(last, shock):
    return 4 + 0.6 * last + 2 * shock


def lognormal(last, shock):
    return np.exp(0.3 * shock) * (4 + 0.6 * last)


def kinds(answer):
    return [warning["kind"] for warning in answer["warnings"]]


@pytest.mark.parametrize("memory", [np.inf, 20])
def test_a_normal_lag_is_the_conjugate_regression(eboc, memory):
    w = series(normal, 30)
    weights = 2 ** (-np.arange(29)[::-1] / memory)
    design = np.c_[np.ones(29), w[:-1]]
    inverse = np.linalg.inv(design.T * weights @ design)
    fit = inverse @ (design.T * weights @ w[1:])
    freedom = weights.sum() - 2
    sd = np.sqrt(weights @ (w[1:] - design @ fit) ** 2 / freedom)
    noise = "family: normal, prior: vague" + (f", memory: {memory}" if memory < np.inf else "")
    for last, options in (w[-1], []), (25, ["--state", "last_w=25"]):
        answer = eboc.solve(tracker(eboc, noise), "--data", write(eboc, w), *options)
        found = answer["posterior"]["w"]
        assert [found[key] for key in ("mean", "lag", "lag_sd", "sd")] == pytest.approx(
            [*fit, sd * inverse[1, 1] ** 0.5, sd], rel=1e-5
        )
        at = np.array([1, last])
        law = stats.t(freedom, at @ fit, sd * np.sqrt(1 + at @ inverse @ at))
        best = law.ppf(0.75)
        cost = best - law.mean() + 4 * law.expect(lambda v: v - best, lb=best)  # noqa: B023
        assert answer["state"]["last_w"] == last
        assert answer["control"]["u"] == pytest.approx(best, abs=0.05 * law.std())
        assert answer["lower_bound"] == pytest.approx(cost, rel=0.01)


def test_a_lognormal_lag_agrees_with_quadrature(eboc):
    """The level and σ integrate out, which leaves the share t of the last value."""
    w = series(lognormal, 60)
    t, typical = (np.arange(2000) + 0.5) / 2000, w[:-1].mean()
    residuals = np.log(w[1:] / (1 - t[:, None] + t[:, None] * w[:-1] / typical))
    level, squares = residuals.mean(1), 59 * residuals.var(1)
    weights = (squares / squares.min()) ** -29
    weights /= weights.sum()
    median = np.searchsorted(weights.cumsum(), 0.5)
    model = tracker(eboc, "family: lognormal, prior: vague")
    answer = eboc.solve(model, "--data", write(eboc, w), "--state", "last_w=25")
    found, size = answer["posterior"]["w"], np.exp(level[median])
    expected = size * (1 - t[median]), size * t[median] / typical
    assert (found["mean"], found["lag"]) == pytest.approx(expected, rel=0.005)
    forecast = np.exp(level) * (1 - t + t * 25 / typical)
    laws = stats.lognorm(np.sqrt(squares * (1 + 1 / 59) / 56), scale=forecast)
    assert weights @ laws.cdf(answer["control"]["u"]) == pytest.approx(0.75, abs=0.01)


def test_each_component_and_period_learns_as_it_would_alone(eboc):
    w = series(lognormal, 80)
    both = write(eboc, np.c_[np.sqrt(w * series(lognormal, 80, seed=2)), w], "v,w")
    noise, top = "family: lognormal, prior: vague, by: period", "periods: 2"
    alone = eboc.solve(tracker(eboc, noise, top), "--data", both, settings=QUICK)
    joint = eboc.solve(tracker(eboc, noise, top, "v, w"), "--data", both, settings=QUICK)
    for period, pairs in ("1", 39), ("2", 40):
        own, shared = alone["posterior"][f"w[{period}]"], joint["posterior"][f"v[{period}]"]
        assert own["observations"] == shared["observations"] == pairs
        assert [shared[f"{key}_2"] for key in ("mean", "lag", "sigma")] == pytest.approx(
            [own[key] for key in ("mean", "lag", "sigma")], rel=1e-4
        )
    assert joint["data_error"]["sd"] == pytest.approx(alone["data_error"]["sd"], rel=0.1)


def test_a_known_lag_starts_at_its_long_run_mean(eboc):
    answer = eboc.solve(tracker(eboc, "family: lognormal, truth: {mean: 4, lag: 0.6, sigma: 0.3}"))
    growth = np.exp(0.3**2 / 2)
    last = 4 * growth / (1 - 0.6 * growth)
    assert answer["state"]["last_w"] == pytest.approx(last)
    best = stats.lognorm(0.3, scale=4 + 0.6 * last).ppf(0.75)
    assert answer["control"]["u"] == pytest.approx(best, rel=0.003)


def test_the_warning_names_the_key_and_then_is_quiet(eboc):
    data = write(eboc, series(normal, 200))
    model = tracker(eboc, "family: normal, prior: vague")
    plain = eboc.solve(model, "--data", data, settings={"model.noise.w.lags": 0})
    assert kinds(plain) == ["autocorrelation"] and "'lags: 1'" in plain["warnings"][0]["message"]
    assert set(kinds(eboc.solve(model, "--data", data))) <= {"scenarios"}


def test_a_gap_breaks_the_pairs_and_a_missing_end_needs_a_state(eboc):
    w = series(normal, 20)
    w[[7, 19]] = np.nan
    words = ["solve", tracker(eboc, "family: normal, prior: vague"), "--data", write(eboc, w)]
    assert "--state last_w=" in eboc(*words, status=2).stderr
    answer = json.loads(eboc(*words, "--state", "last_w=9", "--json", settings=QUICK).stdout)
    assert answer["observations"] == 16


def test_a_backtest_starts_each_step_from_the_row_before(eboc):
    w = series(normal, 60)
    w[50] = np.nan
    words = ["backtest", tracker(eboc, "family: normal, prior: vague"), "--data", write(eboc, w)]
    eboc(*words, "--history", 40, "--batch", 8, "-o", "out.h5", settings=QUICK)
    with h5py.File(eboc.folder / "out.h5") as result:
        own, known = result["methods/sddp"], w[~np.isnan(w)]
        assert own["state"][:, 1] == pytest.approx(known[39:-1])
        miss = own["control"][:, 0] - known[40:]
        assert own["cost"][...] == pytest.approx(np.maximum(miss, -3 * miss))


def test_sigma_counts_the_coefficients(eboc):
    """The value is a + b·x at the long run's mean x, so it errs as the shocks' mean does. In the
    second step it is a (1 + b) + b²·x, which errs 1 + b times as much."""
    noise = "family: normal, prior: vague, truth: {mean: 4, lag: 0.6, sd: 2}"
    model = tracker(eboc, noise, rest="study: {replications: 2, episodes: 1, history: 2000}")
    settings = {"model.cost": "w + abs(u)", "model.horizon": 2, **QUICK}
    with eboc.run(model, settings) as result:
        assert result["reference"].attrs["value"] == pytest.approx(20)
        assert result["reference"].attrs["sigma"] == pytest.approx(2 * 2.6, rel=0.02)
        assert result["posterior"][:, 0, 1] == pytest.approx([0.6, 0.6], abs=4 * 0.8 / 2000**0.5)


def test_a_lag_that_outgrows_the_discount_is_refused(eboc):
    model = tracker(eboc, "family: normal, prior: vague")
    model.write_text(model.read_text().replace("discount: 1\n  horizon: 1", "discount: 0.95"))
    data = write(eboc, series(lambda last, shock: 1.1 * last + shock, 40))
    assert "may be infinite" in eboc("solve", model, "--data", data, status=2).stderr


VAGUE = "family: normal, prior: vague"
STUDY = "study: {replications: 1, episodes: 1, history: 9}"


@pytest.mark.parametrize(
    ("noise", "rest", "words"),
    [
        ("family: poisson, prior: vague", "", "lags needs"),
        ("family: normal, prior: {mean: 0, count: 1, shape: 2, scale: 1}", "", "prior: vague"),
        (f"{VAGUE}, ceiling: u", "", "hide the last"),
        (f"{VAGUE}, factor: 2", "", "by: period"),
        (f"{VAGUE}, memory: auto", "", "give a half-life"),
        (f"{VAGUE}, truth: {{data: [1, 2]}}", "", "unknown key 'data'"),
        ("family: lognormal, truth: {mean: 1, lag: -0.1, sigma: 1}", "", "lag must be at least 0"),
        ("family: lognormal, truth: {mean: 0, lag: 0, sigma: 1}", "", "both be 0"),
        (VAGUE, "methods: {m: {belief: empirical}}", "the lag of"),
        (VAGUE, "methods: {m: {sampling: reweight}}", "whose lag is learned"),
        (f"{VAGUE}, truth: {{mean: 0, lag: 1, sd: 1}}", STUDY, "settles"),
    ],
)
def test_what_is_refused_at_its_place(eboc, noise, rest, words):
    message = eboc("check", tracker(eboc, noise, rest=rest), status=2).stderr
    assert words in message and message.split(":")[2].isdigit()


def test_a_product_with_the_noise_names_the_lag(eboc):
    done = eboc("check", tracker(eboc, VAGUE), settings={"model.cost": "w * u"}, status=2)
    assert "holds the state last_w" in done.stderr


@pytest.mark.parametrize("method", ["belief: plug_in", "belief: thompson", "sampling: iid"])
@pytest.mark.parametrize("family", [normal, lognormal])
def test_the_other_beliefs_come_near_the_truth(eboc, method, family):
    model = tracker(eboc, f"family: {family.__name__}, prior: vague")
    words = ["--data", write(eboc, series(family, 3000)), "--state", "last_w=20"]
    answer = eboc.solve(model, *words, settings={"methods.sddp": f"{{{method}, scenarios: 2000}}"})
    assert answer["control"]["u"] == pytest.approx(family(20, stats.norm.ppf(0.75)), rel=0.05)
