"""A backtest: the cumulative cost by method, and the states and decisions against the data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from .._backtest import Backtest, Track
from .._result import Floats
from .._wording import counted, interval, number
from . import scales, style
from .chart import Chart, Skipped
from .fonts import literal

MOST_PANELS = 3  # of each kind of variable, so that a figure fits on a page
CLOSE_UP_STEPS = 56  # eight weeks of days, in which single steps can be told apart


def _dates(backtest: Backtest) -> NDArray[np.datetime64] | None:
    """None unless they tell the steps apart, which hours do not."""
    dates = backtest.date
    return dates if dates is not None and len(np.unique(dates)) == len(dates) > 1 else None


def _times(backtest: Backtest) -> NDArray[Any]:
    dates = _dates(backtest)
    return backtest.observation if dates is None else dates


def _label_time(axes: Axes, backtest: Backtest) -> None:
    if _dates(backtest) is None:
        axes.set_xlabel("Observation")
        scales.whole_ticks(axes.xaxis)
        return
    locator = AutoDateLocator(minticks=2, maxticks=7)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]


def _look(backtest: Backtest, track: Track) -> dict[str, Any]:
    look = style.look(backtest, track)
    return {**look, "markevery": None} if backtest.steps <= 12 else look


def _entries(backtest: Backtest, **changes: Any) -> list[style.LegendEntry]:
    return [
        (Line2D([], [], **{**_look(backtest, track), "markevery": None, **changes}), literal(name))
        for name, track in backtest.methods.items()
    ]


def _cost_chart(backtest: Backtest) -> Chart:
    first, *others = tracks = list(backtest.methods.values())
    figure, panels = style.new_figure(1, 2 if others else 1, 2.9)
    times = _times(backtest)
    for track in tracks:
        panels[0].plot(times, np.cumsum(track.cost), **_look(backtest, track))
    for track in others:
        panels[1].plot(times, np.cumsum(track.cost - first.cost), **_look(backtest, track))
    panels[0].set_ylabel("Cumulative cost")
    if others:
        style.add_zero_line(panels[1])
        panels[0].set_title("(a) Paid so far")
        panels[1].set_title(literal(f"(b) Minus that of {first.name}"))
        panels[1].set_ylabel("Cumulative difference")
    for axes in panels:
        _label_time(axes, backtest)
    style.add_legend(figure, _entries(backtest))

    caption = f"Undiscounted. {first.name} pays {number(first.mean_cost, 5)} a step."
    if others:
        caption += " The others' cost of a step, minus that:" + "".join(
            f"\n{t.name}: {interval(t.difference, t.difference_low, t.difference_high)}"
            for t in others
        )
    return Chart("cost", "Cumulative cost", caption, figure)


def _variables(backtest: Backtest) -> list[tuple[str, str]]:
    """The (kind, name) of those that are drawn."""
    track = next(iter(backtest.methods.values()))
    return [
        (kind, name)
        for kind in ("control", "recourse", "state")
        for name in getattr(track, kind).columns[:MOST_PANELS]
    ]


def _draw_steps(axes: Axes, times: NDArray[Any], values: Floats, **look: Any) -> None:
    marker = "o" if len(times) == 1 else ""  # a line needs two points
    axes.plot(times, values, drawstyle="steps-mid", **{**look, "marker": marker, "markevery": None})


def _path_chart(backtest: Backtest, steps: slice, name: str, title: str) -> Chart:
    noises, variables = backtest.noise.columns[:MOST_PANELS], _variables(backtest)
    rows, times = len(noises) + len(variables), _times(backtest)[steps]
    figure, panels = style.new_figure(rows, 1, 0.4 + 1.25 * rows, sharex=True)
    width = 1.1 if len(times) <= 2 * CLOSE_UP_STEPS else 0.5
    for axes, noise in zip(panels, noises):
        _draw_steps(axes, times, backtest.noise[noise][steps], color=style.GREY, linewidth=width)
        axes.set_title(literal(f"Data: {noise}"))
    for axes, (kind, variable) in zip(panels[len(noises) :], variables):
        for track in backtest.methods.values():
            values = getattr(track, kind)[variable][steps]
            _draw_steps(axes, times, values, **_look(backtest, track), linewidth=width)
        axes.set_title(literal(f"{kind.capitalize()}: {variable}"))
    _label_time(panels[-1], backtest)
    style.add_legend(figure, _entries(backtest, marker=""))
    caption = (
        f"The data of {counted(len(times), 'step')}, and what each method did. A state is that at "
        "the start of its step; a control is chosen before the step's data, and recourse after."
    )
    return Chart(name, title, caption, figure)


def _left_out(backtest: Backtest) -> Sequence[str]:
    track = next(iter(backtest.methods.values()))
    tables = (backtest.noise, track.control, track.recourse, track.state)
    return [name for table in tables for name in table.columns[MOST_PANELS:]]


def charts(backtest: Backtest) -> Iterator[Chart | Skipped]:
    yield _cost_chart(backtest)
    yield _path_chart(backtest, slice(None), "path", "States and decisions")
    if backtest.steps > 2 * CLOSE_UP_STEPS:
        yield _path_chart(backtest, slice(-CLOSE_UP_STEPS, None), "path-end", "The last steps")
    if left_out := _left_out(backtest):
        yield Skipped(f"{counted(len(left_out), 'more variable')}, from {left_out[0]} on")
