"""The three errors of a decision: the solver's, the scenarios' and the data's."""

import json
import os
import signal
import subprocess
import time

import numpy as np
import pytest
from scipy import stats

SEEDS = int(os.environ.get("SEEDS", "2"))
ONE = "models/one_product.yaml"
DEMAND = "model.inventory.0.demand"
SLOW = "../tests/bench/models/twenty_shared.yaml"


def case(name):
    return f"../tests/cases/{name}.yaml"


def seeded(seed):
    return {"study": f"{{replications: 1, episodes: 1, seed: {seed}}}"}


def kinds(answer):
    return [warning["kind"] for warning in answer["warnings"]]


@pytest.mark.parametrize(
    "name, state, value, control",
    [
        ("cascade", [], 0.18286797, {}),
        ("full_reservoir", [], 1.515333, {"release": 10}),
        ("full_reservoir", ["--state", "water=50"], 1.185897, {"release": 10}),
        ("lead_time", [], 12255.3282, {"q": 4}),
        ("overstock", [], 57.206852, {}),
        ("pooled_rare", [], 116.7237, {"q": 10}),
        ("profit", [], -52.5, {"q": 4, "s": 2}),
        ("sales", [], -121.37334, {"sell": 2}),
        ("spike", [], 286.30093, {}),
        ("storage", [], -49.914914, {}),
    ],
)
def test_a_certificate_encloses_the_optimum_of_a_hard_case(eboc, name, state, value, control):
    last_digit = 10.0 ** -len(str(value).split(".")[1]) if name != "profit" else 1e-9
    for seed in range(SEEDS):
        answer = eboc.solve(case(name), *state, settings=seeded(seed))
        assert answer["converged"] and answer["certified"] and not answer["warnings"]
        assert value - 1e-4 * abs(value) <= answer["lower_bound"] <= value + last_digit
        assert value - last_digit <= answer["upper_bound"]["high"] <= value + 1e-3 * abs(value)
        assert {key: answer["control"][key] for key in control} == pytest.approx(control)
        assert answer["data_error"] is None


def assert_meets_the_law(answer, value):
    assert answer["converged"] and not answer["warnings"]
    assert answer["lower_bound"] == pytest.approx(value, rel=2e-4)
    assert answer["policy_cost"]["mean"] == pytest.approx(value, rel=5e-4)


@pytest.mark.parametrize(
    "demand, backorder_cost, level, value",
    [
        ("{family: exponential, truth: {mean: 10}}", 99, 45.098600, 596.084601),
        ("{family: exponential, truth: {mean: 10}}", 999, 68.124451, 849.368961),
        ("{family: normal, truth: {mean: 100, sd: 20}}", 999, 161.236283, 1734.934340),
        (
            "{family: lognormal, truth: {mu: 2.302585092994046e0, sigma: 1}}",
            999,
            213.662837,
            3217.103091,
        ),
        ("{family: exponential, prior: {shape: 4, rate: 30}}", 999, 134.730146, 2076.042142),
    ],
)
def test_scenarios_are_refined_for_a_high_service_level(eboc, demand, backorder_cost, level, value):
    product = f"order_cost: 1, holding_cost: 1, backorder_cost: {backorder_cost}, demand: {demand}"
    answer = eboc.solve(
        ONE, settings={"model.discount": 0.9, "model.inventory": f"[{{{product}}}]"}
    )
    assert_meets_the_law(answer, value)
    assert answer["control"]["order_1"] == pytest.approx(level, rel=0.005)


@pytest.mark.parametrize(
    "name, level, value", [("pooled", 186.118, 2135.320), ("service_level", 68.1245, 849.369)]
)
@pytest.mark.unsanitized
def test_continuous_hard_cases(eboc, name, level, value):
    for seed in range(SEEDS):
        answer = eboc.solve(case(name), settings=seeded(seed))
        assert_meets_the_law(answer, value)
        assert answer["control"]["q"] == pytest.approx(level, rel=0.002)


def squares(eboc, noise, shift=0, cost="square(x) + square(u)"):
    model = f"""
        discount: 0.9
        states: {{x: {{initial: 2}}}}
        controls: {{u: {{}}}}
        noise: {{w: {noise}}}
        cost: {cost}
        dynamics: {{x: x + u + w - {shift}}}
    """
    return eboc.write("squares.yaml", model)


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "noise, mean, value",
    [
        ("{family: normal, truth: {mean: 0, sd: 1}}", 0, 20.649244),
        ("{family: lognormal, truth: {mu: 0, sigma: 1}}", np.exp(0.5), 73.125275),
    ],
)
@pytest.mark.unsanitized
def test_a_square_gets_the_variance_within_the_slices(eboc, noise, mean, value):
    assert_meets_the_law(eboc.solve(squares(eboc, noise, mean)), value)


@pytest.mark.unsanitized
@pytest.mark.parametrize("discount, value", [(0.9, 456.862), (0.99, 6300.8)])
@pytest.mark.unsanitized
def test_the_order_limit_under_the_law_itself(eboc, discount, value):
    assert_meets_the_law(eboc.solve("capacity.yaml", settings={"model.discount": discount}), value)


def test_fixed_scenarios_draw_a_warning_with_their_error(eboc):
    answer = eboc.solve(case("service_level"), settings={"methods.sddp.scenarios": 100})
    level = answer["control"]["q"]
    cost = (0.1 * level + 9 + level - 10 + 1000 * 10 * np.exp(-level / 10)) / 0.1
    assert answer["scenarios"] == 100 and answer["lower_bound"] < 0.7 * cost
    assert answer["policy_cost"]["mean"] == pytest.approx(cost, rel=0.01)
    assert kinds(answer) == ["scenarios"]
    size = float(answer["warnings"][0]["message"].split(" by ")[1].split()[0])
    assert size == pytest.approx(cost - answer["lower_bound"], rel=0.02)


def test_tails_that_leave_the_domain_are_dropped_with_a_warning(eboc):
    inflow = {"model.noise.inflow": "{family: normal, truth: {mean: 10, sd: 3}}"}
    answer = eboc.solve("reservoir.yaml", settings=inflow)
    assert answer["converged"] and answer["scenarios"] == 100
    assert "outside its domain" in answer["warnings"][0]["message"]
    assert list(eboc.folder.iterdir()) == []


def test_an_infinite_value_is_refused_until_the_data_cure_it(eboc):
    path = eboc.data / case("infinite_value")
    message = eboc("solve", path, settings={"model.noise.w.prior.shape": 0.6}, status=2).stderr
    assert "the value is infinite" in message and "1 more observation would" in message
    study = {"model.noise.w.truth": "{mean: 0, sd: 1}", "study": "{replications: 1, episodes: 1}"}
    assert (
        "infinite" in eboc("check", path, settings={**study, "study.history": 0}, status=2).stderr
    )
    eboc("check", path, settings={**study, "study.history": 1})
    quartic = {"model.cost": "square(square(x)) + square(u)"}
    assert "3 more observations" in eboc("solve", path, settings=quartic, status=2).stderr


@pytest.mark.parametrize("cost", ["square(pos(-x)) + abs(u)", "square(x + u) + abs(u)"])
def test_a_square_that_the_heavy_tail_does_not_reach_is_no_refusal(eboc, cost):
    noise = "{family: exponential, prior: {shape: 1.9, rate: 1}}"
    answer = eboc.solve(squares(eboc, noise, cost=cost), settings={"methods.sddp.iterations": 50})
    assert 0 <= answer["lower_bound"] < 20


def test_no_tolerance_trains_to_the_last_digits(eboc):
    method = {"methods.sddp": "{tolerance: 0, iterations: 1000}"}
    answer = eboc.solve("reservoir.yaml", settings=method)
    assert answer["iterations"] == 1000 and not answer["converged"]
    assert answer["lower_bound"] == pytest.approx(71.019242, abs=1e-6)


def test_a_tolerance_beyond_the_lp_is_said_to_be_so(eboc):
    answer = eboc.solve(case("spike"), settings={"methods.sddp.tolerance": 1e-13})
    assert not answer["converged"] and answer["iterations"] < 10000
    assert "finer than the LP can resolve" in answer["warnings"][0]["message"]


@pytest.mark.parametrize("solver", ["exact", "sddp"])
def test_the_datas_error_is_the_posterior_of_the_value(eboc, solver):
    """The value is 6.9038150505 times the mean demand, whose posterior is inverse-gamma."""
    data = eboc.write("sales.csv", "9\n11\n" * 10)
    found = eboc.solve(ONE, "--data", data, settings={"methods.sddp.solver": solver})["data_error"]
    posterior = stats.invgamma(21, scale=201 * 6.9038150505)
    assert found["sd"] == pytest.approx(posterior.std(), rel=0.04)
    assert [found["low"], found["high"]] == pytest.approx(posterior.ppf([0.025, 0.975]), rel=0.02)


def test_the_text_leads_with_the_decision_and_gives_three_errors(eboc):
    data = eboc.write("sales.csv", "9\n11\n" * 10)
    lines = eboc("solve", eboc.data / ONE, "--data", data).stdout.splitlines()
    assert lines[0].split()[:2] == ["decision", "order_1"]
    words = [line.split()[0] for line in lines if line]
    assert {"cost", "data", "scenarios", "solver"} <= set(words)


def assert_is_an_early_answer(answer):
    assert not answer["converged"] and "stopped early" in answer["warnings"][0]["message"]
    assert len(answer["control"]) == 20 and answer["lower_bound"] > 0


def test_a_time_limit_gives_what_is_known(eboc):
    assert_is_an_early_answer(eboc.solve(SLOW, "--max-time", 1))
    at_once = eboc.solve("reservoir.yaml", "--max-time", 0)
    assert at_once["iterations"] == 0 and at_once["upper_bound"]["high"] is None
    assert "soon" in eboc("solve", eboc.data / SLOW, "--max-time", "soon", status=2).stderr


def test_a_decision_without_training_is_marked(eboc):
    solve = ("solve", eboc.data / "reservoir.yaml")
    done = eboc(*solve, "--max-time", 0)
    assert done.stdout.startswith("UNTRAINED") and "the decision is untrained" in done.stderr
    eboc(*solve, "--save", "cuts.h5")
    assert eboc(*solve, "--warm", "cuts.h5", "--max-time", 0).stdout.startswith("decision")


def test_a_terminal_shows_progress_and_an_interrupt_gives_what_is_known(eboc):
    terminal, other_end = os.openpty()
    command = [eboc.path, "solve", eboc.data / SLOW, "--json", "--save", eboc.folder / "cuts.h5"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=other_end) as process:
        shown, deadline = b"", time.monotonic() + 60
        while shown.count(b"training; lower bound") < 3 and time.monotonic() < deadline:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        assert_is_an_early_answer(json.loads(process.communicate(timeout=60)[0]))
    assert process.returncode == 0 and (eboc.folder / "cuts.h5").exists()
    os.close(terminal)
    os.close(other_end)


@pytest.mark.parametrize(
    "name, value, sigma",
    [("full_reservoir", 1.515333, 13.087), ("service_level", 849.369, 849.369)],
)
def test_the_reference_of_a_hard_case(eboc, name, value, sigma):
    for seed in range(SEEDS):
        reference = eboc.run(case(name), seeded(seed))["reference"].attrs
        assert reference["value"] == pytest.approx(value, rel=1e-4)
        assert reference["sigma"] == pytest.approx(sigma, rel=0.01)
        assert "warning" not in eboc.stderr.lower()


@pytest.mark.unsanitized
@pytest.mark.parametrize("study", ["figure1.yaml", "reservoir.yaml"])
def test_the_datas_error_holds_the_true_value_19_times_in_20(eboc, study):
    plan = "{replications: 200, episodes: 1, history: 100, record: [data_error]}"
    result = eboc.run(study, {"study": plan, "methods": "{sddp: {}}"})
    found, value = result["methods/sddp/data_error"], result["reference"].attrs["value"]
    holds = (found["low"][...] <= value) & (value <= found["high"][...])
    assert found["coverage"][0] == pytest.approx(holds.mean())
    assert 0.89 <= holds.mean() < 1  # four standard errors


@pytest.mark.unsanitized
def test_a_study_measures_the_control_that_solve_would_give(eboc):
    """The best control is affine in the noise's mean, so the posterior tells it exactly."""
    noise = "{family: discrete, values: [-1, 1], prior: {counts: [1, 1]}}"
    plan = {"study": "{replications: 4, episodes: 1, history: 20000}"}
    result = eboc.run(squares(eboc, noise), plan)
    counts = result["posterior"][:, 0]
    mean = (counts[:, 1] - counts[:, 0]) / counts.sum(1)
    p = (0.8 + np.sqrt(0.8**2 + 3.6)) / 1.8  # the Riccati equation
    slope = -(p - 1) / (1 - 0.9 * (2 - p))
    expected = np.sqrt(20000) * slope * mean
    assert result["methods/sddp/policy_error"][:, 0, 0] == pytest.approx(expected, abs=0.03)


def test_an_lp_that_cannot_be_written_is_said_to_be_missing(eboc):
    (eboc.folder / "reservoir.failed.lp").mkdir()
    settings = {"model.controls.release.min": 15}
    message = eboc("solve", eboc.data / "reservoir.yaml", settings=settings, status=1).stderr
    assert "could not be written" in message and "the LP of the stage" not in message


def test_sigma_holds_at_a_high_service_level(eboc):
    """The value is proportional to the mean, so it is its own sigma. The limit forces SDDP."""
    settings = {
        "model.discount": 0.9,
        "model.inventory.0.holding_cost": 1,
        "model.inventory.0.backorder_cost": 999,
        "model.inventory.0.order_limit": 1000,
        "study": "{replications: 1, episodes: 1, history: 100}",
    }
    with eboc.run(ONE, settings) as result:
        assert "envelope" in result["reference"].attrs["sigma_method"]
        assert result["reference"].attrs["sigma"] == pytest.approx(849.368961, rel=0.03)
