"""The two estimates of a policy's cost, with their intervals."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from .._file_names import safe_part
from .._result import Estimate, Evaluation, Floats, Method, Result
from .._statistics import overall_mean
from .._wording import SCENARIO_CAVEAT, counted, interval, label, number, percent
from . import scales, style
from .chart import Chart, Skipped
from .fonts import literal


def _draw_intervals(
    axes: Axes, cost: Estimate, row: int, origin: Floats, estimator: int
) -> style.LegendEntry:
    x = np.arange(1, len(origin) + 1) + (-0.12, 0.12)[estimator]
    colour = style.COLOURS[estimator]
    axes.vlines(x, cost.low[row] - origin, cost.high[row] - origin, color=colour, linewidth=1)
    size = 4 if len(origin) <= 25 else 2
    (means,) = axes.plot(x, cost.mean[row] - origin, "os"[estimator], color=colour, markersize=size)
    return means, ("Truncated simulation", "Bellman residuals")[estimator]


def _agreement(evaluation: Evaluation) -> str:
    simulation, residual = evaluation.simulation, evaluation.residual
    both = np.isfinite(simulation.mean) & np.isfinite(residual.mean)
    if not both.any():
        return ""
    overlap = (simulation.low <= residual.high) & (residual.low <= simulation.high)
    widths = [number(overall_mean(cost.high - cost.low)) for cost in (simulation, residual)]
    return (
        f" Over the {counted(int(both.sum()), 'episode')} of all replications, the intervals "
        f"overlap in {percent(overlap[both].mean())}, and are {widths[0]} and {widths[1]} wide on "
        "average."
    )


def _chart(result: Result, method: Method, evaluation: Evaluation) -> Chart:
    row = int(np.argmax(result.done))
    value, costs = method.value[row], (evaluation.simulation, evaluation.residual)
    figure, (whole, excess) = style.new_figure(1, 2, 2.8)
    entries = []
    for estimator, cost in enumerate(costs):
        entries.append(_draw_intervals(whole, cost, row, np.zeros_like(value), estimator))
        _draw_intervals(excess, cost, row, value, estimator)
    (line,) = whole.plot(result.episodes, value, "_-", color=style.GREY, linewidth=0.7, zorder=1.5)
    style.add_zero_line(excess)
    whole.set(ylabel="Discounted cost", title="(a) The policy's cost")
    excess.set(ylabel="Cost minus value", title="(b) Its excess over the value")
    for axes in (whole, excess):
        axes.set(xlabel="Episode $N$", xlim=(0.4, len(value) + 0.6))
        scales.whole_ticks(axes.xaxis)
    style.add_legend(figure, [*entries, (line, literal(f"Value of {label(method)}"))])

    last = [interval(c.mean[row, -1], c.low[row, -1], c.high[row, -1], 5) for c in costs]
    caption = (
        f"The cost of each episode's policy in replication {result.replication[row]}, with 95% "
        f"intervals. In the last episode it is {last[0]} by simulation and {last[1]} by "
        f"residuals, beside a value of {number(value[-1], 5)}.{_agreement(evaluation)}"
    )
    if method.solver == "sddp" and method.is_bound:
        caption += f" {SCENARIO_CAVEAT}"
    name = f"evaluation-{safe_part(method.name, 'method')}"
    return Chart(name, f"Evaluation of the policy: {label(method)}", caption, figure)


def charts(result: Result) -> Iterator[Chart | Skipped]:
    for method in result.methods.values():
        if evaluation := method.evaluation:
            if np.isfinite([evaluation.simulation.mean, evaluation.residual.mean]).any():
                yield _chart(result, method, evaluation)
            else:
                yield Skipped(f"the evaluation of {label(method)}, since none was computed")
