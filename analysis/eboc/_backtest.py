"""What the file of a backtest holds, and how it is read. T is the number of steps."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ._node import LayoutError, Node
from ._result import Floats, Integers, Table, _Record


@dataclass(frozen=True, eq=False, repr=False)
class Track(_Record):
    """What one method did in each step; the tables are T x columns.

    `difference` is its mean cost minus the first method's, with the 95% interval `difference_low`
    to `difference_high`.
    """

    name: str
    solver: str
    belief: str
    mean_cost: float
    difference: float
    difference_low: float
    difference_high: float
    cost: Floats
    state: Table
    control: Table
    recourse: Table


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(_Record):
    """The rows that were lived through, and each method's track. Warnings are (kind, message)."""

    path: Path
    eboc_version: str
    study: str
    data: str
    history: int
    batch: int
    steps: int
    skipped: int
    observation: Integers
    date: NDArray[np.datetime64] | None
    period: NDArray[np.str_] | None
    regime: NDArray[np.str_] | None
    noise: Table
    methods: dict[str, Track]
    warnings: tuple[tuple[str, str], ...]


def _table(node: Node, name: str, steps: int) -> Table:
    return node.table(name, (steps,)) if name in node else Table(np.empty((steps, 0)), ())


def _labels(root: Node, name: str, steps: int) -> NDArray[np.str_] | None:
    if name not in root:
        return None
    names, indices = np.array(root[name].texts("names")), root.integers(name, (steps,))
    if indices.min() < 0 or indices.max() >= len(names):
        raise LayoutError(f"/{name} holds a number that has no name")
    labels: NDArray[np.str_] = names[indices]
    return labels


def _track(node: Node, name: str, steps: int) -> Track:
    return Track(
        name=name,
        solver=node.text("solver"),
        belief=node.text("belief"),
        mean_cost=node.number("mean_cost"),
        difference=node.number("difference_mean"),
        difference_low=node.number("difference_low"),
        difference_high=node.number("difference_high"),
        cost=node.floats("cost", (steps,)),
        state=_table(node, "state", steps),
        control=_table(node, "control", steps),
        recourse=_table(node, "recourse", steps),
    )


def _warnings(root: Node) -> tuple[tuple[str, str], ...]:
    if "warnings" not in root:
        return ()
    kinds = root["warnings"].messages("kind", (None,))
    return tuple(zip(kinds, root["warnings"].messages("message", (len(kinds),))))


def read_backtest(root: Node, path: Path) -> Backtest:
    steps, names = int(root.number("steps")), root.messages("method_names", (None,))
    if steps < 1 or not names:
        raise LayoutError("it has no step, or no method")
    return Backtest(
        path=path,
        eboc_version=root.text("eboc_version"),
        study=root.text("study"),
        data=root.text("data"),
        history=int(root.number("history")),
        batch=int(root.number("batch")),
        steps=steps,
        skipped=int(root.number("skipped")),
        observation=root.integers("observation", (steps,)),
        date=root.integers("day", (steps,)).astype("datetime64[D]") if "day" in root else None,
        period=_labels(root, "period", steps),
        regime=_labels(root, "regime", steps),
        noise=_table(root, "noise", steps),
        methods={name: _track(root["methods"][name], name, steps) for name in names},
        warnings=_warnings(root),
    )
