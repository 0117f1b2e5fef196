"""The clock that time limits are measured on."""

import threading
import time
from collections.abc import Callable


class _Clock:
    """Wall-clock time that stands still while kernels are being compiled."""

    def __init__(self) -> None:
        self.on_pause: Callable[[], None] = lambda: None
        self._depth, self._lock = 0, threading.Lock()
        self._state: tuple[float, float | None] = (0.0, None)  # time lost, and paused since

    def now(self) -> float:
        lost, since = self._state
        return (time.monotonic() if since is None else since) - lost

    def pause(self) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._state = (self._state[0], time.monotonic())
                self.on_pause()

    def resume(self) -> None:
        with self._lock:
            self._depth -= 1
            lost, since = self._state
            if self._depth == 0 and since is not None:
                self._state = (lost + time.monotonic() - since, None)


clock = _Clock()
