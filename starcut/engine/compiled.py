"""How kernels are compiled and cached.

Kernels never allocate: callers hand them their arrays. That lets us switch off numba's reference
counting, which otherwise dominates small functions that take tuples of arrays.
"""

import functools
import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from starcut.engine.clock import clock

__all__ = ["Array", "awaits_compiling", "inline", "kernel", "routine", "trailing_zeros"]

Array = NDArray[Any]

_F = TypeVar("_F", bound=Callable[..., Any])
_PACKAGE = Path(__file__).parent.parent
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_numba: Any = numba


def kernel(function: _F) -> _F:
    """Compile a function that Python calls, and cache it on disk.

    Call each kernel with one set of argument types only. Two processes that compile it at once
    then write the same files, each atomically, and cannot leave the cache inconsistent.
    """
    folder = _cache_folder(function.__module__)
    earlier, _numba.config.CACHE_DIR = _numba.config.CACHE_DIR, str(folder)
    try:
        return cast(_F, _numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        _numba.config.CACHE_DIR = earlier


def routine(function: _F) -> _F:
    """Compile a function that only kernels call."""
    return cast(_F, _numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: _F) -> _F:
    """As `routine`, for a small function that is to be merged into its callers."""
    return cast(_F, _numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def awaits_compiling(*kernels: Any) -> bool:
    """Whether none of these is ready, in this process or on disk, and the cache could take them."""
    for each in kernels:
        folder = _cache_folder(each.__module__)
        if folder is None or getattr(each, "signatures", True):
            return False
        if any(folder.glob(f"*/*.{each.__name__}-*.nbi")):
            return False
    return True


@functools.cache
def _cache_folder(module: str) -> Path | None:
    """A writable folder named after all the source that goes into the module's kernels.

    numba itself would miss a change to a callee in another file.
    """
    settings = (sys.version, _numba.__version__, np.__version__, _numba.config.BOUNDSCHECK)
    digest = hashlib.sha256(repr(settings).encode())
    for source in sorted(_sources(module, {}).values()):
        digest.update(source)
    for root in _cache_roots():
        folder = root / digest.hexdigest()[:16]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_roots() -> list[Path]:
    if chosen := os.environ.get("STARCUT_CACHE"):
        return [Path(chosen)]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [Path(home) / "starcut", _PACKAGE / "__pycache__"]


def _sources(module: str, found: dict[str, bytes]) -> dict[str, bytes]:
    path = _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    if module not in found and path.is_file():
        source = path.read_bytes()
        if b"starcut.engine.compiled" in source:
            found[module] = source
            for imported in re.findall(rb"^from (starcut[\w.]+) import", source, re.MULTILINE):
                _sources(imported.decode(), found)
    return found


class _StopTheClock(event.Listener):  # type: ignore[misc]
    """Keeps compilation off the time limit."""

    def on_start(self, event: Any) -> None:
        if event.data["dispatcher"].py_func.__module__.startswith("starcut."):
            clock.pause()

    def on_end(self, event: Any) -> None:
        if event.data["dispatcher"].py_func.__module__.startswith("starcut."):
            clock.resume()


_numba.core.event.register("numba:compile", _StopTheClock())
