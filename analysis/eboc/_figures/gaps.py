"""The optimisation gaps through all episodes, and the cuts reused (the paper's Figures 4 and 8)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from .._result import Floats, Result
from .._statistics import overall_mean
from .._wording import SCENARIO_CAVEAT, averaged, label, number, percent
from . import scales, style
from .chart import Chart, Skipped
from .traces import MeanTrace, mean_traces, padded

_MOST_EPISODE_MARKS = 12


def _draw_curves(
    axes: Axes, result: Result, trace: MeanTrace, curves: Sequence[Floats], edges: Floats
) -> None:
    """One line, broken between episodes; a marker shows where each of them starts."""
    x: list[float] = []
    y: list[float] = []
    starts = []
    for curve, first, last in zip(curves, edges, edges[1:]):
        starts.append(len(x))
        x += [*np.arange(first, last + 1), math.nan]
        y += [*padded(curve, int(last - first)), math.nan]
    marked = starts[:: _episode_step(result)]
    axes.plot(x, y, **{**style.look(result, trace.method), "markevery": marked})


def _episode_step(result: Result) -> int:
    return math.ceil(len(result.episodes) / _MOST_EPISODE_MARKS)


def _mark_episodes(panels: Sequence[Axes], result: Result, edges: Floats) -> None:
    step = _episode_step(result)
    for axes in panels:
        axes.grid(False, axis="x")
        for edge in edges[::step]:
            axes.axvline(edge, color="#b0b0b0", linewidth=0.6, zorder=1)
    top = panels[0].secondary_xaxis("top")
    top.set_xticks(_middles(edges)[::step], [str(episode) for episode in result.episodes[::step]])
    top.set_xlabel("Episode")
    top.tick_params(length=0)
    top.spines["top"].set_visible(False)


def _middles(edges: Floats) -> Floats:
    return np.asarray((edges[:-1] + edges[1:]) / 2)


def _draw_reuse(axes: Axes, result: Result, traces: Sequence[MeanTrace], edges: Floats) -> None:
    for trace in traces:
        look = {**style.look(result, trace.method), "markevery": _episode_step(result)}
        axes.plot(_middles(edges)[1:], trace.reused_share[1:], **look)
    axes.set(ylabel="Cuts reused", ylim=(-0.1, 1.1), yticks=[0, 0.5, 1])
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _findings(trace: MeanTrace) -> str:
    gap, scenario_gap = trace.gap[-1], trace.scenario_gap[-1]
    text = (
        f"{label(trace.method)}: in the last episode, from {number(gap[0])} to {number(gap[-1])} "
        "against V_N"
    )
    if not math.isnan(scenario_gap[-1]):
        text += (
            f", and from {number(scenario_gap[0])} to {number(scenario_gap[-1])} against the "
            "scenario optimum"
        )
    share = overall_mean(trace.reused_share[1:])
    return f"{text}." if math.isnan(share) else f"{text}; {percent(share)} of cuts reused overall."


def charts(result: Result) -> Iterator[Chart | Skipped]:
    traces = mean_traces(result)
    if not traces:
        return
    if not any(np.isfinite(c).any() for trace in traces for c in trace.gap + trace.scenario_gap):
        yield Skipped("the gaps by iteration, since none was computed")
        return
    lengths = np.max([[len(curve) - 1 for curve in trace.lower] for trace in traces], axis=0)
    edges = np.concatenate([[0.0], np.cumsum(np.maximum(lengths, 1))])
    has_reuse = any(np.isfinite(trace.reused_share).any() for trace in traces)
    heights = [2.0, 2.0, 1.0] if has_reuse else [2.0, 2.0]
    figure, panels = style.new_figure(
        len(heights), 1, sum(heights) + 0.3, sharex=True, gridspec_kw={"height_ratios": heights}
    )
    for trace in traces:
        _draw_curves(panels[0], result, trace, trace.gap, edges)
        _draw_curves(panels[1], result, trace, trace.scenario_gap, edges)
    style.add_zero_line(panels[0])
    scenario_gaps = np.concatenate([curve for trace in traces for curve in trace.scenario_gap])
    scales.signed_log_scale(panels[1], scenario_gaps, decades=4)
    if np.isnan(scenario_gaps).all():
        panels[1].text(0.5, 0.5, "No scenario set", ha="center", transform=panels[1].transAxes)
        panels[1].set_yticks([])
    if has_reuse:
        _draw_reuse(panels[2], result, traces, edges)
    _mark_episodes(panels, result, edges)
    panels[0].set_ylabel("Gap to $V_N$")
    panels[1].set_ylabel("Gap to the\nscenario optimum")
    panels[-1].set(xlabel="Iteration, counted through the episodes")
    panels[-1].set_xlim(-0.015 * edges[-1], 1.015 * edges[-1])
    scales.whole_ticks(panels[-1].xaxis)
    figure.align_ylabels(panels)
    style.add_legend(figure, style.method_entries(result, [trace.method for trace in traces]))

    opening = (
        f"How far the bound lies below each optimum over the stationary states, {averaged(result)}"
        "; a solver that has stopped keeps its last value."
    )
    caption = "\n".join([opening, *map(_findings, traces), SCENARIO_CAVEAT])
    yield Chart("gaps", "Optimisation gaps by iteration", caption, figure)
