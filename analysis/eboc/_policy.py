"""A solved policy, as a caller sees it."""

from __future__ import annotations

import copy
import math
import operator
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._episode import Episode, one_noise, open_lasts, solve_episode
from ._errors import EbocWarning, with_keywords
from ._locks import ProcessLock
from ._model import Model, check_name, vector
from ._questions import ask, ask_by_name, number_of, numbers_of, time_of
from ._result import Floats
from ._series import History, Paths, history_from, path_width, paths_from
from ._table_text import Reading, table_of

T = TypeVar("T")

# The steps of a simulation without a horizon, unless the caller says.
_USUAL_STEPS = 50
_MOST_INT, _MOST_SEED = 2**31 - 1, 2**64 - 1

# A repr names no more variables of one kind.
_MOST_SHOWN = 6


class Fields(dict[str, T]):
    """A dict whose keys are attributes too: `cost["mean"]` or `cost.mean`."""

    def __getattr__(self, name: str) -> T:
        if name not in self:
            raise AttributeError(f"no field {name!r}; there are {', '.join(self)}")
        return self[name]


def _whole(name: str, value: int, least: int, most: int) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}, but is {value}")
    return operator.index(value)


def _listing(values: Mapping[str, float]) -> str:
    shown = [f"{name} = {value:.6g}" for name, value in values.items()]
    if len(shown) > _MOST_SHOWN:
        shown[_MOST_SHOWN:] = [f"and {len(shown) - _MOST_SHOWN} more"]
    return ", ".join(shown)


def issue_warnings(episode: Episode) -> None:
    """For a public function to call, so that they name the line of its caller."""
    for entry in episode.answer["warnings"]:
        warnings.warn(EbocWarning(with_keywords(entry["message"]), entry["kind"]), stacklevel=3)


class Policy:
    """What to do in any state, and what that costs. `eboc.solve` and `eboc.load_policy` make one.

    The properties are the keys of `eboc solve --json`; what was not measured is NaN. In a question,
    whatever is left out of `state`, `period` and `regime` is as it was solved for. A state's
    entries may be arrays, which are broadcast, and the answers are then arrays too.
    """

    def __init__(self, episode: Episode, reading: Reading) -> None:
        self._episode = episode
        self._reading = reading
        self._update_lock = ProcessLock()

    # ---- The answer ----

    def to_dict(self) -> dict[str, Any]:
        """The object that `eboc solve --json` prints."""
        return copy.deepcopy(self._episode.answer)

    @property
    def method(self) -> str:
        return str(self._episode.answer["method"])

    @property
    def state(self) -> dict[str, float]:
        """The state that was solved for."""
        return numbers_of(self._episode.answer["state"])

    @property
    def period(self) -> str | None:
        return self._episode.answer.get("period")

    @property
    def step(self) -> int | None:
        """With a horizon, the step that was solved for, from 1."""
        return self._episode.period + 1 if self.model.horizon else None

    @property
    def regime(self) -> str | None:
        return self._episode.answer.get("regime")

    @property
    def lower_bound(self) -> float:
        """No policy costs less under the scenarios. It is only an estimate unless `is_bound`."""
        return number_of(self._episode.answer["lower_bound"])

    @property
    def is_bound(self) -> bool:
        return bool(self._episode.answer["is_bound"])

    @property
    def upper_bound(self) -> Fields[float]:
        """`mean`, `low`, `high`: the policy's cost under the scenarios, at 95%."""
        return Fields(numbers_of(self._episode.answer["upper_bound"]))

    @property
    def certified(self) -> bool:
        """Whether `upper_bound.high` is proved to lie above the optimum under the scenarios."""
        return bool(self._episode.answer["certified"])

    @property
    def policy_cost(self) -> Fields[float]:
        """`mean`, `low`, `high`: the policy's cost under the predictive law itself, at 95%."""
        return Fields(numbers_of(self._episode.answer["policy_cost"]))

    @property
    def data_error(self) -> Fields[float] | None:
        """`sd`, `low`, `high`: where the true value lies, at 95%. None if it is not measured."""
        found = self._episode.answer["data_error"]
        return None if found is None else Fields(numbers_of(found))

    @property
    def scenarios(self) -> int:
        return int(self._episode.answer["scenarios"])

    @property
    def observations(self) -> int:
        """The fewest of any learned noise. `history` holds them."""
        return int(self._episode.answer["observations"])

    @property
    def posterior(self) -> dict[str, dict[str, float]]:
        return {name: numbers_of(own) for name, own in self._episode.answer["posterior"].items()}

    @property
    def iterations(self) -> int:
        return int(self._episode.answer["iterations"])

    @property
    def cuts(self) -> int:
        return int(self._episode.answer["cuts"])

    @property
    def cuts_reused(self) -> int:
        return int(self._episode.answer["cuts_reused"])

    @property
    def converged(self) -> bool:
        return bool(self._episode.answer["converged"])

    @property
    def seconds(self) -> float:
        return number_of(self._episode.answer["seconds"])

    @property
    def warnings(self) -> list[Fields[str]]:
        """Each has a `kind` and a `message`."""
        return [Fields(entry) for entry in self._episode.answer["warnings"]]

    # ---- What it was solved from ----

    @property
    def model(self) -> Model:
        return copy.deepcopy(self._episode.question.model)

    @property
    def history(self) -> History:
        return history_from(self.model, self._episode.steps)

    @property
    def notes(self) -> list[str]:
        """What was read from the model's tables and from the last data, so that a misread shows."""
        return [*self._episode.question.handle.description["notes"], *self._episode.notes]

    # ---- Questions ----

    def control(
        self,
        state: Mapping[str, ArrayLike] | None = None,
        *,
        period: str | int | None = None,
        regime: str | None = None,
    ) -> dict[str, Any]:
        """What to choose before the noise is seen, by name."""
        return ask_by_name(self._episode, "control", state, period, regime)

    def value(
        self,
        state: Mapping[str, ArrayLike] | None = None,
        *,
        period: str | int | None = None,
        regime: str | None = None,
    ) -> Any:
        """The discounted cost from the start of a step, by the cuts: a float, or an array."""
        values = ask(self._episode, "value", 1, state, period, regime)[..., 0]
        return values if values.ndim else float(values)

    def marginal_value(
        self,
        state: Mapping[str, ArrayLike] | None = None,
        *,
        period: str | int | None = None,
        regime: str | None = None,
    ) -> dict[str, Any]:
        """The value's slope in each state, by name. At a kink it is one of the slopes there."""
        return ask_by_name(self._episode, "marginal_value", state, period, regime)

    def recourse(
        self,
        state: Mapping[str, ArrayLike] | None = None,
        *,
        noise: Mapping[str, ArrayLike] | None = None,
        period: str | int | None = None,
        regime: str | None = None,
    ) -> dict[str, Any]:
        """What follows the control once the noise is seen, by name."""
        return ask_by_name(self._episode, "recourse", state, period, regime, noise)

    def quantiles(
        self,
        noise: str,
        probabilities: ArrayLike,
        *,
        period: str | int | None = None,
        regime: str | None = None,
    ) -> Floats:
        """Of the law that the policy expects a noise to follow: by default, the predictive law."""
        episode = self._episode
        check_name("noise", noise, episode.question.model.noises)
        time = time_of(episode, period, regime)
        index = episode.question.handle.find_noise(noise, *time)
        levels = np.asarray(probabilities, dtype=np.float64)
        return episode.consult(*time, lambda policy, _: policy.quantiles(index, levels))

    def simulate(
        self,
        paths: int = 100,
        steps: int | None = None,
        *,
        seed: int = 1,
        state: Mapping[str, float] | None = None,
        period: str | int | None = None,
        regime: str | None = None,
    ) -> Paths:
        """Follows the policy on noise drawn from those laws, for 50 steps or to the horizon."""
        episode = self._episode
        model = episode.question.model
        time = time_of(episode, period, regime)
        left = model.horizon - time[0] if model.horizon else None
        shape = (
            _whole("paths", paths, 1, _MOST_INT),
            _whole(
                "steps", (left or _USUAL_STEPS) if steps is None else steps, 1, left or _MOST_INT
            ),
            path_width(model),
        )
        start = vector("state", state, numbers_of(episode.answer["state"]))
        seed = _whole("seed", seed, 0, _MOST_SEED)
        rows = episode.consult(*time, lambda policy, _: policy.simulate(start, shape, seed))
        found = paths_from(model, rows)
        if ended := np.isnan(found.cost[:, -1]).sum():
            message = (
                f"{ended} of the {paths} paths came to a state where the model is not defined, "
                "and are NaN from there on"
            )
            warnings.warn(EbocWarning(message, "scenarios"), stacklevel=2)
        return found

    # ---- New data ----

    def update(
        self,
        data: Any = None,
        state: Mapping[str, float] | None = None,
        *,
        period: str | int | None = None,
        regime: str | None = None,
        noise: Mapping[str, float] | None = None,
        max_time: float | None = None,
        columns: Mapping[str, str | int] | None = None,
        where: Mapping[str, Any] | None = None,
        date: str | int | None = None,
        sum_by: str | None = None,
        missing: Any = None,
        decimal: str | None = None,
        ceiling: str | int | Mapping[str, str | int] | None = None,
        censored: str | int | Mapping[str, str | int] | None = None,
    ) -> Policy:
        """Learns from further rows too, and solves again from the cuts. Returns this policy.

        The arguments are those of `eboc.solve`. What is left out stays as it was, except that the
        period and the noises' last values move on with the new rows, and that no noise has been
        seen. After an exception or Ctrl-C, the policy is as it was before.
        """
        given = Reading(columns, where, date, sum_by, missing, decimal, ceiling, censored)
        with self._update_lock.lock:
            last, reading = self._episode, given.after(self._reading)
            model = last.question.model
            time = time_of(last, period, regime)
            moves_on = period is None and data is not None and not model.horizon
            start = vector("state", state, numbers_of(last.answer["state"]))
            question = replace(
                last.question,
                state=start if data is None else open_lasts(last.question, start, state),
                period=None if moves_on else time[0],
                regime=time[1],
                noise=one_noise(model, noise),
                max_time=last.question.max_time if max_time is None else max_time,
                cuts=last.cuts,
                steps=last.steps,
                marks=last.marks,
                table=table_of(data, given, reading, model),
            )
            episode = solve_episode(question)
            self._episode, self._reading = episode, reading
        issue_warnings(episode)
        return self

    def __repr__(self) -> str:
        answer = self._episode.answer
        time = {"step": self.step, "period": self.period, "regime": self.regime}
        cost, data = self.policy_cost, self.data_error
        lines = {
            "state": _listing(answer["state"]),
            **{name: value for name, value in time.items() if value is not None},
            "control": _listing(answer["control"]),
            "recourse": _listing(answer.get("recourse", {})),
            "lower_bound": f"{self.lower_bound:.6g}" + ("" if self.is_bound else " (an estimate)"),
            "policy_cost": "not measured"
            if math.isnan(cost.mean)
            else f"{cost.mean:.6g} ({cost.low:.6g} to {cost.high:.6g})",
            "data_error": data
            and f"{data.low:.4g} to {data.high:.4g}, from {self.observations} observations",
            "warnings": ", ".join(entry.kind for entry in self.warnings),
        }
        outcome = "converged" if self.converged else "NOT converged"
        body = "".join(f"\n  {name:<12} {text}" for name, text in lines.items() if text)
        return f"<eboc.Policy by {self.method}, {outcome}{body}>"
