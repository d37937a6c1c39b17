"""Paths as a caller writes them."""

from __future__ import annotations

import os


def expanded(path: str | os.PathLike[str]) -> str:
    """With the home folder for a leading ~, as a shell would have it."""
    return os.path.expanduser(os.fsdecode(path))


def existing(path: str | os.PathLike[str]) -> str:
    """The same, or else Python's own FileNotFoundError."""
    found = expanded(path)
    os.stat(found)
    return found
