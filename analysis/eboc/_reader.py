"""The process that reads a result file for `load`, or finds why it is not one."""

from __future__ import annotations

import pickle
import signal
import sys
from pathlib import Path

import h5py

from ._backtest import Backtest, read_backtest
from ._layout import read_result
from ._node import LayoutError, Node
from ._result import Result
from ._saved import SavedPolicy, read_policy

# The newest of each kind.
FORMAT_VERSIONS = {"result": 1, "backtest": 1, "policy": 2}

# h5py maps the library's errors onto all of these.
_HDF5_ERRORS = (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError)


def _objection(root: Node) -> str | None:
    if not all(map(root.has_attribute, ("kind", "format_version", "eboc_version"))):
        return "not an eboc result: an HDF5 file of some other kind"
    kind = root.text("kind")
    version = root.number("format_version")
    newest = FORMAT_VERSIONS.get(kind, 1)
    if version > newest:
        return (
            f"format version {version:g} is newer than the {newest} that this package "
            "reads; upgrade the eboc package"
        )
    if kind not in FORMAT_VERSIONS or version not in range(1, newest + 1):
        return f"damaged: its kind is {kind!r}, and its format version {version:g}"
    return None


def _refers_outside(file: h5py.File) -> bool:
    """HDF5 would follow such a reference to any file of this machine, in silence."""
    links: list[tuple[bytes, int]] = []
    file.id.links.visit(lambda name, link: links.append((name, link.type)), info=True)
    if any(kind not in (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT) for _, kind in links):
        return True
    for name, kind in links:
        item = h5py.h5o.open(file.id, name) if kind == h5py.h5l.TYPE_HARD else None
        if isinstance(item, h5py.h5d.DatasetID):
            storage = item.get_create_plist()
            if storage.get_layout() == h5py.h5d.VIRTUAL or storage.get_external_count() > 0:
                return True
    return False


def _read(path: Path, real: Path) -> Result | Backtest | SavedPolicy | str:
    try:
        if not h5py.is_hdf5(real):
            return "not an eboc result: it is not an HDF5 file"
        with h5py.File(real, "r") as file:
            if _refers_outside(file):
                return (
                    "refers to another file, by an external link, external storage or a virtual "
                    "dataset. eboc writes none of those, and follows none"
                )
            root = Node(file)
            if objection := _objection(root):
                return objection
            if root.text("kind") == "backtest":
                return read_backtest(root, path)
            if root.text("kind") == "policy":
                return read_policy(root)
            return read_result(root, path)
    except MemoryError:
        return "too large for this machine's memory"
    except UnicodeError:
        return "damaged: it holds text that is not UTF-8"
    except (LayoutError, *_HDF5_ERRORS) as error:
        if "truncated file" in str(error):
            return "damaged: the file is cut short"
        return "damaged: " + " ".join(" ".join(map(str, error.args)).split())


def serve(path: Path, real: Path) -> None:
    """Writes the result, or the cause of its refusal, to standard output as a pickle.

    `real` is the same file, since a name such as /dev/stdin means another one in this process.
    """
    if hasattr(signal, "setitimer"):
        # Ends an endless loop. It counts processor time, so a slow disk cannot set it off.
        signal.setitimer(signal.ITIMER_VIRTUAL, 3 + real.stat().st_size / 1e6)
    pickle.dump(_read(path, real), sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
