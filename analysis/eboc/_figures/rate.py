"""The mean gap by episode, on linear and logarithmic axes (the paper's Figures 1 and 5)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._result import Integers, Method, Result
from .._statistics import Z_95
from .._wording import averaged, interval, label, number
from . import scales, sizes, style
from .chart import Chart, Skipped


def _episodes_grow(result: Result) -> bool:
    return bool(np.diff(result.observations, 2).any())


def _abscissae(result: Result) -> Integers:
    """What the rate was fitted against."""
    return result.observations if _episodes_grow(result) else result.episodes


def _draw(axes: Axes, result: Result, method: Method) -> None:
    rate, look = method.rate, style.episode_look(result, method)
    fitted = _abscissae(result) > 0
    x, gap = _abscissae(result)[fitted], rate.mean_gap[fitted]
    margin = Z_95 * rate.standard_error[fitted]
    axes.plot(x, gap, **look)
    style.add_band(axes, x, np.maximum(gap - margin, 0), gap + margin, look["color"])
    depth = 3 if len(result.methods) == 1 else 1.9  # on top, it would hide the methods' dashes
    smooth = np.geomspace(x[0], x[-1], 200)
    axes.plot(smooth, rate.a * smooth**rate.b, color="black", linewidth=0.7, zorder=depth)


def _fit(method: Method) -> str:
    rate = method.rate
    return "" if math.isnan(rate.b) else f": a = {number(rate.a)}, b = {number(rate.b)}"


def _findings(method: Method) -> str:
    rate = method.rate
    text = f"{label(method)}: from {number(rate.mean_gap[0])} to {number(rate.mean_gap[-1])}"
    if math.isnan(rate.b):
        return f"{text}, with no fit."
    return f"{text}, with a = {number(rate.a)} and b = {interval(rate.b, rate.b_low, rate.b_high)}."


def _forgets(result: Result) -> bool:
    """Whether a noise has a memory, which is the one case in which no σ is sought."""
    return result.reference.sigma_method.startswith("none")


def _exponents(result: Result, methods: Sequence[Method], symbol: str) -> str:
    fits = [
        f"{interval(m.rate.b, m.rate.b_low, m.rate.b_high)} for {label(m)}"
        for m in methods
        if math.isfinite(m.rate.b)
    ]
    if not fits:
        return ""
    theory = "With much data, theory has −0.5."
    if _forgets(result):
        theory = "Under a memory the gap need not vanish, so this fit does not carry on."
    return f"The gap fits a·{symbol}^b with b = {', '.join(fits)}. {theory}"


def _too_small(result: Result) -> Skipped | None:
    episodes, needed = len(result.episodes), sizes.RATE_SPAN
    if _episodes_grow(result):
        counts = result.observations[result.observations > 0]
        episodes, needed = len(counts), sizes.RATE_EPISODES
        if episodes >= needed and counts[-1] < sizes.RATE_SPAN * counts[0]:
            return Skipped(
                f"the rate, which needs the observations to grow {sizes.RATE_SPAN}-fold (in this "
                f"study they go from {counts[0]:,} to {counts[-1]:,}), over "
                f"{sizes.RATE_REPLICATIONS} replications or more"
            )
    return sizes.too_small(
        "the rate",
        episodes=(episodes, needed),
        replications=(result.finished, sizes.RATE_REPLICATIONS),
    )


def charts(result: Result) -> Iterator[Chart | Skipped]:
    methods = [method for method in result.methods.values() if np.any(method.rate.mean_gap > 0)]
    if not methods or result.posterior is None:
        yield Skipped("the rate, since " + ("nothing is learned" if methods else "there is no gap"))
        return
    if skipped := _too_small(result):
        yield skipped
        return

    grows = _episodes_grow(result)
    quantity, symbol = ("Observations", "n") if grows else ("Episode", "N")
    figure, (linear, logarithmic) = style.new_figure(1, 2, 2.8)
    logarithmic.set(xscale="log", yscale="log", title="(b) Logarithmic axes")
    for axes in (linear, logarithmic):
        for method in methods:
            _draw(axes, result, method)
        axes.set(xlabel=f"{quantity} ${symbol}$", ylabel="Mean gap $|V_N - V^*|$")
    linear.set(ylim=(0, None), title="(a) Linear axes")
    scales.whole_ticks(linear.xaxis)
    scales.plain_log_ticks(logarithmic.xaxis)
    scales.plain_log_ticks(logarithmic.yaxis)

    lines = style.method_entries(result, methods)
    entries = [(line, name + _fit(method)) for (line, name), method in zip(lines, methods)]
    if any(math.isfinite(method.rate.b) for method in methods):
        entries.append((Line2D([], [], color="black", linewidth=0.7), f"Fit $a{symbol}^b$"))
    if result.finished > 1:
        entries.append((Patch(color=style.GREY, alpha=0.18, linewidth=0), "95% band"))
    style.add_legend(figure, entries)

    theory = "a memory may keep it from 0" if _forgets(result) else "the theory gives b = −0.5"
    opening = (
        f"The integrated gap |V_N − V*| over {len(result.episodes):,} episodes, "
        f"{averaged(result)}, and its fit a·{symbol}^b; {theory}."
    )
    caption = "\n".join([opening, *map(_findings, methods)])
    yield Chart("rate", "Rate of convergence", caption, figure, _exponents(result, methods, symbol))
