"""Compiling kernels before they are needed, on several cores.

numba compiles one function at a time in a process, so other processes fill the cache for us.
"""

import gc
import os
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from starcut.engine.clock import Clock, current_clock, off_the_clock
from starcut.engine.threads import OutOfTimeError

if TYPE_CHECKING:
    import subprocess

WarmUp = Callable[[], None]
"""A module's function that calls some kernels on a tiny instance."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def stop_if_interrupted() -> None:
    if current_clock().is_interrupted:
        raise OutOfTimeError


def compile_interruptibly(warm_up: WarmUp) -> None:
    """In a thread, because a `KeyboardInterrupt` that lands in the compiler is often lost."""
    from concurrent.futures import ThreadPoolExecutor

    clock = Clock()
    with ThreadPoolExecutor(1, initializer=clock.govern_this_thread) as pool:
        try:
            pool.submit(warm_up).result()
        except KeyboardInterrupt:
            clock.is_interrupted = True
            raise


def compile_together(warm_ups: Sequence[WarmUp]) -> None:
    """Run the first here and the others in children. What a child fails at is compiled later."""
    children, collects = [], gc.isenabled()
    gc.disable()  # it would spend seconds on the compiler's objects
    try:
        with off_the_clock():
            for warm_up in warm_ups[1:] if available_cores() > 1 and sys.executable else ():
                program = f"from {warm_up.__module__} import {warm_up.__name__} as f; f()"
                with suppress(OSError):
                    children.append(start_python(f"import gc; gc.disable(); {program}"))
            warm_ups[0]()
            while any(child.poll() is None for child in children):
                stop_if_interrupted()
                time.sleep(0.01)
    finally:
        if collects:
            gc.enable()
        for child in children:
            child.kill()
            child.wait()


def python_command(program: str) -> list[str]:
    """For a child that finds the same packages as we do, and ends with its program.

    Imports pass over whatever on `sys.path` is not text, such as a `Path`.
    """
    folders = [str.__str__(folder) for folder in sys.path if isinstance(folder, str)]
    code = f"import os, sys; sys.path[:] = {folders!a}; {program}; os._exit(0)"
    return [sys.executable, "-c", code]


def start_python(program: str, **streams: Any) -> "subprocess.Popen[bytes]":
    """A child that is silent, but for the `streams` given."""
    import subprocess

    silent: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    return subprocess.Popen(python_command(program), **silent | streams)
