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
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.cpython.unsafe.numbers import trailing_zeros as trailing_zeros
from numpy.typing import NDArray

from starcut.engine.clock import off_the_clock, stop_if_interrupted
from starcut.engine.routines import RoutineCompiler, with_few_signatures

Array = NDArray[Any]

_F = TypeVar("_F", bound=Callable[..., Any])
_PACKAGE = Path(__file__).parent.parent
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ROUTINE = {"no_cpython_wrapper": True, "pipeline_class": RoutineCompiler}
_numba: Any = numba


def kernel(function: _F) -> _F:
    """Compile a function that Python calls, and cache it on disk.

    Call each kernel with one set of argument types only. Two processes that compile it at once
    then write the same files, each atomically, and cannot leave the cache inconsistent.
    """
    return cast(_F, _cached(_compiled(function), function))


def routine(function: _F) -> _F:
    """Compile a function that only kernels call."""
    return cast(_F, with_few_signatures(_compiled(function, **_ROUTINE)))


def inline(function: _F) -> _F:
    """As `routine`, for a small function that is to be merged into its callers."""
    return cast(_F, with_few_signatures(_compiled(function, **_ROUTINE, forceinline=True)))


def cached_inline(function: _F) -> _F:
    """As `inline`, but cached like a `kernel`, so that another process can compile it for us."""
    return cast(_F, _cached(inline(function), function))


def compile_for(function: Any, *arguments: Any) -> None:
    function.compile(tuple(map(_numba.typeof, arguments)))


def _cached(compiled: Any, function: Any) -> Any:
    if (folder := cache_folder(function.__module__)) is not None:
        with _setting("CACHE_DIR", str(folder)), suppress(RuntimeError):  # if it cannot be written
            compiled._cache = _ForgivingCache(function)
    return compiled


def _compiled(function: Any, **options: Any) -> Any:
    """Also under NUMBA_DISABLE_JIT, which is meant for the caller's own functions."""
    with _setting("DISABLE_JIT", 0):
        return _numba.njit(**_OPTIONS, **options)(function)


@contextmanager
def _setting(name: str, value: object) -> Iterator[None]:
    earlier = getattr(_numba.config, name)
    setattr(_numba.config, name, value)
    try:
        yield
    finally:
        setattr(_numba.config, name, earlier)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A damaged file means compiling again, and a full disk going on without the cache."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


@functools.cache
def cache_folder(module: str) -> Path | None:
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
        if b"starcut.engine.compiled" in source or b"numba" in source:
            found[module] = source
            for imported in re.findall(rb"^from (starcut[\w.]+) import", source, re.MULTILINE):
                _sources(imported.decode(), found)
    return found


_compiling: list[int] = []  # the thread of each of our functions that is under way


@contextmanager
def _compilation(data: Any) -> Iterator[None]:
    """Ours are kept off the time limit. numba tells us of every function in the process."""
    module = getattr(getattr(data["dispatcher"], "py_func", None), "__module__", None)
    with ExitStack() as stack:
        if str(module).startswith("starcut."):
            _compiling.append(threading.get_ident())
            stack.callback(_compiling.remove, threading.get_ident())
            stack.enter_context(off_the_clock())
            stack.enter_context(_setting("DISABLE_JIT", 0))
        yield


def _queueing(_: Any) -> AbstractContextManager[None]:
    """numba compiles for one thread at a time. Waiting for another run's kernels is no work."""
    is_behind_ours = _compiling and threading.get_ident() not in _compiling
    return off_the_clock() if is_behind_ours else nullcontext()


def _compiler_pass(data: Any) -> AbstractContextManager[None]:
    """Lets Ctrl-C end a compilation, at a point where numba is prepared for one to fail."""
    if str(data.get("module")).startswith("starcut."):
        stop_if_interrupted()
    return nullcontext()


class _Around(event.Listener):  # type: ignore[misc]
    """Holds a context open from the start of each of numba's events to its end."""

    def __init__(self, context: Callable[[Any], AbstractContextManager[None]]) -> None:
        self._context, self._of_thread = context, threading.local()

    def on_start(self, event: Any) -> None:
        vars(self._of_thread).setdefault("open", []).append(stack := ExitStack())
        stack.enter_context(self._context(event.data))

    def on_end(self, event: Any) -> None:
        if stacks := vars(self._of_thread).get("open"):
            stacks.pop().close()


_numba.core.event.register("numba:run_pass", _Around(_compiler_pass))
_numba.core.event.register("numba:compile", _Around(_compilation))
_numba.core.event.register("numba:compiler_lock", _Around(_queueing))
