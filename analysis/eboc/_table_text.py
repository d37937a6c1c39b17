"""Observations in memory, written as CSV, so that the library reads them as it reads a file."""

from __future__ import annotations

import datetime
import decimal
import numbers
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Union

import numpy as np

from ._columns import NARROW_FLOATS, Column, as_list, columns_of, is_vector, names_noise
from ._model import Model
from ._paths import existing

NAME = "<data>"

# An empty cell in a table of one column would be an empty row, which is no step.
_MISSING = "NA"

# One column for every noise, or one for each by name.
Headings = Union[str, int, Mapping[str, Union[str, int]]]


@dataclass(frozen=True)
class Reading:
    """The options for a table. None stands for one that was not given."""

    columns: Mapping[str, str | int] | None = None
    where: Mapping[str, Any] | None = None
    date: str | int | None = None
    sum_by: str | None = None
    missing: Any = None
    decimal: str | None = None
    ceiling: Headings | None = None
    censored: Headings | None = None

    def __post_init__(self) -> None:
        for name, example in ("columns", "{'demand': 'sold'}"), ("where", "{'store': 'North'}"):
            if not isinstance(getattr(self, name), (Mapping, type(None))):
                raise TypeError(f"{name} must be a dict, such as {example}")
        for name in "ceiling", "censored":
            given = getattr(self, name)
            for heading in given.values() if isinstance(given, Mapping) else [given]:
                if isinstance(heading, bool) or not isinstance(heading, (str, int, type(None))):
                    raise TypeError(
                        f"{name} names a column of the data, as in {name}='shelf', or is a dict "
                        f"of such names by noise; but it holds a {type(heading).__name__}"
                    )

    def given(self) -> dict[str, Any]:
        options = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in options.items() if value is not None}

    def after(self, earlier: Reading) -> Reading:
        """Either way to tell of censoring takes the place of the other."""
        if self.ceiling is not None or self.censored is not None:
            earlier = replace(earlier, ceiling=None, censored=None)
        return replace(earlier, **self.given())


class Source(NamedTuple):
    """The arguments of eboc_belief_read."""

    path: str
    text: str | None
    options: list[str]


def _spell(value: Any, mark: str) -> str:
    """A number reads back to the bit, whatever its type and the decimal mark."""
    if isinstance(value, decimal.Decimal):
        value = int(value) if value.is_finite() and value == int(value) else float(value)
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]").item()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return _MISSING
    if isinstance(value, (numbers.Integral, np.bool_)):
        return str(int(value))
    if isinstance(value, numbers.Real):
        # A column of whole numbers becomes one of floats as soon as a cell is missing.
        return repr(float(value)).removesuffix(".0").replace(".", mark)
    if hasattr(value, "start_time"):  # a pandas Period
        if value.freqstr.startswith("M"):
            return str(value)
        value = value.start_time
    if isinstance(value, datetime.datetime):
        return value.strftime("%Y-%m-%d %H:%M:%S").removesuffix(" 00:00:00")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _write(columns: list[Column], mark: str) -> str:
    lengths = {heading: len(values) for heading, values in columns}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"data: the columns differ in length: {lengths}")
    if not any(lengths.values()):
        raise ValueError("data: there are no rows")
    cells = ([heading, *(_spell(value, mark) for value in values)] for heading, values in columns)
    return "".join(",".join(map(_quote, row)) + "\n" for row in zip(*cells))


def _meant(value: Any) -> Any:
    """The -999.9 of a float32 that holds -999.900024."""
    return float(str(value)) if isinstance(value, NARROW_FLOATS) else value


def _listed(values: Any) -> list[Any]:
    """The values of an option, which may be one or many."""
    is_many = is_vector(values) or isinstance(values, (set, frozenset))
    return [*map(_meant, as_list(values) if is_many else [values])]


def _unrounded(values: list[Any], sought: list[Any]) -> list[Any]:
    """Puts each number that is sought back where a narrow float has rounded it."""
    exact = [float(n) for n in sought if isinstance(n, (numbers.Real, decimal.Decimal))]
    if not exact:
        return values
    with np.errstate(over="ignore"):
        rounded: dict[type, dict[float, float]] = {
            kind: {float(kind(n)): n for n in exact if np.isfinite(kind(n))}
            for kind in NARROW_FLOATS
        }
    # pandas widens float32 as it takes a row. A whole number might be a real value, or a label.
    widened = {cell: n for cell, n in rounded[np.float32].items() if n % 1 or abs(n) > 2**53}
    rounded[float] = rounded[np.float64] = widened
    return [rounded[type(v)].get(float(v), v) if type(v) in rounded else v for v in values]


def _options(reading: Reading, mark: str) -> list[str]:
    def each(values: Any) -> list[str]:
        return [_spell(value, mark) for value in _listed(values)]

    options = [f"column={noise}={heading}" for noise, heading in (reading.columns or {}).items()]
    for column, values in (reading.where or {}).items():
        if not each(values):
            raise ValueError(f"where[{column!r}] is empty, so no row could meet it")
        options += [f"where={column}={value}" for value in each(values)]
    if reading.missing is not None:
        options += [f"missing={code}" for code in each(reading.missing)]
    for name, given in ("ceiling", reading.ceiling), ("censored", reading.censored):
        if isinstance(given, Mapping):
            options += [f"{name}={noise}={heading}" for noise, heading in given.items()]
        elif given is not None:
            options.append(f"{name}={given}")
    single = {"date": reading.date, "sum_by": reading.sum_by, "decimal": reading.decimal}
    return options + [f"{name}={value}" for name, value in single.items() if value]


def _in_words(heading: str, model: Model) -> str:
    """A heading that is a number, as pandas gives by default, could be read as an observation."""
    if not re.fullmatch(r"[-+]?[\d.,]+", heading):
        return heading
    noises = [noise for noise in model.learned if names_noise(heading, noise)]
    return noises[0] if len(noises) == 1 else f"column_{heading}"


def _source_of(data: Any, reading: Reading, model: Model) -> Source:
    mark = "," if reading.decimal == "," else "."
    if isinstance(data, (str, os.PathLike)):
        return Source(existing(data), None, _options(reading, mark))
    columns = columns_of(data, model.learned, reading.columns or {})
    words = {heading: _in_words(heading, model) for heading, _ in columns}

    def renamed(heading: str | int) -> str:
        return words.get(str(heading), str(heading))

    def all_renamed(given: Headings | None) -> Headings | None:
        if isinstance(given, Mapping):
            return {noise: renamed(heading) for noise, heading in given.items()}
        return None if given is None else renamed(given)

    reading = replace(
        reading,
        ceiling=all_renamed(reading.ceiling),
        censored=all_renamed(reading.censored),
        columns={noise: renamed(heading) for noise, heading in (reading.columns or {}).items()},
        where={renamed(heading): values for heading, values in (reading.where or {}).items()},
        date=None if reading.date is None else renamed(reading.date),
        decimal=reading.decimal or mark,
    )
    codes, wanted = _listed(reading.missing), reading.where or {}
    columns = [
        (words[heading], _unrounded(values, codes + _listed(wanted.get(words[heading]))))
        for heading, values in columns
    ]
    text = _write(columns, mark)
    return Source(NAME, text, _options(reading, mark))


def table_of(data: Any, given: Reading, reading: Reading, model: Model) -> Source | None:
    """`reading` holds the options that were `given`, and any that are kept from before."""
    if data is None and given.given():
        raise ValueError(f"{next(iter(given.given()))}= says how to read data, but there are none")
    return None if data is None else _source_of(data, reading, model)
