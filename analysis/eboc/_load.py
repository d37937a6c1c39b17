"""Opens a result file, or says why it is not one."""

from __future__ import annotations

import os
import stat
from pathlib import Path

import h5py

from ._layout import read_result
from ._node import LayoutError, Node
from ._result import Result

FORMAT_VERSION = 1

# h5py maps the library's errors onto all of these.
_HDF5_ERRORS = (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError)


class ResultError(Exception):
    """A file cannot be used as a result. The message names the file and the cause."""


def _check_file(path: Path) -> None:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise ResultError(f"{path}: not a regular file")
        path.open("rb").close()
        if not h5py.is_hdf5(path):
            raise ResultError(f"{path}: not an eboc result: it is not an HDF5 file")
    except OSError as error:
        raise ResultError(f"{path}: cannot be read: {error.strerror or error}") from error


def _check_kind(root: Node, path: Path) -> None:
    ours = all(map(root.has_attribute, ("kind", "format_version", "eboc_version")))
    kind = root.text("kind") if ours else None
    if kind == "policy":
        raise ResultError(f"{path}: a saved policy, not a result; results come from `eboc run`")
    if kind != "result":
        raise ResultError(f"{path}: not an eboc result: an HDF5 file of some other kind")
    version = root.number("format_version")
    if version > FORMAT_VERSION:
        raise ResultError(
            f"{path}: format version {version:g} is newer than the {FORMAT_VERSION} that this "
            "package reads; upgrade the eboc package"
        )
    if version != FORMAT_VERSION:
        raise LayoutError(f"there is no format version {version:g}")


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a file written by `eboc run` or `eboc merge` into memory, verifying its checksums.

    A partial result loads too: see `Result.partial` and `Result.done`. Raises `ResultError` if the
    file is missing, foreign, damaged, a saved policy or of a newer format.
    """
    path = Path(path)
    _check_file(path)
    try:
        with h5py.File(path, "r") as file:
            _check_kind(Node(file), path)
            return read_result(Node(file), path)
    except MemoryError as error:
        raise ResultError(f"{path}: too large for this machine's memory") from error
    except UnicodeError as error:
        raise ResultError(f"{path}: damaged: it holds text that is not UTF-8") from error
    except (LayoutError, *_HDF5_ERRORS) as error:
        cause = "the file is cut short" if "truncated file" in str(error) else str(error)
        raise ResultError(f"{path}: damaged: {' '.join(cause.split())}") from error
