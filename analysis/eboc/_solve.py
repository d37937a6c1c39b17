"""The two ways to a policy: from a model and data, and from a saved one."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from . import _model_text, _worker
from ._episode import Question, one_noise, open_lasts, solve_episode
from ._errors import EbocWarning, with_keywords
from ._handles import ModelHandle
from ._load import ResultError, load_saved_policy
from ._model import Model, model_from, period_index, regime_index, vector
from ._paths import existing
from ._policy import Policy, issue_warnings
from ._result import Floats
from ._saved import SavedPolicy
from ._table_text import Reading, table_of


def _read_model(model: object, settings: list[str]) -> ModelHandle:
    if isinstance(model, (str, os.PathLike)):
        path = existing(model)
        return _worker.run(lambda _: ModelHandle(path, None, settings))
    if not isinstance(model, Mapping):
        raise TypeError(f"model must be a path or a dict, but is a {type(model).__name__}")
    written = _model_text.ModelText(model)
    try:
        return _worker.run(lambda _: ModelHandle(_model_text.NAME, written.text, settings))
    except ValueError as error:
        raise ValueError(written.locate(str(error))) from None


def _first_question(handle: ModelHandle) -> Question:
    model = model_from(handle.description)
    state = vector("state", None, model.initial)
    return Question(handle, model, None, state, None, handle.description["initial_regime"])


def _cuts_for(model: Model, saved: SavedPolicy) -> Floats:
    pairs = ("states", saved.states, model.states), ("controls", saved.controls, model.controls)
    for kind, theirs, ours in pairs:
        if theirs != tuple(ours):
            raise ValueError(
                f"the policy was saved for the {kind} ({', '.join(theirs)}), but the model has "
                f"({', '.join(ours)})"
            )
    return saved.cuts


def solve(
    model: str | os.PathLike[str] | Mapping[str, Any],
    data: Any = None,
    state: Mapping[str, float] | None = None,
    *,
    period: str | int | None = None,
    regime: str | None = None,
    noise: Mapping[str, float] | None = None,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    max_time: float | None = None,
    warm: str | os.PathLike[str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    where: Mapping[str, Any] | None = None,
    date: str | int | None = None,
    sum_by: str | None = None,
    missing: Any = None,
    decimal: str | None = None,
    ceiling: str | int | Mapping[str, str | int] | None = None,
    censored: str | int | Mapping[str, str | int] | None = None,
) -> Policy:
    """Learns from the data, and solves for a state, as `eboc solve` does.

    model     the path of a model file or a study file, or a dict with the same keys
    data      a path, a dict of arrays, a DataFrame, or for one noise, a Series or an array.
              Without it, each noise follows its truth, or else its prior
    state     by name; what is left out is at its initial value, or if it is a noise's
              last value, at the last row's
    period    a name, or a number from 1; by default the one after the last row
    regime    by default the initial one
    noise     this step's, by name, once it is seen; `Policy.recourse()` then answers it
    method    one of the file's; by default the first that uses SDDP
    settings  changes to the model, such as {"methods.sddp.tolerance": 0.01}
    max_time  seconds, after which it answers with what is known
    warm      a file of `eboc solve --save`, whose cuts it starts from

    The rest say how to read the data: columns={"demand": "sold"}, where={"store": "North"},
    date="day", sum_by="week", missing=[-999], decimal=",". If the data are sales, name the column
    with ceiling="stock" or censored="sold_out", or give a dict of such columns by noise.
    """
    handle = _read_model(model, _model_text.setting_texts({} if settings is None else settings))
    for note in handle.description["notes"]:
        if note.startswith("warning: "):
            message = with_keywords(note.removeprefix("warning: "))
            warnings.warn(EbocWarning(message, "model_table"), stacklevel=2)
    first = _first_question(handle)
    reading = Reading(columns, where, date, sum_by, missing, decimal, ceiling, censored)
    question = replace(
        first,
        method=None if method is None else str(method),
        state=open_lasts(first, vector("state", state, first.model.initial), state),
        period=None if period is None else period_index(first.model, period, 0),
        regime=regime_index(first.model, regime, first.regime),
        noise=one_noise(first.model, noise),
        max_time=max_time,
        cuts=None if warm is None else _cuts_for(first.model, load_saved_policy(warm)),
        table=table_of(data, reading, reading, first.model),
    )
    episode = solve_episode(question)
    issue_warnings(episode)
    return Policy(episode, reading)


def saved_question(saved: SavedPolicy) -> Question:
    """The file's model and its cuts, at the initial state and without data."""
    first = _first_question(_worker.run(lambda _: ModelHandle(None, saved.study, [])))
    return replace(first, cuts=_cuts_for(first.model, saved))


def question_again(saved: SavedPolicy) -> Question:
    question = saved_question(saved)
    model, moment = question.model, saved.moment
    if moment is None:
        if not model.learned and not model.regimes:
            return question
        raise ValueError(
            "it was saved before policies held their observations. Save it again, or start from "
            "its cuts with eboc.solve(model, data, warm=path)"
        )
    times, regimes = model.horizon or len(model.periods) or 1, len(model.regimes) or 1
    if moment.period not in range(times) or moment.regime not in range(regimes):
        raise ValueError("damaged: its period or its regime is not one of its model's")
    return replace(
        question,
        method=moment.method,
        state=moment.state,
        period=int(moment.period),
        regime=int(moment.regime),
        steps=moment.steps,
        marks=moment.marks,
    )


def load_policy(path: str | os.PathLike[str], *, max_time: float | None = None) -> Policy:
    """Revives a file of `eboc solve --save`, which holds the model, the data and the cuts.

    It solves again from those cuts, as `--warm` does, so the answer agrees with the saved one
    within the tolerance. Raises `ResultError` if the file cannot be used.
    """
    if max_time is not None and not max_time >= 0:
        raise ValueError(f"max_time must be at least 0 seconds, but is {max_time}")
    saved = load_saved_policy(path)
    try:
        episode = solve_episode(replace(question_again(saved), max_time=max_time))
    except ValueError as error:
        raise ResultError(f"{os.fsdecode(path)}: {error}") from None
    issue_warnings(episode)
    return Policy(episode, Reading())
