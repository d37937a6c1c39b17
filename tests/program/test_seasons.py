"""Transitions that vary by period, and a period for each hour of a year."""

import numpy as np
import pytest

SEASONAL = "../tests/cases/seasonal_transitions.yaml"
CYCLE = """
model:
  discount: 0.9
  periods: [a, b]
  regimes:
    names: [low, high]
    {transitions}
  parameters: {{price: {{regime: [1, 5]}}, stay: {{period: [0.9, 0.2]}}}}
  states: {{x: {{}}}}
  controls: {{buy: {{min: 1}}}}
  cost: price * buy
  dynamics: {{x: x}}
"""
MATRICES = [[[0.9, 0.1], [0.5, 0.5]], [[0.2, 0.8], [0.5, 0.5]]]


def value_of_cycle(matrices):
    first, second = np.array(matrices)
    chain = np.block([[0 * first, first], [second, 0 * second]])
    return np.linalg.solve(np.eye(4) - 0.9 * chain, [1, 5, 1, 5])[0]


def test_each_step_has_its_own_matrix(eboc):
    assert eboc.solve(SEASONAL)["lower_bound"] == pytest.approx(5.16)


@pytest.mark.parametrize(
    "truth",
    [
        f"{{period: {MATRICES}}}",
        "[{period: [[0.9, 0.1], [0.2, 0.8]]}, [0.5, 0.5]]",
        "[[stay, 1 - stay], [0.5, 0.5]]",
    ],
)
def test_a_matrix_a_row_or_an_entry_may_vary(eboc, truth):
    answer = eboc.solve(eboc.write("m.yaml", CYCLE.format(transitions=f"truth: {truth}")))
    assert answer["lower_bound"] == pytest.approx(value_of_cycle(MATRICES), rel=1e-4)


def test_a_change_of_regime_teaches_the_period_that_it_leaves(eboc):
    model = eboc.write("m.yaml", CYCLE.format(transitions="prior: {counts: {period: [1, 2]}}"))
    regimes = [0, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1, 0]
    rows = "".join(f"{'ab'[t % 2]},{['low', 'high'][r]}\n" for t, r in enumerate(regimes))
    counts = np.array([np.ones((2, 2)), np.full((2, 2), 2)])
    for t in range(len(regimes) - 1):
        counts[t % 2, regimes[t], regimes[t + 1]] += 1
    answer = eboc.solve(model, "--data", eboc.write("d.csv", "period,regime\n" + rows))
    expected = value_of_cycle(counts / counts.sum(axis=2, keepdims=True))
    assert answer["lower_bound"] == pytest.approx(expected, rel=1e-4)
    assert answer["data_error"]["low"] < expected < answer["data_error"]["high"]


def test_a_study_draws_and_learns_each_period_s_matrix(eboc):
    text = CYCLE.format(transitions=f"prior: vague\n    truth: {{period: {MATRICES}}}")
    text += "study: {replications: 2, episodes: 1, history: 40000}\n"
    with eboc.run(eboc.write("m.yaml", text)) as result:
        values = result["methods/sddp/value"][:]
    assert values == pytest.approx(value_of_cycle(MATRICES), rel=0.01)


def test_a_fault_names_its_period(eboc):
    model = eboc.write("m.yaml", CYCLE.format(transitions="truth: [[stay, 0.1], [0.5, 0.5]]"))
    message = eboc("solve", model, status=2).stderr
    assert "m.yaml:7:" in message and "sum to 0.3" in message and "at period b" in message


@pytest.mark.unsanitized
def test_a_year_has_a_load_for_each_hour(eboc):
    load = np.r_[np.random.default_rng(0).integers(60, 140, 8757), 170, 90, 155]
    eboc.write("load.csv", "load\n" + "\n".join(map(str, load)))
    model = """
    discount: 1
    horizon: 8760
    periods: 8760
    parameters: {load: {data: load.csv, by: period}}
    states: {size: {initial: 150}}
    recourse: {short: {min: 0}}
    cost: 60 * short
    dynamics: {size: size}
    constraints: [size + short >= load]
    """
    answer = eboc.solve(eboc.write("m.yaml", model), "--period", 8758)
    assert answer["lower_bound"] == pytest.approx(60 * (20 + 5), rel=1e-4)
