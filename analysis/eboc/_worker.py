"""Runs the library's work in a thread of its own.

The caller's thread may have too small a stack. And Python raises KeyboardInterrupt only while the
main thread runs Python, so that thread has to wait outside the library.
"""

from __future__ import annotations

import _thread
import ctypes
from typing import Callable, Generic, TypeVar

from ._collector import pause
from ._locks import ProcessLock

T = TypeVar("T")

# The library asks for 2 MB. Pages that it does not touch cost nothing.
_STACK_BYTES = 16 << 20

# A signal that the system hands to another thread does not wake this one.
_SECONDS_BETWEEN_LOOKS = 0.1

_stack_size = ProcessLock()


class StopFlag:
    """The library reads it by C's atoi. It could not call Python once that is shutting down."""

    def __init__(self) -> None:
        self.digit = ctypes.create_string_buffer(b"0")

    def set(self) -> None:
        self.digit.value = b"1"

    def is_set(self) -> bool:
        return self.digit.value == b"1"


class _Errand(Generic[T]):
    def __init__(self, work: Callable[[StopFlag], T]) -> None:
        self._work = [work]
        self.stop = StopFlag()
        self.results: list[T] = []
        self.errors: list[BaseException] = []
        self.running = _thread.allocate_lock()
        self.running.acquire()

    def start(self) -> None:
        """A thread of `threading` would run more Python after the collector's pause has ended."""
        with _stack_size.lock:
            usual = _thread.stack_size(_STACK_BYTES)
            try:
                _thread.start_new_thread(self._serve, ())
            finally:
                _thread.stack_size(usual)

    def _serve(self) -> None:
        try:
            self.results.append(self._work.pop()(self.stop))
        except BaseException as error:
            self.errors.append(error)
        if self.stop.is_set():  # their finalizers are Python too
            self.results.clear()
            self.errors.clear()
        pause.end(self)
        self.running.release()


def run(work: Callable[[StopFlag], T]) -> T:
    """Returns or raises as the work does.

    If the wait is interrupted, the work's flag is set, and the work is left to end alone. Python
    does not wait for it at exit.
    """
    errand, has_started = _Errand(work), False
    try:
        pause.begin(errand)
        errand.start()
        has_started = True
        while not errand.running.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            pause.collect_if_due()
    except BaseException:
        errand.stop.set()
        if not has_started:
            pause.end(errand)
        raise
    if errand.errors:
        raise errand.errors.pop()
    return errand.results.pop()
