"""The statistics that the figures add to those in the file."""

from statistics import NormalDist

import numpy as np
import pytest
from eboc._statistics import finite_mean, held, order_statistic_band

NAN = np.nan


def test_a_stopped_solver_keeps_its_last_value():
    steps = np.array([[2, 3, NAN], [NAN, NAN, NAN], [NAN, NAN, NAN]])
    traces = held(np.array([1, 5, NAN]), steps)
    np.testing.assert_array_equal(traces, [[1, 2, 3, 3], [5, 5, 5, 5], [NAN] * 4])
    np.testing.assert_array_equal(finite_mean(traces), [3, 3.5, 4, 4])


@pytest.mark.parametrize("count", [20, 1000])
def test_the_band_of_the_largest_draw_is_exact(count):
    low, high = order_statistic_band(count)
    expected = [NormalDist().inv_cdf(level ** (1 / count)) for level in (0.025, 0.975)]
    assert [low[-1], high[-1]] == pytest.approx(expected, abs=1e-3)


def test_the_band_covers_95_percent_at_every_rank():
    low, high = order_statistic_band(300)
    samples = np.sort(np.random.default_rng(1).standard_normal((10_000, 300)))
    coverage = ((low <= samples) & (samples <= high)).mean(axis=0)
    assert np.abs(coverage - 0.95).max() < 0.01
