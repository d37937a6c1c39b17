"""The library's failures and warnings, as Python's own."""

from __future__ import annotations

import re


class LibraryError(OSError):
    """libeboc cannot be found or used. The message says what to do."""


class SolveError(RuntimeError):
    """A model that was read cannot be solved.

    `kind` is "infeasible", "unbounded", "outside_domain" or "numerical".
    """

    def __init__(self, message: str, kind: str = "numerical") -> None:
        super().__init__(message)
        self.kind = kind


class EbocWarning(UserWarning):
    """Something to know about an answer, which stands all the same. `kind` is as in `--json`."""

    def __init__(self, message: str, kind: str = "solver") -> None:
        super().__init__(message)
        self.kind = kind


# By the codes of eboc/error.h.
_BUILT_IN = {1: ValueError, 2: MemoryError, 3: OSError}
_KINDS = {4: "infeasible", 5: "unbounded", 6: "outside_domain"}

_KEYWORDS = {
    "--column": "columns={noise: heading}",
    "--where": "where={column: value}",
    "--missing": "missing=[code]",
    "--date": "date=",
    "--sum-by": "sum_by=",
    "--decimal": "decimal=",
    "--ceiling": "ceiling=",
    "--censored": "censored=",
    "--state": "state={name: value}",
    "--data": "data=",
    "--set": "settings={key: value}",
}


def with_keywords(message: str) -> str:
    """The library's messages name the options of `eboc solve`."""
    named = dict.fromkeys(re.findall(r"--[a-z-]+", message))
    hints = [f"{option} is {_KEYWORDS[option]}" for option in named if option in _KEYWORDS]
    return f"{message} (in Python, {', '.join(hints)})" if hints else message


def exception_for(status: int, message: str) -> Exception:
    message = with_keywords(message)
    if status in _BUILT_IN:
        return _BUILT_IN[status](message)
    return SolveError(message, _KINDS.get(status, "numerical"))
