"""What a result file holds.

R is the number of replications, E of episodes and M of methods. What was not computed is NaN.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {' x '.join(map(str, value.shape))}>"
    if isinstance(value, _Record):
        return f"<{type(value).__name__}>"
    if isinstance(value, dict):
        return f"<dict of {list(value)}>" if value else "{}"
    if isinstance(value, str) and "\n" in value:
        return f"<{len(value.splitlines())} lines>"
    return repr(value)


class _Record:
    """Prints as a table of contents, since the arrays would fill a notebook."""

    def __repr__(self) -> str:
        names = [field.name for field in fields(self)]  # type: ignore[arg-type]
        lines = [f"    {name}={_brief(getattr(self, name))},\n" for name in names]
        return f"{type(self).__name__}(\n{''.join(lines)})"


@dataclass(frozen=True, eq=False, repr=False)
class Table(_Record):
    """An R x E x columns array. `table["stock_1"]` is one R x E column."""

    values: Floats
    columns: tuple[str, ...]

    def __getitem__(self, column: str) -> Floats:
        if column not in self.columns:
            raise KeyError(f"no column {column!r}; there are {self.columns}")
        return self.values[..., self.columns.index(column)]


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(_Record):
    """Means, and the ends of their 95% intervals."""

    mean: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Reference(_Record):
    """V* at the initial state, the limiting sd of the scaled error, and how each was obtained."""

    value: float
    sigma: float
    value_method: str
    sigma_method: str
    value_error: float
    scenario_error: float
    true_value: float


@dataclass(frozen=True, eq=False, repr=False)
class Rate(_Record):
    """The mean gap by episode, and its fit a * N**b for N = 1..E with a 95% interval on b."""

    mean_gap: Floats
    standard_error: Floats
    a: float
    b: float
    b_low: float
    b_high: float


@dataclass(frozen=True, eq=False, repr=False)
class Normality(_Record):
    """The last episode's scaled error over sigma. The quantiles are sorted, and padded with NaN."""

    theoretical: Floats
    empirical: Floats
    histogram_edges: Floats
    histogram_density: Floats
    mean: float
    sd: float
    skewness: float
    ks_p: float


@dataclass(frozen=True, eq=False, repr=False)
class Trace(_Record):
    """The solver's progress.

    `lower`, `gap` and `scenario_gap` are R x E x iterations: entry i stands after iteration i + 1,
    and is NaN once the solver has stopped. The rest are R x E; `start_*` precede iteration 1.
    """

    lower: Floats
    gap: Floats
    scenario_gap: Floats
    start_lower: Floats
    start_gap: Floats
    start_scenario_gap: Floats
    optimum: Floats
    scenario_optimum: Floats
    reused_share: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(_Record):
    """The policy's cost (R x E), by truncated simulation and by Bellman residuals."""

    simulation: Estimate
    residual: Estimate


@dataclass(frozen=True, eq=False, repr=False)
class DataError(_Record):
    """The 95% intervals for V* that the data gave (R x E), and the share that held it (E)."""

    low: Floats
    high: Floats
    coverage: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(_Record):
    """Paired regret: entry [i, j] is method i's minus method j's, and [i, i] is i's own.

    `by_episode` is M x M x E, and `overall`, the average over episodes, is M x M.
    """

    by_episode: Estimate
    overall: Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Method(_Record):
    """One method's record. Its arrays are R x E; what the study did not record is None."""

    name: str
    solver: str
    belief: str
    is_bound: bool
    truth_error: float
    value: Floats
    gap: Floats
    scaled_error: Floats
    cost: Floats
    iterations: Floats
    converged: Floats
    cuts: Floats
    cuts_reused: Floats
    seconds: Floats
    state: Table
    control: Table
    policy_error: Table
    rate: Rate
    normality: Normality
    trace: Trace | None
    regret: Floats | None
    evaluation: Evaluation | None
    data_error: DataError | None = None
    recourse: Table | None = None
    posterior: Table | None = None  # its own, if a noise has a ceiling


@dataclass(frozen=True, eq=False, repr=False)
class Result(_Record):
    """A whole result file. `methods` is in the study's order; `study` is the resolved YAML."""

    path: Path
    eboc_version: str
    study: str
    partial: bool
    replication: Integers
    status: Integers
    observations: Integers
    posterior: Table | None
    reference: Reference
    methods: dict[str, Method]
    comparison: Comparison | None
    failures: dict[int, str]
    other_reference: tuple[int, ...] = ()  # the ids that were measured against another

    @property
    def done(self) -> NDArray[np.bool_]:
        """A mask of the replications that finished. The other rows of every array are NaN."""
        return np.asarray(self.status == 1)

    @property
    def finished(self) -> int:
        """The number of replications that finished."""
        return int(self.done.sum())

    @property
    def episodes(self) -> Integers:
        """The episode numbers N = 1..E."""
        return np.arange(1, len(self.observations) + 1, dtype=np.int64)
