"""Where each part of a result lies in the file."""

from __future__ import annotations

from pathlib import Path

from ._node import LayoutError, Node, Shape
from ._result import (
    Comparison,
    DataError,
    Estimate,
    Evaluation,
    Method,
    Normality,
    Rate,
    Reference,
    Result,
    Table,
    Trace,
)


def _estimate(group: Node, prefix: str, shape: Shape) -> Estimate:
    return Estimate(*(group.floats(prefix + end, shape) for end in ("mean", "low", "high")))


def _reference(group: Node) -> Reference:
    return Reference(
        value=group.number("value"),
        sigma=group.number("sigma"),
        value_method=group.message("value_method"),
        sigma_method=group.message("sigma_method"),
        value_error=group.number("value_error"),
        scenario_error=group.number("scenario_error"),
        true_value=group.number("true_value"),
    )


def _rate(group: Node, shape: Shape) -> Rate:
    return Rate(
        mean_gap=group.floats("mean_gap", shape[1:]),
        standard_error=group.floats("standard_error", shape[1:]),
        **{name: group.number(name) for name in ("a", "b", "b_low", "b_high")},
    )


def _normality(group: Node, shape: Shape) -> Normality:
    density = group.floats("histogram_density", (None,))
    return Normality(
        theoretical=group.floats("theoretical", shape[:1]),
        empirical=group.floats("empirical", shape[:1]),
        histogram_edges=group.floats("histogram_edges", (len(density) + 1,)),
        histogram_density=density,
        **{name: group.number(name) for name in ("mean", "sd", "skewness", "ks_p")},
    )


def _trace(group: Node, shape: Shape) -> Trace:
    lower = group.floats("lower", (*shape, None))
    return Trace(
        lower=lower,
        gap=group.floats("gap", lower.shape),
        scenario_gap=group.floats("scenario_gap", lower.shape),
        start_lower=group.floats("start_lower", shape),
        start_gap=group.floats("start_gap", shape),
        start_scenario_gap=group.floats("start_scenario_gap", shape),
        optimum=group.floats("optimum", shape),
        scenario_optimum=group.floats("scenario_optimum", shape),
        reused_share=group.floats("reused_share", shape),
    )


def _evaluation(group: Node, shape: Shape) -> Evaluation:
    return Evaluation(_estimate(group, "simulation_", shape), _estimate(group, "residual_", shape))


def _data_error(group: Node, shape: Shape) -> DataError:
    low, high = group.floats("low", shape), group.floats("high", shape)
    return DataError(low, high, group.floats("coverage", shape[1:]))


def _method(root: Node, name: str, shape: Shape) -> Method:
    group = root["methods"][name]

    def decisions(field: str) -> Table:
        """A model with recourse may have no controls."""
        if field not in group and "recourse" in group:
            return Table(group.floats("value", shape)[..., None][..., :0], ())
        return group.table(field, shape)

    return Method(
        name=name,
        solver=group.text("solver"),
        belief=group.text("belief"),
        is_bound=bool(group.number("is_bound")),
        truth_error=group.number("truth_error"),
        value=group.floats("value", shape),
        gap=group.floats("gap", shape),
        scaled_error=group.floats("scaled_error", shape),
        cost=group.floats("cost", shape),
        iterations=group.floats("iterations", shape),
        converged=group.floats("converged", shape),
        cuts=group.floats("cuts", shape),
        cuts_reused=group.floats("cuts_reused", shape),
        seconds=root["run"]["seconds"].floats(name, shape),
        state=group.table("state", shape),
        control=decisions("control"),
        policy_error=decisions("policy_error"),
        recourse=group.table("recourse", shape) if "recourse" in group else None,
        posterior=group.table("posterior", shape) if "posterior" in group else None,
        rate=_rate(group["rate"], shape),
        normality=_normality(group["normality"], shape),
        trace=_trace(group["trace"], shape) if "trace" in group else None,
        regret=group.floats("regret", shape) if "regret" in group else None,
        evaluation=_evaluation(group["evaluation"], shape) if "evaluation" in group else None,
        data_error=_data_error(group["data_error"], shape) if "data_error" in group else None,
    )


def _comparison(group: Node, methods: int, episodes: int) -> Comparison:
    return Comparison(
        by_episode=_estimate(group, "", (methods, methods, episodes)),
        overall=_estimate(group, "overall_", (methods, methods)),
    )


def _failures(group: Node) -> dict[int, str]:
    ids = group.integers("replication", (None,))
    return dict(zip(map(int, ids), group.messages("reason", ids.shape)))


def _other_reference(run: Node) -> tuple[int, ...]:
    if "other_reference" not in run:
        return ()
    return tuple(map(int, run.integers("other_reference", (None,))))


def read_result(root: Node, path: Path) -> Result:
    replication = root.integers("replication", (None,))
    observations = root.integers("observations", (None,))
    shape = (len(replication), len(observations))
    methods = {name: _method(root, name, shape) for name in root.texts("methods")}
    if not methods or not len(observations):
        raise LayoutError("it holds no methods or no episodes")
    compared = "comparison" in root
    return Result(
        path=path,
        eboc_version=root.text("eboc_version"),
        study=root.text("study"),
        partial=bool(root.number("partial")),
        replication=replication,
        status=root.integers("status", replication.shape),
        observations=observations,
        posterior=root.table("posterior", shape) if "posterior" in root else None,
        reference=_reference(root["reference"]),
        methods=methods,
        comparison=_comparison(root["comparison"], len(methods), shape[1]) if compared else None,
        failures=_failures(root["failures"]) if "failures" in root else {},
        other_reference=_other_reference(root["run"]),
    )
