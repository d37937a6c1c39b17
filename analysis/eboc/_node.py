"""Checked access to an HDF5 group, so that a wrong type or shape is caught while loading."""

from __future__ import annotations

from typing import Any, Optional

import h5py
import numpy as np

from ._result import Floats, Integers, Table

Shape = tuple[Optional[int], ...]  # None stands for any length


class LayoutError(Exception):
    """The file is sound HDF5, but is not laid out as a result."""


def _text(value: object, errors: str = "strict") -> str:
    if not isinstance(value, (str, bytes)):
        raise LayoutError("a number stands where text belongs")
    # h5py passes bad UTF-8 on as surrogates.
    raw = value.encode(errors="surrogateescape") if isinstance(value, str) else value
    return raw.decode(errors=errors)


def _message(value: object) -> str:
    """eboc 1.0 could cut a long message within a character, which harms nothing else."""
    return _text(value, errors="replace")


class Node:
    """A group or a dataset."""

    def __init__(self, item: Any) -> None:
        self._item = item

    def __contains__(self, name: str) -> bool:
        return name in self._item

    def __getitem__(self, name: str) -> Node:
        if name not in self:
            raise LayoutError(f"{self._item.name.rstrip('/')}/{name} is missing")
        return Node(self._item[name])

    def has_attribute(self, name: str) -> bool:
        return name in self._item.attrs

    def _attribute(self, name: str) -> Any:
        if not self.has_attribute(name):
            raise LayoutError(f"{self._item.name} has no attribute {name}")
        return self._item.attrs[name]

    def number(self, attribute: str) -> float:
        return float(np.asarray(self._attribute(attribute)).item())

    def text(self, attribute: str) -> str:
        return _text(self._attribute(attribute))

    def message(self, attribute: str) -> str:
        return _message(self._attribute(attribute))

    def texts(self, attribute: str) -> tuple[str, ...]:
        return tuple(_text(value) for value in np.ravel(self._attribute(attribute)))

    def _read(self, name: str, kinds: str, shape: Shape) -> Any:
        dataset = self[name]._item
        if not isinstance(dataset, h5py.Dataset) or dataset.dtype.kind not in kinds:
            raise LayoutError(f"{dataset.name} has the wrong type")
        if dataset.ndim != len(shape) or any(
            wanted not in (None, length) for wanted, length in zip(shape, dataset.shape)
        ):
            raise LayoutError(f"{dataset.name} has the wrong shape, {dataset.shape}")
        try:
            return dataset[()]
        except OSError as error:
            raise LayoutError(f"{dataset.name} fails its checksum or cannot be read") from error

    def floats(self, name: str, shape: Shape) -> Floats:
        return np.asarray(self._read(name, "f", shape), dtype=np.float64)

    def integers(self, name: str, shape: Shape) -> Integers:
        return np.asarray(self._read(name, "i", shape), dtype=np.int64)

    def messages(self, name: str, shape: Shape) -> list[str]:
        return [_message(value) for value in self._read(name, "OS", shape)]

    def table(self, name: str, shape: Shape) -> Table:
        columns = self[name].texts("columns")
        return Table(self.floats(name, (*shape, len(columns))), columns)
