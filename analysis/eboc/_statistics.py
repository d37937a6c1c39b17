"""The few statistics that the figures need and the file does not hold."""

from __future__ import annotations

import math

import numpy as np

from ._result import Floats

Z_95 = 1.959963984540054


def finite_mean(values: Floats) -> Floats:
    """The mean of the finite entries along the first axis; NaN where there are none."""
    finite = np.isfinite(values)
    count = finite.sum(axis=0)
    total = np.where(finite, values, 0).sum(axis=0)
    return np.where(count > 0, total / np.maximum(count, 1), np.nan)


def overall_mean(values: Floats) -> float:
    return float(finite_mean(values.ravel()))


def held(start: Floats, steps: Floats) -> Floats:
    """A trace from iteration 0, in which a solver that has stopped keeps its last value.

    Without this, a mean over replications would jump whenever one of them stops.
    """
    series = np.concatenate([start[..., np.newaxis], steps], axis=-1)
    recorded = np.where(np.isnan(series), 0, np.arange(series.shape[-1]))
    return np.take_along_axis(series, np.maximum.accumulate(recorded, axis=-1), axis=-1)


def normal_density(z: Floats) -> Floats:
    return np.asarray(np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))


def order_statistic_band(count: int) -> tuple[Floats, Floats]:
    """Pointwise 95% limits for each of `count` sorted standard normal draws.

    The densities are integrated, since the usual normal approximation is poor in the tails, where
    a QQ plot is read. Ranks crowd towards the ends, and those between are interpolated.
    """
    z = np.linspace(-7, 7, 14001)
    log_below = np.log([math.erfc(-point / math.sqrt(2)) / 2 for point in z])
    lower_half = np.round(np.geomspace(1, (count + 1) / 2, 100))
    ranks = np.unique(np.concatenate([lower_half, count + 1 - lower_half]))
    limits = []
    for rank in ranks:
        log_density = (rank - 1) * log_below + (count - rank) * log_below[::-1] - z**2 / 2
        density = np.exp(log_density - log_density.max())
        cumulative = (np.cumsum(density) - density / 2) / density.sum()
        limits.append(np.interp([0.025, 0.975], cumulative, z))
    low, high = (np.interp(np.arange(1, count + 1), ranks, end) for end in np.transpose(limits))
    return low, high
