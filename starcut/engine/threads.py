"""The threads of a run, and unwinding one that does not end by itself."""

import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from starcut.engine.clock import Clock

# Where an exception out of the blue could leave something broken behind, or meet compiled code.
_DELICATE = (
    "importlib",
    "_frozen_importlib",
    "numba",
    "llvmlite",
    "ortools",
    "highspy",
    "pulp.apis",
)
_OWN = ("threading", "subprocess", "starcut.engine.threads", "starcut.engine.child")


class OutOfTimeError(Exception):
    """Unwinds a method whose run is over. What it has offered so far stands."""


class RunThread(threading.Thread):
    def __init__(self, work: Callable[[], None], clock: Clock) -> None:
        super().__init__(name="starcut method", daemon=True)
        self._work, self._clock = work, clock

    def run(self) -> None:
        with suppress(OutOfTimeError):
            self._clock.govern_this_thread()
            self._work()

    def unwind(self) -> None:
        """Raise `OutOfTimeError` in the thread, if it is in plain Python such as networkx's."""
        import ctypes

        frame, modules = sys._current_frames().get(self.ident or 0), []
        while frame is not None:
            modules.append(str(frame.f_globals.get("__name__")))
            frame = frame.f_back
        if modules and modules[0] not in _OWN and not any(m.startswith(_DELICATE) for m in modules):
            thread, error = ctypes.c_ulong(self.ident or 0), ctypes.py_object(OutOfTimeError)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
