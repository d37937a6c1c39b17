"""One solve in the library, and what it leaves behind. An update makes another."""

from __future__ import annotations

import json
import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Callable, NoReturn, TypeVar

import numpy as np

from . import _worker
from ._handles import BeliefHandle, ModelHandle, PolicyHandle
from ._locks import ProcessLock
from ._model import Model, vectors
from ._result import Floats
from ._table_text import Source
from ._worker import StopFlag

T = TypeVar("T")


@dataclass(frozen=True)
class Question:
    """All that a solve starts from. Periods and regimes are indices."""

    handle: ModelHandle
    model: Model
    method: str | None
    state: Floats
    period: int | None  # None for the one after the last step
    regime: int
    max_time: float | None = None
    cuts: Floats | None = None
    steps: Floats | None = None  # that have been learned from
    marks: Floats | None = None  # of censoring, for those steps
    table: Source | None = None  # to learn from as well
    noise: Floats | None = None  # from seen_noise


def seen_noise(model: Model, noise: Mapping[str, Any] | None) -> Floats:
    """The noises in the order of their names, along the last axis."""
    if not model.recourse:
        raise ValueError("the model has no recourse, so the noise changes no decision of this step")
    return vectors("noise", noise, dict.fromkeys(model.noises))


def one_noise(model: Model, noise: Mapping[str, float] | None) -> Floats | None:
    values = None if noise is None else seen_noise(model, noise)
    if values is not None and values.ndim > 1:
        raise ValueError("each noise must be one number here, and not an array")
    return values


def open_lasts(question: Question, state: Floats, given: Mapping[str, float] | None) -> Floats:
    """With NaN for each noise's last value that is not given, so that the data supply it."""
    lasts = {entry.get("last") for entry in question.handle.description["noises"].values()}
    is_open = [name in lasts and name not in (given or {}) for name in question.model.states]
    return np.where(is_open, np.nan, state)


def place_noise(question: Question, values: Floats, period: int, regime: int) -> Floats:
    """The library has a noise of its own for each period or regime that one differs in."""
    placed = np.zeros(question.handle.noise_count)
    for name, value in zip(question.model.noises, values):
        placed[question.handle.find_noise(name, period, regime)] = value
    return placed


class _SharedPolicy:
    """A handle that threads take turns at."""

    def __init__(self, handle: PolicyHandle) -> None:
        self.handle = handle
        self.guard = ProcessLock()


@dataclass(frozen=True)
class Episode:
    question: Question
    period: int
    answer: dict[str, Any]
    cuts: Floats
    steps: Floats
    marks: Floats | None
    notes: list[str]
    _policy: _SharedPolicy

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a policy cannot be pickled or deep-copied, since its solver lives in the C library. "
            "Pass on policy.to_dict(), or solve in the process that needs it; eboc.load_policy "
            "reads a file of `eboc solve --save`"
        )

    def consult(self, period: int, regime: int, work: Callable[[PolicyHandle, StopFlag], T]) -> T:
        """The worker holds the lock, since it may outlast a caller who is interrupted."""

        def serve(stop: StopFlag) -> T:
            shared = self._policy
            with shared.guard.lock:
                if shared.guard.was_cut_off:
                    self._revive(stop)
                shared.handle.set_time(period, regime)
                shared.handle.set_limit(math.inf, stop)
                return work(shared.handle, stop)

        return _worker.run(serve)

    def _revive(self, stop: StopFlag) -> None:
        """Solves again from the cuts, in a child that was forked while the handle was in use."""
        known = replace(self.question, cuts=self.cuts, steps=self.steps, table=None)
        again = _solve(replace(known, period=self.period), stop)
        if stop.is_set():
            raise InterruptedError
        self._policy.handle.abandon()
        self._policy.handle, self._policy.guard.was_cut_off = again._policy.handle, False


def _solve(question: Question, stop: StopFlag) -> Episode:
    policy = PolicyHandle(question.handle, question.method)
    started, seconds = (
        time.monotonic(),
        math.inf if question.max_time is None else float(question.max_time),
    )
    policy.set_limit(seconds, stop)  # so that a wrong one is refused before any work
    if question.cuts is not None:
        policy.set_cuts(question.cuts)
    belief = BeliefHandle(question.handle)
    if question.steps is not None:
        belief.add_steps(question.steps, question.marks)
    notes = belief.read(*question.table) if question.table else []
    steps = belief.steps()
    period = belief.next_period() if question.period is None else question.period
    policy.set_time(period, question.regime)
    noise = question.noise
    if noise is not None:
        noise = place_noise(question, noise, period, question.regime)
    policy.set_limit(max(0, seconds - (time.monotonic() - started)), stop)
    answer = policy.decide(belief if len(steps) else None, question.state, noise)
    return Episode(
        question,
        period,
        json.loads(answer),
        policy.cuts(),
        steps,
        belief.marks(),
        notes,
        _SharedPolicy(policy),
    )


def solve_episode(question: Question) -> Episode:
    return _worker.run(lambda stop: _solve(question, stop))
