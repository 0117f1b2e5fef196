"""The clocks that time limits are measured on. Each run has one, which its threads share."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import ClassVar

_of_thread = threading.local()


class RunIsOver(Exception):
    """Unwinds a method that has looked at its run. It is no error: what was offered stands."""


class Clock:
    """Wall-clock time that stands still while the run's kernels are being compiled."""

    on_pause: ClassVar[list[Callable[[], None]]] = []

    def __init__(self) -> None:
        self._depth, self._lock = 0, threading.Lock()
        self._state: tuple[float, float | None] = (0.0, None)  # time lost, and paused since
        self.is_interrupted = False  # by Ctrl-C; no time limit can end a compilation

    def now(self) -> float:
        lost, since = self._state
        return (time.monotonic() if since is None else since) - lost

    def pause(self, step: int, is_compiling: bool = False) -> None:
        """With 1 at the start of each pause and -1 at its end. Pauses may overlap."""
        with self._lock:
            self._depth += step
            lost, since = self._state
            if since is None:
                self._state = (lost, time.monotonic())
                for announce in self.on_pause * is_compiling:
                    announce()
            elif self._depth == 0:
                self._state = (lost + time.monotonic() - since, None)

    def govern(self, work: Callable[[], None]) -> None:
        """The body of a thread that works for this clock's run."""
        _of_thread.clock = self
        with suppress(RunIsOver):
            work()


def current_clock() -> Clock:
    """That of the run which this thread works for, or else a new one."""
    return getattr(_of_thread, "clock", None) or Clock()


def stop_if_interrupted() -> None:
    if current_clock().is_interrupted:
        raise RunIsOver


@contextmanager
def off_the_clock(is_compiling: bool = True) -> Iterator[None]:
    (clock := current_clock()).pause(1, is_compiling)
    try:
        yield
    finally:
        clock.pause(-1)
