"""Compiling kernels before they are needed, on several cores.

numba compiles one function at a time in a process, so workers fill the cache for us.
"""

import gc
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from typing import Any

from starcut.engine.clock import off_the_clock, stop_if_interrupted
from starcut.engine.compiled import cache_folder
from starcut.engine.worker import Worker, available_cores
from starcut.instances.errors import InternalError, SolverError

WarmUp = Callable[[], None]
"""A module's function that calls some kernels on a tiny instance."""


def awaits_compiling(*kernels: Any) -> bool:
    """Whether none of these is ready, in this process or on disk, and the cache could take them."""
    for each in kernels:
        folder = cache_folder(each.__module__)
        if folder is None or getattr(each, "signatures", True):
            return False
        if any(folder.glob(f"*/*.{each.__name__}-*.nbc")):
            return False
    return True


def compile_together(warm_ups: Sequence[WarmUp]) -> None:
    """Run the first here and the others in workers. What a worker fails at is compiled later."""
    with off_the_clock(), ExitStack() as stack:
        workers = []
        for warm_up in warm_ups[1:] if available_cores() > 1 and sys.executable else ():
            with suppress(OSError):
                (worker := stack.enter_context(closing(Worker()))).begin(_uncollected, warm_up)
                workers.append(worker)
        _uncollected(warm_ups[0])
        for worker in workers:
            with suppress(InternalError, SolverError):
                worker.wait(stop_if_interrupted)


def _uncollected(warm_up: WarmUp) -> None:
    """The garbage collector would spend seconds on the compiler's objects."""
    with ExitStack() as stack:
        if gc.isenabled():
            gc.disable()
            stack.callback(gc.enable)
        warm_up()
