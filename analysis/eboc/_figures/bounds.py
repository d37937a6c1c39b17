"""The lower bound by iteration in the last episode (the paper's Figures 3 and 7)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._result import Result
from .._wording import SCENARIO_CAVEAT, averaged, counted, label, number
from . import scales, style
from .chart import Chart
from .traces import MeanTrace, mean_traces, padded

_Dashes = Literal["-", "--"]


def _draw_levels(
    axes: Axes, levels: Sequence[float], colours: Sequence[str], name: str, dashes: _Dashes
) -> list[style.LegendEntry]:
    """One line for each distinct level: black if methods share it, else in its method's colour."""
    drawn: list[float] = []
    for level, colour in zip(levels, colours):
        if math.isfinite(level) and not any(math.isclose(level, d, rel_tol=1e-4) for d in drawn):
            shared = sum(math.isclose(level, other, rel_tol=1e-4) for other in levels) > 1
            colour = "black" if shared or len(levels) == 1 else colour
            axes.axhline(level, color=colour, linestyle=dashes, linewidth=0.8, zorder=1.8)
            drawn.append(level)
    return [(Line2D([], [], color="black", linestyle=dashes, linewidth=0.8), name)] if drawn else []


def _findings(trace: MeanTrace) -> str:
    lower = trace.lower[-1]
    text = (
        f"{label(trace.method)}: from {number(lower[0], 5)} to {number(lower[-1], 5)} in "
        f"{counted(len(lower) - 1, 'iteration')}, beside V_N = {number(trace.optimum[-1], 5)}"
    )
    if math.isnan(trace.scenario_optimum[-1]):
        return f"{text}."
    return f"{text} and a scenario optimum of {number(trace.scenario_optimum[-1], 5)}."


def _draw(axes: Axes, result: Result, traces: Sequence[MeanTrace]) -> list[style.LegendEntry]:
    iterations = max(1, *(len(trace.lower[-1]) - 1 for trace in traces))
    methods = [trace.method for trace in traces]
    for trace in traces:
        axes.plot(padded(trace.lower[-1], iterations), **style.look(result, trace.method))
    axes.set_xlabel(f"Iteration in episode {len(result.episodes)}")
    scales.whole_ticks(axes.xaxis)
    colours = [style.look(result, method)["color"] for method in methods]
    optima = [trace.optimum[-1] for trace in traces]
    scenario_optima = [trace.scenario_optimum[-1] for trace in traces]
    return [
        *style.method_entries(result, methods),
        *_draw_levels(axes, optima, colours, "$V_N$", "-"),
        *_draw_levels(axes, scenario_optima, colours, "Scenario optimum", "--"),
    ]


def _close_up(traces: Sequence[MeanTrace]) -> tuple[float, float] | None:
    """The range that holds the optima and the last bounds, if a long climb would flatten it."""
    ends = np.array([(t.lower[-1][-1], t.optimum[-1], t.scenario_optimum[-1]) for t in traces])
    ends = ends[np.isfinite(ends)]
    starts = [trace.lower[-1][0] for trace in traces]
    if ends.size == 0:
        return None
    low, high = float(ends.min()), float(ends.max())
    spread = high - low
    if spread > 1e-3 * abs(high) and any(low - start > 3 * spread for start in starts):
        return low - 0.5 * spread, high + 0.15 * spread
    return None


def charts(result: Result) -> Iterator[Chart]:
    traces = mean_traces(result)
    if not traces:
        return
    close_up = _close_up(traces)
    figure, panels = style.new_figure(1, 2 if close_up else 1, 3.0)
    style.add_legend(figure, _draw(panels[0], result, traces))
    panels[0].set_ylabel("Lower bound for the scenario problem")
    if close_up:
        _draw(panels[1], result, traces)
        panels[0].set_title("(a) The whole climb")
        panels[1].set(title="(b) Near the optima", ylabel="Lower bound", ylim=close_up)

    opening = f"The bound at the initial state in the last episode, {averaged(result)}."
    caption = "\n".join([opening, *map(_findings, traces), SCENARIO_CAVEAT])
    yield Chart("bounds", "Bounds by iteration", caption, figure)
