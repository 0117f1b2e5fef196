"""Compiling kernels before they are needed, on several cores.

numba compiles one function at a time in a process, so other processes fill the cache for us.
"""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from starcut.engine.clock import off_the_clock

if TYPE_CHECKING:
    import subprocess

WarmUp = Callable[[], None]
"""A module's function that calls some kernels on a tiny instance."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
            for child in children:
                child.wait()
    finally:
        if collects:
            gc.enable()
        for child in children:
            child.kill()
            child.wait()


def start_python(program: str, **streams: Any) -> "subprocess.Popen[bytes]":
    """A silent child that finds the same packages as we do, and ends with its program."""
    import subprocess

    code = f"import os, sys; sys.path[:] = {sys.path!r}; {program}; os._exit(0)"
    silent: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    return subprocess.Popen([sys.executable, "-c", code], **silent | streams)
