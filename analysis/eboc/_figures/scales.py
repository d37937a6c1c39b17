"""Scales and ticks."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from .._result import Floats
from .._wording import number


def _plain(value: float, _position: int) -> str:
    return number(value, 4)


def whole_ticks(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def plain_log_ticks(axis: Axis) -> None:
    """Labels a short logarithmic axis with plain numbers; it may span no power of ten."""
    low, high = axis.get_view_interval()
    if high > 1000 * low:
        return
    axis.set_major_locator(
        LogLocator(subs=(1, 2, 5)) if high > 6 * low else MaxNLocator(5, steps=[1, 2, 5, 10])
    )
    axis.set_major_formatter(FuncFormatter(_plain))
    axis.set_minor_formatter(NullFormatter())


def signed_log_scale(axes: Axes, values: Floats, decades: int) -> None:
    """A y axis that is logarithmic over the largest decades, and turns linear through 0."""
    values = values[np.isfinite(values)]
    if not np.any(values):
        return
    least = 10.0 ** (math.ceil(math.log10(np.abs(values).max())) - decades)
    if values.min() > least:
        axes.set_yscale("log")
        plain_log_ticks(axes.yaxis)
        return
    axes.set_yscale("asinh", linear_width=least / 3)
    powers = least * 10.0 ** np.arange(decades + 1)
    axes.set_yticks([*-powers[::-1], 0, *powers])
    axes.set_yticks([], minor=True)
    axes.yaxis.set_major_formatter(FuncFormatter(_plain))
    axes.set_ylim(min(1.5 * values.min(), -0.3 * least), 1.5 * max(values.max(), least))
