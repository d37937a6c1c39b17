"""The library's three objects, with a method for each of its functions.

A belief or a policy serves one thread at a time. Arrays have the shapes that eboc.h asks for.
"""

from __future__ import annotations

import ctypes
import json
import os
import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._errors import exception_for
from ._library import Doubles, Failure, library, read_flag
from ._result import Floats
from ._worker import StopFlag

# The entries of a row, as eboc.h numbers them.
STEP_PERIOD, STEP_REGIME, STEP_FOLLOWS, STEP_DAY, STEP_NOISES = 0, 1, 2, 3, 6
PATH_PERIOD, PATH_REGIME, PATH_COST, PATH_DISCOUNT, PATH_VARIABLES = range(5)
CUT_OWNER, CUT_INTERCEPT, CUT_SLOPES = range(3)
_KIND_NOISE = 2


def _encode(text: str) -> bytes:
    if "\0" in text:
        raise ValueError("a text or a name holds a NUL character, which eboc cannot read")
    return text.encode(errors="surrogateescape")


def _decode(raw: bytes | None) -> str:
    return (raw or b"").decode(errors="replace")


def _convert(argument: object) -> object:
    if isinstance(argument, str):
        return _encode(argument)
    if isinstance(argument, list):
        return (ctypes.c_char_p * (len(argument) + 1))(*map(_encode, argument), None)
    if isinstance(argument, np.ndarray):
        # A copy is made only of an input, since every output is allocated for its call.
        return np.ascontiguousarray(argument, dtype=np.float64).ctypes.data_as(Doubles)
    return argument.pointer if isinstance(argument, _Handle) else argument


def _call(name: str, *arguments: object) -> Any:
    """Of a function that takes an eboc_error last."""
    failure = Failure()
    result = getattr(library(), f"eboc_{name}")(*map(_convert, arguments), ctypes.byref(failure))
    if failure.status != 0:
        raise exception_for(failure.status, _decode(failure.message))
    return result


def _copy_rows(function: Any, pointer: int, width: int) -> Floats:
    rows = Doubles()
    count = function(pointer, ctypes.byref(rows))
    return np.ctypeslib.as_array(rows, (count, width)).copy() if count else np.empty((0, width))


def _check_width(rows: Floats, width: int, what: str) -> None:
    if rows.shape[1] != width:
        raise ValueError(f"the {what} have {rows.shape[1]} columns, but the model needs {width}")


def _free(function: Any, pointer: int, model: ModelHandle | None) -> None:
    """The model is an argument so that it lives until then."""
    function(pointer)


class _Handle:
    def __init__(self, pointer: int, free: Any, model: ModelHandle | None = None) -> None:
        self.pointer = pointer
        # At exit, a daemon thread may still be using it.
        self._finalizer = weakref.finalize(self, _free, free, pointer, model)
        self._finalizer.atexit = False

    def abandon(self) -> None:
        """It is never freed then."""
        self._finalizer.detach()


class ModelHandle(_Handle):
    def __init__(self, path: str | None, text: str | None, settings: Sequence[str]) -> None:
        """With no path, the text is a stored study, and may name no file."""
        pointer = _call(
            "model_read", None if path is None else os.fsencode(path), text, list(settings)
        )
        super().__init__(pointer, library().eboc_model_free)
        self.description = json.loads(_decode(library().eboc_model_describe(pointer)))
        self.noise_count: int = library().eboc_model_count(pointer, _KIND_NOISE)

    def find_noise(self, name: str, period: int, regime: int) -> int:
        return int(library().eboc_model_find_noise(self.pointer, _encode(name), period, regime))


class BeliefHandle(_Handle):
    def __init__(self, model: ModelHandle) -> None:
        super().__init__(_call("belief_create", model), library().eboc_belief_free, model)
        self._width = STEP_NOISES + len(model.description["noises"])

    def read(self, path: str, text: str | None, options: Sequence[str]) -> list[str]:
        report = ctypes.c_char_p()
        _call("belief_read", self, os.fsencode(path), text, list(options), ctypes.byref(report))
        return _decode(report.value).splitlines()

    def next_period(self) -> int:
        return int(library().eboc_belief_next_period(self.pointer))

    def steps(self) -> Floats:
        return _copy_rows(library().eboc_belief_steps, self.pointer, self._width)

    def marks(self) -> Floats | None:
        """Of censoring; None if no step has any."""
        found = _copy_rows(library().eboc_belief_censored, self.pointer, self._width - STEP_NOISES)
        return found if len(found) else None

    def add_steps(self, rows: Floats, marks: Floats | None) -> None:
        _check_width(rows, self._width, "observations")
        if marks is not None and marks.shape != (len(rows), self._width - STEP_NOISES):
            raise ValueError("the marks of censoring do not match the observations")
        _call("belief_add_censored_steps", self, rows, marks, len(rows))


class PolicyHandle(_Handle):
    def __init__(self, model: ModelHandle, method: str | None) -> None:
        super().__init__(_call("policy_create", model, method), library().eboc_policy_free, model)
        self._width = CUT_SLOPES + len(model.description["states"])

    def set_time(self, period: int, regime: int) -> None:
        _call("policy_set_time", self, period, regime)

    def set_limit(self, seconds: float, stop: StopFlag) -> None:
        _call("policy_set_limit", self, seconds, read_flag(), stop.digit)
        self._stop = stop  # the library keeps only its address

    def cuts(self) -> Floats:
        return _copy_rows(library().eboc_policy_cuts, self.pointer, self._width)

    def set_cuts(self, rows: Floats) -> None:
        _check_width(rows, self._width, "cuts")
        _call("policy_set_cuts", self, rows, len(rows))

    def decide(self, belief: BeliefHandle | None, state: Floats, noise: Floats | None) -> str:
        answer = ctypes.c_char_p()
        _call("policy_decide", self, belief, state, noise, ctypes.byref(answer))
        return _decode(answer.value)

    def ask(self, question: str, inputs: Sequence[Floats], width: int) -> Floats:
        """The question is "control", "value", "marginal_value" or "recourse"."""
        answer = np.empty(width)
        _call(f"policy_{question}", self, *inputs, answer)
        return answer

    def simulate(self, state: Floats, shape: tuple[int, int, int], seed: int) -> Floats:
        rows = np.empty(shape)
        _call("policy_simulate", self, state, shape[0], shape[1], seed, rows)
        return rows

    def quantiles(self, noise: int, probabilities: Floats) -> Floats:
        found = np.empty(probabilities.size)
        _call("policy_quantiles", self, noise, probabilities, found.size, found)
        return found.reshape(probabilities.shape)
