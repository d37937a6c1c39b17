"""The many shapes of observations in memory, as named columns.

pandas, polars and Arrow are never imported: their objects are known by what they can do.
"""

from __future__ import annotations

import datetime
import decimal
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

Column = tuple[str, list[Any]]

# These keep their type, which tells how they were rounded.
NARROW_FLOATS = (np.float16, np.float32)


def as_list(values: Any) -> list[Any]:
    """With None for what NumPy or pandas takes for missing."""
    for kind in NARROW_FLOATS:
        if str(getattr(values, "dtype", "")).lower() == kind.__name__:
            return [None if value is None else kind(value) for value in _as_plain_list(values)]
    return _as_plain_list(values)


def _as_plain_list(values: Any) -> list[Any]:
    if hasattr(values, "isna"):
        return [None if gap else value for value, gap in zip(values.tolist(), values.isna())]
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        values = values.astype("datetime64[s]")  # finer units would become integers
    if hasattr(values, "to_pylist"):
        return list(values.to_pylist())
    return list(values.tolist() if isinstance(values, np.ndarray) else values)


def is_vector(values: object) -> bool:
    is_list = isinstance(values, Sequence) and not isinstance(values, (str, bytes))
    is_series = hasattr(values, "null_count") and len(getattr(values, "shape", [0])) == 1
    return is_list or is_series or getattr(values, "ndim", 0) == 1


def names_noise(heading: str, noise: str) -> bool:
    """Whether it is the noise's name, its product's or its member's."""
    return noise in (heading, f"demand_{heading}") or noise.endswith(f"[{heading}]")


def _has_index(data: Any) -> bool:
    return hasattr(getattr(data, "index", None), "get_level_values")


def _index_columns(index: Any, taken: Sequence[str]) -> list[Column]:
    """The levels of a pandas index that say more than a row's number."""
    columns = []
    for level, name in enumerate(index.names):
        values = index.get_level_values(level)
        has_dates = values.inferred_type in ("datetime64", "datetime", "date", "period")
        if name is None and values.inferred_type in ("integer", "floating", "empty"):
            continue
        heading = str(name) if name is not None else "date" if has_dates else f"level_{level}"
        if heading not in taken:
            columns.append((heading, as_list(values)))
    return columns


def _is_row(series: Any, learned: Sequence[str], headings: Sequence[str]) -> bool:
    """A Series such as `frame.iloc[-1]` has the frame's headings for its index."""
    return series.index.inferred_type == "string" and any(
        label in headings or any(names_noise(label, noise) for noise in learned)
        for label in series.index
    )


def _row(series: Any) -> dict[Any, Any]:
    is_dated = isinstance(series.name, datetime.date) or hasattr(series.name, "start_time")
    return {**({"date": [series.name]} if is_dated else {}), **series.to_dict()}


def _as_mapping(data: Any, learned: Sequence[str], chosen: Mapping[str, Any]) -> Any:
    """Something with `items`, as a dict and a DataFrame have."""
    if isinstance(data, np.ndarray) and data.dtype.names:
        return {name: data[name] for name in data.dtype.names}
    if hasattr(data, "collect") and not hasattr(data, "items"):
        raise TypeError("data is a lazy frame, which holds no values yet; call its collect()")
    if hasattr(data, "schema") and not hasattr(data, "items"):  # of polars or of Arrow
        names = data.column_names if hasattr(data, "column_names") else data.columns
        return {name: data[name] for name in names}
    if isinstance(data, (list, tuple)) and data and all(isinstance(row, Mapping) for row in data):
        names = dict.fromkeys(name for row in data for name in row)
        return {name: [row.get(name) for row in data] for name in names}
    if is_vector(data) and _has_index(data) and _is_row(data, learned, [*chosen.values()]):
        return _row(data)
    if is_vector(data) or isinstance(data, (numbers.Real, decimal.Decimal)):
        if len(learned) != 1:
            raise ValueError(
                f"data: one array needs a model that learns one noise, and not {len(learned)}; "
                "give a dict or a DataFrame"
            )
        return {next(iter(chosen.values()), learned[0]): data}
    if not hasattr(data, "items"):
        shape = f" of shape {data.shape}" if hasattr(data, "shape") else ""
        raise TypeError(
            "data must be a path, a dict of arrays, a DataFrame, or one array of numbers, but has "
            f"the type {type(data).__name__}{shape}"
        )
    return data


def columns_of(data: Any, learned: Sequence[str], chosen: Mapping[str, Any]) -> list[Column]:
    """`chosen` has the headings that the caller gave for noises."""
    columns, indices = [], []
    for name, values in _as_mapping(data, learned, chosen).items():
        if is_vector(values):
            columns.append((str(name), as_list(values)))
        elif (
            values is None
            or np.isscalar(values)
            or isinstance(values, (datetime.date, decimal.Decimal))
        ):
            columns.append((str(name), [values]))
        else:
            raise TypeError(f"data[{name!r}] must be an array of one dimension, or one value")
        if _has_index(values):
            indices.append(values.index)
    taken = [heading for heading, _ in columns]
    if all(index.equals(indices[0]) for index in indices):
        return (_index_columns(indices[0], taken) if indices else []) + columns
    if any(_index_columns(index, taken) for index in indices):
        raise ValueError("data: the Series have different indices; join them in a DataFrame")
    return columns
