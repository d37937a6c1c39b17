"""The figures. Each module yields those of its kind that a result supports."""

from __future__ import annotations

from collections.abc import Iterator

from .._backtest import Backtest
from .._result import Result
from . import backtest, bounds, coverage, evaluation, gaps, normality, rate, regret
from .chart import Chart, Skipped

__all__ = ["Chart", "Skipped", "charts"]


def charts(result: Result | Backtest) -> Iterator[Chart | Skipped]:
    if isinstance(result, Backtest):
        yield from backtest.charts(result)
        return
    # What a study asked to record is what it is about, so that comes first.
    for kind in (bounds, gaps, regret, evaluation, coverage, rate, normality):
        yield from kind.charts(result)
