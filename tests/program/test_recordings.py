"""Traces, evaluations and regret."""

import numpy as np
import pytest


@pytest.mark.parametrize("study", ["figure4.yaml", "figure8.yaml"])
@pytest.mark.parametrize("discount, iterations", [(0.6, 5), (0.9, 30)])
def test_the_papers_method_behaves_as_published(eboc, study, discount, iterations):
    methods = eboc.run(study, {"model.discount": discount, "study.replications": 8})["methods"]
    traces = {name: group["trace"] for name, group in methods.items()}
    for trace in traces.values():
        assert trace["scenario_gap"][...].min() >= -1e-9
        assert trace["start_scenario_gap"][...].min() >= -1e-9
        assert np.all(np.diff(trace["lower"]) >= 0)
        share = trace["lower"][..., iterations - 1] / trace["scenario_optimum"][...]
        assert np.all(share.mean(0) >= 0.9)
    start = {name: trace["start_scenario_gap"][:, 1:].mean() for name, trace in traces.items()}
    assert start["repair"] < start["filter"] < start["none"]
    assert traces["filter"]["reused_share"][:, 1:].mean() > 0.5


def test_a_trace_without_a_closed_form_closes_on_its_optimum(eboc):
    plan = {"study.replications": 1, "study.episodes": 2, "study.record": "trace"}
    method = eboc.run("reservoir.yaml", {**plan, "methods.sddp.iterations": 500})["methods/sddp"]
    last = int(method["iterations"][0, 0]) - 1
    trace, value = method["trace"], method["value"][0, 0]
    assert trace["lower"][0, 0, last] == value
    assert np.isnan(trace["lower"][0, 0, last + 1 :]).all()
    assert abs(trace["scenario_gap"][0, 0, last]) < 1e-3 * value < trace["start_gap"][0, 0]


def base_stock_cost(level, discount, mean, shortage):
    """From a stock of 0, with c = 1, h = 2 and b = 3."""
    period = (1 - discount) * level + discount * mean + 2 * (level - mean) + 5 * shortage
    return period / (1 - discount)


@pytest.mark.parametrize("solver", ["exact", "sddp"])
def test_regret_is_the_closed_form_of_the_base_stock(eboc, solver):
    beliefs = ("bayes", "plug_in", "thompson", "empirical")
    methods = ", ".join(f"{name}: {{solver: {solver}, belief: {name}}}" for name in beliefs)
    plan = {"study.replications": 6, "study.episodes": 3, "study.history": 7}
    # An odd number of scenarios leaves no two base stocks equally good.
    odd = {f"methods.{name}.scenarios": 101 for name in beliefs}
    result = eboc.run("beliefs.yaml", {"methods": f"{{{methods}}}", **odd, **plan})
    best = 10 * np.log(5 / 2.4)
    regrets = []
    for name in beliefs:
        method = result["methods"][name]
        level = best + method["policy_error"][..., 0] / np.sqrt(result["observations"])
        cost = base_stock_cost(level, 0.6, 10, 10 * np.exp(-level / 10))
        assert method["regret"][...] == pytest.approx(cost - 69.0381505048, abs=1e-8)
        regrets.append(method["regret"][...])

    paired = (regrets[2] - regrets[0]).mean(1)
    half = 2.5705818 * paired.std(ddof=1) / np.sqrt(6)  # Student's quantile at 5 degrees
    comparison = result["comparison"]
    assert comparison["overall_low"][2, 0] == pytest.approx(paired.mean() - half)
    assert comparison["mean"][1, 1] == pytest.approx(regrets[1].mean(0))


def test_regret_without_a_closed_form_agrees_with_the_one_with_it(eboc):
    plan = {"study.replications": 3, "study.episodes": 2, "methods": "{sddp: {scenarios: 101}}"}
    closed = eboc.run("beliefs.yaml", plan)["methods/sddp/regret"][...]
    general = eboc.run("beliefs.yaml", {**plan, "model.constraints": "[order_1 <= 10000]"})
    assert general["methods/sddp/regret"][...] == pytest.approx(closed, rel=0.03, abs=0.05)


@pytest.mark.unsanitized
def test_both_intervals_cover_the_policys_exact_cost(eboc):
    """One cut at a stock of 30 leaves residuals that vary, and the myopic base stock of 6."""
    settings = {
        "model.inventory.0.demand": "{family: discrete, values: [2, 6, 10, 22]}",
        "model.inventory.0.initial": 30,
        "model.discount": 0.8,
        "study": "{replications: 150, episodes: 1, record: [evaluation]}",
        "methods": "{sddp: {training: paper, iterations: 1, tolerance: 0}}",
    }
    stocks, demands, costs = np.arange(-16, 31), np.array([2, 6, 10, 22]), np.zeros(47)
    left = np.maximum(stocks, 6)[:, None] - demands
    for _ in range(200):
        onward = np.maximum(2 * left, -3 * left) + 0.8 * costs[left + 16]
        costs = np.maximum(6 - stocks, 0) + onward.mean(1)

    evaluation = eboc.run("figure1.yaml", settings)["methods/sddp/evaluation"]
    found = {name: data[:, 0] for name, data in evaluation.items()}
    for name in ("simulation", "residual"):
        covers = (found[f"{name}_low"] <= costs[-1]) & (costs[-1] <= found[f"{name}_high"])
        assert 0.88 <= covers.mean() < 1, name
    assert found["simulation_mean"].mean() == pytest.approx(found["residual_mean"].mean(), rel=0.01)
