"""Traces averaged over replications, for the figures by iteration."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._result import Floats, Method, Result, Trace
from .._statistics import finite_mean, held


@dataclass(frozen=True)
class MeanTrace:
    """Each list has a curve for every episode, from iteration 0 to the last that was run."""

    method: Method
    lower: list[Floats]
    gap: list[Floats]
    scenario_gap: list[Floats]
    optimum: Floats
    scenario_optimum: Floats
    reused_share: Floats


def _mean_trace(method: Method, trace: Trace) -> MeanTrace:
    longest = (~np.isnan(trace.lower)).any(axis=0).sum(axis=-1)

    def curves(start: Floats, steps: Floats) -> list[Floats]:
        return [finite_mean(held(start[:, e], steps[:, e, :n])) for e, n in enumerate(longest)]

    return MeanTrace(
        method=method,
        lower=curves(trace.start_lower, trace.lower),
        gap=curves(trace.start_gap, trace.gap),
        scenario_gap=curves(trace.start_scenario_gap, trace.scenario_gap),
        optimum=finite_mean(trace.optimum),
        scenario_optimum=finite_mean(trace.scenario_optimum),
        reused_share=finite_mean(trace.reused_share),
    )


def mean_traces(result: Result) -> list[MeanTrace]:
    return [_mean_trace(method, method.trace) for method in result.methods.values() if method.trace]


def padded(curve: Floats, iterations: int) -> Floats:
    """Holds the last value, so that a method that stopped early can be seen beside the others."""
    return np.pad(curve, (0, iterations + 1 - len(curve)), mode="edge")
