"""Finds libeboc when it is first needed, and declares its functions."""

from __future__ import annotations

import ctypes
import functools
import json
import os
import shutil
import sys
from collections.abc import Iterator
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

from ._errors import LibraryError

SONAME = "libeboc.so.1"
VARIABLE = "EBOC_LIBRARY"


class Failure(ctypes.Structure):
    """eboc_error."""

    _fields_ = (("status", c_int), ("message", ctypes.c_char * 1024))


Stop = ctypes.CFUNCTYPE(c_int, c_void_p)
Doubles = POINTER(c_double)
_Texts = POINTER(c_char_p)
_Failure = POINTER(Failure)

# The result, and then the arguments.
_PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "model_read": (c_void_p, c_char_p, c_char_p, _Texts, _Failure),
    "model_free": (None, c_void_p),
    "model_count": (c_int, c_void_p, c_int),
    "model_describe": (c_char_p, c_void_p),
    "model_find_noise": (c_int, c_void_p, c_char_p, c_int, c_int),
    "belief_create": (c_void_p, c_void_p, _Failure),
    "belief_free": (None, c_void_p),
    "belief_read": (c_int, c_void_p, c_char_p, c_char_p, _Texts, _Texts, _Failure),
    "belief_next_period": (c_int, c_void_p),
    "belief_steps": (c_size_t, c_void_p, POINTER(Doubles)),
    "belief_censored": (c_size_t, c_void_p, POINTER(Doubles)),
    "belief_add_censored_steps": (c_int, c_void_p, Doubles, Doubles, c_size_t, _Failure),
    "policy_create": (c_void_p, c_void_p, c_char_p, _Failure),
    "policy_free": (None, c_void_p),
    "policy_set_time": (c_int, c_void_p, c_int, c_int, _Failure),
    "policy_set_limit": (c_int, c_void_p, c_double, Stop, c_void_p, _Failure),
    "policy_decide": (c_int, c_void_p, c_void_p, Doubles, Doubles, _Texts, _Failure),
    "policy_cuts": (c_size_t, c_void_p, POINTER(Doubles)),
    "policy_set_cuts": (c_int, c_void_p, Doubles, c_size_t, _Failure),
    "policy_control": (c_int, c_void_p, Doubles, Doubles, _Failure),
    "policy_value": (c_int, c_void_p, Doubles, Doubles, _Failure),
    "policy_marginal_value": (c_int, c_void_p, Doubles, Doubles, _Failure),
    "policy_recourse": (c_int, c_void_p, Doubles, Doubles, Doubles, _Failure),
    "policy_simulate": (c_int, c_void_p, Doubles, c_int, c_int, c_uint64, Doubles, _Failure),
    "policy_quantiles": (c_int, c_void_p, c_int, Doubles, c_size_t, Doubles, _Failure),
}

_ADVICE = (
    "A policy needs the C library, which the Python package does not hold. In a checkout of "
    f"eboc, run `make deps all`. Then run `make install`, or set {VARIABLE} to the path of "
    f"build/{SONAME}."
)


def _source_folders() -> Iterator[Path]:
    """The folder `analysis` that this package lies in, or that pip installed it from."""
    yield Path(__file__).resolve().parents[1]
    try:
        record = metadata.distribution("eboc").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return
    origin = json.loads(record or "{}")
    if "dir_info" in origin:
        yield Path(unquote(urlparse(origin["url"]).path))


def _places() -> list[str]:
    """In order. The bare name leaves the search to the system's loader."""
    if chosen := os.environ.get(VARIABLE):
        path = Path(chosen).absolute()
        return [str(path / SONAME if path.is_dir() else path)]
    folders = [source.parent / "build" for source in _source_folders() if source.name == "analysis"]
    prefixes = [Path(sys.prefix)]
    if program := shutil.which("eboc"):
        folders.append(Path(program).resolve().parent)
        prefixes.insert(0, folders[-1].parent)
    folders += [prefix / name for prefix in prefixes for name in ("lib", "lib64")]
    # The loader knows neither of these until someone runs ldconfig.
    usual = [Path(os.path.expanduser("~/.local/lib")), Path("/usr/local/lib")]
    paths = [*(f / SONAME for f in folders), SONAME, *(f / SONAME for f in usual)]
    return list(dict.fromkeys(map(str, paths)))


def _open(place: str) -> ctypes.CDLL:
    opened = ctypes.CDLL(place)
    for name, (result, *arguments) in _PROTOTYPES.items():
        function = getattr(opened, f"eboc_{name}", None)
        if function is None:
            raise OSError(f"it lacks eboc_{name}, so it is older than this package")
        function.restype, function.argtypes = result, arguments
    return opened


@functools.cache
def library() -> ctypes.CDLL:
    tried = []
    for place in _places():
        try:
            return _open(place)
        except OSError as error:
            cause = str(error).removeprefix(f"{place}: ")
            is_absent = cause.startswith("cannot open shared object file: No such file")
            tried.append(f"  {place}: {'not there' if is_absent else cause}")
    heading = f"{VARIABLE} is set, so only this was" if os.environ.get(VARIABLE) else "These were"
    raise LibraryError("\n".join([_ADVICE, f"{heading} tried:", *tried]))


@functools.cache
def read_flag() -> Any:
    """A `stop` function whose context is a StopFlag's digit."""
    return ctypes.cast(ctypes.CDLL(None).atoi, Stop)
