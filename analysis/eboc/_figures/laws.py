"""The observations that a policy learned from, against the laws that it plans with."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from .._handles import STEP_FOLLOWS, STEP_PERIOD, STEP_REGIME
from .._result import Floats
from .._survey import Situation, Survey
from .._wording import percent
from . import panels, scales, style
from .chart import Chart, Skipped
from .fonts import literal

MOST_PANELS = 6  # so that the figure fits on a screen
MOST_REGIMES = 4  # their 16 transitions fit side by side
MOST_BARS = 30  # a law with more values is put into bins
MOST_TICKS = 13  # every month, or every fourth week

# A law is read through this many quantiles, which gives each probability to 0.05%.
LEVELS = (np.arange(2000) + 0.5) / 2000

# The bins leave out this much of each of the law's tails, unless there are data there.
_TAIL = 0.005

# The share of a period's width over which its observations spread, in order of time.
_SPREAD = 0.6

_BAR: style.Look = {"color": "#c4c4c4", "linewidth": 0}
_LAW: style.Look = {"color": style.COLOURS[0], "marker": "o"}
_DOT: style.Look = {
    "color": "black",
    "marker": "o",
    "linestyle": "none",
    "markeredgewidth": 0,
    "zorder": 3,
}


@dataclass(frozen=True)
class Sample:
    """One noise's observations: those of one regime, if its law depends on that."""

    noise: str
    regime: str | None
    values: Floats
    periods: Floats  # indices

    @property
    def title(self) -> str:
        where = f" in {self.regime}" if self.regime else ""
        return literal(f"{self.noise}{where} (n = {len(self.values):,})")


def _is_plain(survey: Survey, noise: str) -> bool:
    """Whether its observations are draws of the laws that the policy plans with."""
    if "last" in survey.episode.question.handle.description["noises"][noise]:
        return False
    own = [v for k, v in survey.policy.posterior.items() if k == noise or k.startswith(f"{noise}[")]
    return not any("censored" in v or math.isfinite(v.get("memory", math.nan)) for v in own)


def _samples(survey: Survey) -> Iterator[Sample]:
    model, history = survey.model, survey.policy.history
    find = survey.episode.question.handle.find_noise
    periods = survey.episode.steps[:, STEP_PERIOD]
    for noise, values in history.noise.items():
        differs = len({find(noise, 0, regime) for regime in range(len(model.regimes))}) > 1
        for regime in model.regimes if differs else [None]:
            rows = np.isfinite(values) & (regime is None or history.regime == regime)
            if rows.any():
                yield Sample(noise, regime, values[rows], periods[rows])


def _bin_edges(values: Floats, law: Floats) -> Floats:
    """Rice's number of bins, and four for the law's tails. Whole numbers are shared out evenly."""
    low, high = np.quantile(law, [_TAIL, 1 - _TAIL])
    low, high = min(low, values.min()), max(high, values.max())
    count = min(math.ceil(2 * len(values) ** (1 / 3)) + 4, MOST_BARS)
    if np.any(law % 1):
        return np.linspace(low, high, count + 1)
    width = math.ceil((high - low + 1) / count)
    return np.arange(math.floor(low) - 0.5, high + width, width)


def _draw_histogram(axes: Axes, survey: Survey, sample: Sample) -> None:
    law = survey.quantiles(sample.noise, LEVELS, Situation(None, sample.regime))
    x = np.union1d(law, sample.values)
    if len(x) <= MOST_BARS:
        found, expected = ((v[:, None] == x).mean(axis=0) for v in (sample.values, law))
        width, line = 0.8 * np.diff(x).min(initial=np.ptp(x) or 1), "none"
    else:
        edges = _bin_edges(sample.values, law)
        found, expected = (np.histogram(v, edges)[0] / len(v) for v in (sample.values, law))
        x, width, line = (edges[1:] + edges[:-1]) / 2, 0.94 * (edges[1] - edges[0]), "-"
    axes.bar(x, found, width, **_BAR)
    axes.plot(x, expected, **_LAW, linestyle=line)
    axes.set_title(sample.title)
    _label_shares(axes)
    if line == "none" and len(x) <= MOST_TICKS // 2:
        axes.set_xticks(x)
    elif not np.any(law % 1):
        scales.whole_ticks(axes.xaxis)


def _label_shares(axes: Axes) -> None:
    axes.set_ylabel("Share")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: percent(share)))


def _draw_by_period(axes: Axes, survey: Survey, sample: Sample, most_ticks: int) -> None:
    names = survey.model.periods[: survey.model.horizon]
    x = np.arange(len(names), dtype=np.float64)
    situations = [Situation(index + 1, sample.regime) for index in range(len(names))]
    quantiles = [survey.quantiles(sample.noise, style.FAN_LEVELS, s) for s in situations]
    style.add_fan(axes, x, np.transpose(quantiles))
    places = sample.periods.copy()
    for index in x:
        own = sample.periods == index
        places[own] += _SPREAD * ((np.arange(own.sum()) + 0.5) / max(own.sum(), 1) - 0.5)
    shown = sample.periods < len(names)
    is_crowded = shown.sum() > 10 * most_ticks  # ten to a tick can still be told apart
    axes.plot(places[shown], sample.values[shown], **_DOT, markersize=2.2 if is_crowded else 3.5)
    stride = math.ceil(len(names) / most_ticks)
    axes.set_xticks(x[::stride], [literal(name) for name in names[::stride]])
    axes.set_title(sample.title)
    axes.margins(x=0)
    axes.grid(visible=False, axis="x")


def _share_entries(law: str) -> list[style.LegendEntry]:
    dot = Line2D([], [], **_LAW, linestyle="none")
    return [(Patch(**_BAR), "Observed"), (dot, law)]


def _noise_chart(survey: Survey, samples: list[Sample]) -> Chart:
    if survey.model.periods:
        columns = 1 if len(samples) <= 2 else 2
        figure, all_axes = panels.grid(len(samples), columns, 2.3 if len(samples) == 1 else 1.7)
        for axes, sample in zip(all_axes, samples):
            _draw_by_period(axes, survey, sample, math.ceil(MOST_TICKS / columns))
        dot = Line2D([], [], **_DOT, markersize=3.5)
        entries = [(dot, "Observed"), *style.fan_entries("of the law")]
        caption = (
            "Each period's observations, from left to right in order of time, on the law that the "
            "policy plans with. If it fits, one in ten or fewer lie outside the pale band."
        )
    else:
        figure, all_axes = panels.side_by_side(len(samples))
        for axes, sample in zip(all_axes, samples):
            _draw_histogram(axes, survey, sample)
        entries = _share_entries("Learned law")
        caption = (
            "The share of the observations at each value or in each bin, and its probability "
            "under the law that the policy plans with."
        )
    style.add_legend(figure, entries)
    return Chart("data", "The data against the learned law", caption, figure)


def _transition_charts(survey: Survey) -> Iterator[Chart | Skipped]:
    names, steps, posterior = survey.model.regimes, survey.episode.steps, survey.policy.posterior
    rows = [posterior.get(f"transition[{name}]", {}) for name in names]
    if not any(row.get("observations") for row in rows):
        return
    if len(names) > MOST_REGIMES:
        yield Skipped(f"the transitions between {len(names):,} regimes")
        return
    before, after = steps[:-1, STEP_REGIME], steps[1:, STEP_REGIME]
    is_pair = (steps[1:, STEP_FOLLOWS] != 0) & (after >= 0)
    figure, all_axes = panels.grid(len(names), len(names), 1.8)
    x = np.arange(len(names))
    for index, (axes, name, row) in enumerate(zip(all_axes, names, rows)):
        following = after[is_pair & (before == index)]
        counts = np.array([row[f"count_{other}"] for other in x])
        axes.bar(x, (following[:, None] == x).sum(axis=0) / max(len(following), 1), 0.6, **_BAR)
        axes.plot(x, counts / counts.sum(), **_LAW, linestyle="none", clip_on=False)
        axes.set_xticks(x, [literal(other) for other in names])
        axes.set(title=literal(f"After {name} (n = {len(following):,})"), ylim=(0, 1))
        axes.grid(visible=False, axis="x")
        _label_shares(axes)
    style.add_legend(figure, _share_entries("Posterior mean"))
    caption = "How often each regime followed each, and the probability that was learned for it."
    yield Chart("transitions", "Changes of regime", caption, figure)


def charts(survey: Survey) -> Iterator[Chart | Skipped]:
    if not len(survey.episode.steps):
        yield Skipped("the data, since the policy was solved without --data")
        return
    if others := [noise for noise in survey.model.learned if not _is_plain(survey, noise)]:
        yield Skipped(
            f"the data of {panels.some_of(others)}, which are not plain draws of the learned law"
        )
    if samples := [sample for sample in _samples(survey) if sample.noise not in others]:
        yield _noise_chart(survey, samples[:MOST_PANELS])
    if rest := [s.noise + (f" in {s.regime}" if s.regime else "") for s in samples[MOST_PANELS:]]:
        yield Skipped(f"the data of {panels.some_of(rest)}")
    yield from _transition_charts(survey)
