"""Questions to a solved episode, at one state or on a grid of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._episode import Episode, place_noise, seen_noise
from ._handles import PolicyHandle
from ._model import period_index, regime_index, vectors
from ._result import Floats
from ._worker import StopFlag


def number_of(value: float | None) -> float:
    return math.nan if value is None else float(value)


def numbers_of(values: Mapping[str, float | None]) -> dict[str, float]:
    return {name: number_of(value) for name, value in values.items()}


def _by_name(names: Iterable[str], values: Floats) -> dict[str, Any]:
    return dict(zip(names, values.tolist() if values.ndim == 1 else np.moveaxis(values, -1, 0)))


def time_of(episode: Episode, period: str | int | None, regime: str | None) -> tuple[int, int]:
    model = episode.question.model
    return (
        period_index(model, period, episode.period),
        regime_index(model, regime, episode.question.regime),
    )


def ask(
    episode: Episode,
    question: str,
    width: int,
    state: Mapping[str, ArrayLike] | None,
    period: str | int | None,
    regime: str | None,
    noises: Floats | None = None,
) -> Floats:
    time = time_of(episode, period, regime)
    inputs = [vectors("state", state, numbers_of(episode.answer["state"]))]
    inputs += [] if noises is None else [noises]
    shape = np.broadcast_shapes(*(array.shape[:-1] for array in inputs))
    inputs = [np.broadcast_to(array, (*shape, array.shape[-1])) for array in inputs]

    def work(policy: PolicyHandle, stop: StopFlag) -> Floats:
        answers = np.empty((*shape, width))
        for place in np.ndindex(shape):
            if stop.is_set():
                break
            point, *seen = (array[place] for array in inputs)
            seen = [place_noise(episode.question, values, *time) for values in seen]
            answers[place] = policy.ask(question, [point, *seen], width)
        return answers

    return episode.consult(*time, work)


def ask_by_name(
    episode: Episode,
    question: str,
    state: Mapping[str, ArrayLike] | None,
    period: str | int | None,
    regime: str | None,
    noise: Mapping[str, ArrayLike] | None = None,
) -> dict[str, Any]:
    """With nothing given it is the solve's own answer, which another LP might not repeat."""
    if question in episode.answer and all(
        given is None for given in (state, period, regime, noise)
    ):
        return numbers_of(episode.answer[question])
    model = episode.question.model
    kinds = {"control": model.controls, "marginal_value": model.states, "recourse": model.recourse}
    names = kinds[question]
    noises = seen_noise(model, noise) if question == "recourse" else None
    return _by_name(names, ask(episode, question, len(names), state, period, regime, noises))
