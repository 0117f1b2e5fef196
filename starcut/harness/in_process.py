"""Calling a user's function in this process."""

import ctypes
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from starcut.harness.answers import answer_of
from starcut.instances import Instance
from starcut.instances.errors import NotApplicableError
from starcut.verify.fuzz.answer import Answer, SolverError

_AGAIN = 0.5  # seconds


class _TimeIsUp(BaseException):
    """Not an Exception, so that a solver's own handlers let it through."""


def in_process(function: Callable[[Any], Any], instance: Instance) -> Answer:
    started = time.monotonic()
    try:
        returned = function(instance)
    except (Exception, SystemExit) as error:
        frames = error.__traceback__ and error.__traceback__.tb_next
        lines = traceback.format_exception(type(error), error, frames, limit=-4)
        kind = "refusal" if isinstance(error, NotApplicableError) else "crash"
        raise SolverError(kind, "".join(lines).strip()) from None
    seconds = time.monotonic() - started
    return replace(answer_of(returned, instance.problem), seconds=seconds)


def in_time(function: Callable[[Any], Any], seconds: float, instance: Instance) -> Answer:
    """As `in_process`, with a time limit. Compiled code is only stopped once it has returned."""
    thread, lock, done = ctypes.c_ulong(threading.get_ident()), threading.Lock(), threading.Event()

    def interrupt() -> None:
        """Again and again, because one that lands in a finaliser or a bare `except` is lost."""
        wait = seconds
        while not done.wait(wait):
            with lock:
                if not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_TimeIsUp))
            wait = _AGAIN

    try:
        try:
            threading.Thread(target=interrupt, daemon=True).start()
            return in_process(function, instance)
        finally:
            with lock:
                done.set()
    except _TimeIsUp:
        done.set()
        raise SolverError("hang", f"no answer within {seconds:g} s") from None
