"""Keeps Python's collector out of our threads.

It runs in whichever thread allocates, and with it the host's finalizers. Some of those must run in
the thread that made their object: GLPK aborts otherwise. So while one of our threads lives, the
collector does not start by itself, and the callers that wait for them run it instead.
"""

from __future__ import annotations

import gc
import os

from ._locks import ProcessLock


class _Pause:
    def __init__(self) -> None:
        self._guard = ProcessLock()
        self._holders: set[object] = set()
        self._thresholds = gc.get_threshold()

    def begin(self, holder: object) -> None:
        with self._guard.lock:
            if not self._holders:
                self._thresholds = gc.get_threshold()
            self._holders.add(holder)
            gc.set_threshold(0)

    def end(self, holder: object) -> None:
        """Allocates nothing once the collector is free again, as a `with` block would."""
        lock = self._guard.lock
        lock.acquire()
        try:
            self._holders.discard(holder)
            if not self._holders and gc.get_threshold()[0] == 0:
                gc.set_threshold(self._thresholds[0])
        finally:
            lock.release()

    def end_all(self) -> None:
        for holder in list(self._holders):
            self.end(holder)

    def collect_if_due(self) -> None:
        due = [count > most for count, most in zip(gc.get_count(), self._thresholds)]
        if gc.isenabled() and self._thresholds[0] > 0 and due[0]:
            gc.collect(max(generation for generation, is_due in enumerate(due) if is_due))


pause = _Pause()
os.register_at_fork(after_in_child=pause.end_all)
