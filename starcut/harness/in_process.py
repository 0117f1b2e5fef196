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
    thread, lock, is_running = ctypes.c_ulong(threading.get_ident()), threading.Lock(), True

    def interrupt() -> None:
        with lock:
            if is_running:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_TimeIsUp))

    timer = threading.Timer(seconds, interrupt)
    try:
        try:
            timer.start()
            return in_process(function, instance)
        finally:
            with lock:
                is_running = False
            timer.cancel()
    except _TimeIsUp:
        raise SolverError("hang", f"no answer within {seconds:g} s") from None
