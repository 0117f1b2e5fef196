"""Compiling kernels before they are needed, on several cores.

numba compiles one function at a time in a process, so other processes fill the cache for us.
"""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

from starcut.engine.clock import clock

WarmUp = Callable[[], None]
"""A module's function that calls some kernels on a tiny instance."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def compile_together(warm_ups: Sequence[WarmUp]) -> None:
    """Run the first here and the others in children. What a child fails at is compiled later."""
    import subprocess

    children, collects = [], gc.isenabled()
    clock.pause()
    gc.disable()  # it would spend seconds on the compiler's objects
    try:
        for warm_up in warm_ups[1:] if available_cores() > 1 and sys.executable else ():
            program = (
                f"import gc, os, sys; gc.disable(); sys.path[:] = {sys.path!r}; "
                f"from {warm_up.__module__} import {warm_up.__name__} as f; f(); os._exit(0)"
            )
            with suppress(OSError):
                command, null = [sys.executable, "-c", program], subprocess.DEVNULL
                children.append(subprocess.Popen(command, stdin=null, stdout=null, stderr=null))
        warm_ups[0]()
        for child in children:
            child.wait()
    finally:
        if collects:
            gc.enable()
        clock.resume()
