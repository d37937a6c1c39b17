"""A model that is given as a dict, written as YAML for the library to read."""

from __future__ import annotations

import decimal
import json
import math
import numbers
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

NAME = "<model>"


def _plain(value: Any) -> Any:
    """NumPy's and pandas' arrays and numbers become Python's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _is_collection(value: object) -> bool:
    return isinstance(value, (Mapping, list, tuple, range))


def _scalar(value: object, place: str) -> str:
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if value is None or isinstance(value, (bool, int, str)):
        return json.dumps(value, ensure_ascii=False)
    if not isinstance(value, (numbers.Real, decimal.Decimal)):
        kind = type(value).__name__
        raise TypeError(f"{place}: expected a number, a text, a list or a dict, but got a {kind}")
    number = float(value)
    return repr(number) if math.isfinite(number) else repr(number).replace("inf", ".inf")


def _key(key: object) -> str:
    """A tuple names a joint noise."""
    text = ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
    return json.dumps(text, ensure_ascii=False) + ": "


def _lines(value: Any, place: str, before: str = "", after: str = "") -> Iterator[tuple[str, str]]:
    """Each line, with the place in the dict that it stands for."""
    value = _plain(value)
    if not _is_collection(value):
        yield before + _scalar(value, place) + after, place
        return
    is_map = isinstance(value, Mapping)
    yield before + ("{" if is_map else "["), place
    for key, item in value.items() if is_map else enumerate(value):
        yield from _lines(item, f"{place}[{key!r}]", _key(key) if is_map else "", ",")
    yield ("}" if is_map else "]") + after, place


class ModelText:
    def __init__(self, model: Mapping[str, Any]) -> None:
        lines, self._places = zip(*_lines(model, "model"))
        self.text = "\n".join(lines)

    def locate(self, message: str) -> str:
        """Names keys where the library names lines, which the caller has never seen."""

        def place(found: re.Match[str]) -> str:
            return str(self._places[min(int(found[1]), len(self._places)) - 1])

        return re.sub(rf"{NAME}:(\d+):\d+", place, message)


def setting_texts(settings: Mapping[str, Any]) -> list[str]:
    """As `--set` takes them."""
    if not isinstance(settings, Mapping):
        raise TypeError("settings must be a dict, such as {'methods.sddp.tolerance': 0.01}")
    return [
        f"{key}=" + "".join(line for line, _ in _lines(value, f"settings[{key!r}]"))
        for key, value in settings.items()
    ]
