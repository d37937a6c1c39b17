"""Loads a result through a separate process.

HDF5 keeps strings in a heap without a checksum, and one bad byte there can make the library crash
or loop for ever. That must cost a message, not the caller's notebook.
"""

from __future__ import annotations

import os
import pickle
import signal
import stat
import subprocess
import sys
from pathlib import Path

from ._backtest import Backtest
from ._paths import expanded
from ._result import Result
from ._saved import SavedPolicy

# The reader takes over this process's search path, so that both use the same packages.
_START_READER = (
    "import sys; sys.path[:] = sys.argv[3:]; import pathlib, eboc._reader; "
    "eboc._reader.serve(*map(pathlib.Path, sys.argv[1:3]))"
)


class ResultError(Exception):
    """A file cannot be used as a result. The message names the file and the cause."""


def _ask_reader(path: Path) -> Result | Backtest | SavedPolicy | str:
    search_path = [*map(str, sys.path), str(Path(__file__).resolve().parents[1])]
    reader = subprocess.run(
        [sys.executable, "-c", _START_READER, str(path), str(path.resolve()), *search_path],
        # Some cluster file systems refuse locks, and eboc never changes a result under its name.
        env={**os.environ, "HDF5_USE_FILE_LOCKING": "FALSE"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    if reader.returncode == 0:
        answer: Result | Backtest | SavedPolicy | str = pickle.loads(reader.stdout)
        return answer
    if reader.returncode > 0:
        last_line = reader.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return f"cannot be read: the reader failed: {last_line}"
    if reader.returncode == -signal.SIGKILL:
        return "cannot be read: the reader was killed, perhaps for lack of memory"
    return "damaged: it makes the HDF5 library crash or hang"


def load_any(path: str | os.PathLike[str]) -> Result | Backtest | SavedPolicy:
    path = Path(expanded(path))
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise ResultError(f"{path}: not a regular file")
        path.open("rb").close()
        answer = _ask_reader(path)
    except OSError as error:
        raise ResultError(f"{path}: cannot be read: {error.strerror or error}") from error
    if isinstance(answer, str):
        raise ResultError(f"{path}: {answer}")
    return answer


def load_either(path: str | os.PathLike[str]) -> Result | Backtest:
    loaded = load_any(path)
    if isinstance(loaded, SavedPolicy):
        raise ResultError(f"{path}: a saved policy, not a result; eboc.load_policy reads it")
    return loaded


def load_saved_policy(path: str | os.PathLike[str]) -> SavedPolicy:
    loaded = load_any(path)
    if not isinstance(loaded, SavedPolicy):
        raise ResultError(f"{path}: not a saved policy; those come from `eboc solve --save`")
    return loaded


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a file written by `eboc run` or `eboc merge` into memory, verifying its checksums.

    A partial result loads too: see `Result.partial` and `Result.done`. Raises `ResultError` if the
    file is missing, foreign, damaged, a saved policy or of a newer format.
    """
    loaded = load_either(path)
    if isinstance(loaded, Backtest):
        raise ResultError(f"{path}: a backtest, not a result; eboc.load_backtest reads it")
    return loaded


def load_backtest(path: str | os.PathLike[str]) -> Backtest:
    """Reads a file written by `eboc backtest`, with the checks and the errors of `load`."""
    loaded = load_either(path)
    if isinstance(loaded, Result):
        raise ResultError(f"{path}: a result, not a backtest; eboc.load reads it")
    return loaded
