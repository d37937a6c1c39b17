"""A lock that a forked child does not inherit in its held state."""

from __future__ import annotations

import os
import threading
import weakref


class ProcessLock:
    """In a child it is free, since the thread that held it is not there to release it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.was_cut_off = False  # a fork has copied what it guards in the middle of a change
        _all.add(self)


_all: weakref.WeakSet[ProcessLock] = weakref.WeakSet()


def _renew_all() -> None:
    for each in _all:
        each.was_cut_off |= each.lock.locked()
        each.lock = threading.Lock()


os.register_at_fork(after_in_child=_renew_all)
