"""File names made from arbitrary text."""

from __future__ import annotations

import re
import sys
import unicodedata

_MAX_PART_BYTES = 80  # two parts and a figure's kind must fit in 255


def safe_part(text: str, fallback: str) -> str:
    """Keeps letters and digits, so that the name needs no quoting in a shell or in LaTeX."""
    encoding = sys.getfilesystemencoding()
    plain = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", text))
    short = plain.encode(encoding, "ignore")[:_MAX_PART_BYTES].decode(encoding, "ignore")
    return short.strip("_-") or fallback


class UniqueNames:
    """Hands out each name once, even to a file system that ignores case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def claim(self, wanted: str) -> str:
        name, copy = wanted, 1
        while name.casefold() in self._taken:
            copy += 1
            name = f"{wanted}-{copy}"
        self._taken.add(name.casefold())
        return name
