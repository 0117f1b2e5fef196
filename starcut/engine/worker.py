"""The one kind of child process: it runs functions for us, and can be ended at any moment."""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from starcut.instances.errors import InputError, InternalError, SolverError

_T = TypeVar("_T")
_to_parent: list[IO[bytes]] = []  # in a worker, its channel


class Worker:
    """The process starts on first use, and again after each hang or death."""

    def __init__(self, memory: int | None = None) -> None:
        """A call that takes more than `memory` bytes, children included, is ended as a hang."""
        self._memory = memory
        self.process: Any = None

    def call(self, seconds: float | None, function: Callable[..., _T], *arguments: Any) -> _T:
        started = time.monotonic()

        def watch() -> None:
            if seconds is not None and time.monotonic() > started + seconds:
                raise SolverError("hang", f"no answer within {seconds:g} s")
            if self._memory and _memory_of(self.process.pid) > self._memory:
                raise SolverError("hang", f"no answer within {self._memory >> 20:,} MiB")

        self.begin(function, *arguments)
        result: _T = self.wait(watch)
        return result

    def begin(self, function: Callable[..., Any], *arguments: Any) -> None:
        if self.process is None:
            self.process = _start()
            self._reader, self._messages = _listen(self.process.stdout)
        with suppress(OSError):  # `wait` will say how it died
            _send(self.process.stdin, (function, arguments))

    def wait(self, watch: Callable[[], None], hear: Callable[..., None] = print) -> Any:
        """The result of what was begun. `hear` gets its reports; `watch` may raise, to end it."""
        import subprocess

        process, messages = self.process, self._messages
        try:
            while True:
                try:
                    message = messages.get(timeout=0.02)
                except Empty:
                    watch()
                    if process.poll() is None:  # a forked grandchild may hold the pipe open
                        continue
                    message = b""
                if not message:
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(1)
                    raise SolverError("crash", f"the process {describe_exit(process.poll() or 0)}")
                kind, value = pickle.loads(message)
                if kind != "report":
                    break
                hear(*value)
        except BaseException:
            self.close()
            raise
        if kind == "error":
            raise value
        return value

    def close(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            _end_family(process.pid)
            process.wait()
            self._reader.join(1)
            with suppress(OSError):
                process.stdin.close()


def report(*words: Any) -> None:
    """From a worker, to the `hear` of whoever waits for it."""
    _send(_to_parent[0], ("report", words))


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def describe_exit(code: int) -> str:
    if code < 0:
        return f"was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"exited with code {code}"


def _start() -> Any:
    """It finds the same packages as we do, and in its own session Ctrl-C does not reach it."""
    from subprocess import DEVNULL, PIPE, Popen

    folders = [str.__str__(folder) for folder in sys.path if isinstance(folder, str)]
    program = f"import sys; sys.path[:] = {folders!a}; from {__name__} import serve; serve()"
    command = [sys.executable, "-c", program]
    return Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, start_new_session=True)


def _send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(pickle.dumps(message)))  # twice, so that the reader imports nothing
    pipe.flush()


def _listen(
    pipe: IO[bytes], at_end: Callable[[], None] | None = None
) -> tuple[threading.Thread, SimpleQueue[bytes]]:
    """The messages as they come, and an empty one at the end."""

    def read() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
            while True:
                messages.put(pickle.load(pipe))
        at_end() if at_end else messages.put(b"")

    messages: SimpleQueue[bytes] = SimpleQueue()
    (thread := threading.Thread(target=read, daemon=True)).start()
    return thread, messages


def _family(leader: int) -> list[Any]:
    import psutil

    with suppress(psutil.Error):
        return [*(process := psutil.Process(leader)).children(recursive=True), process]
    return []


def _memory_of(leader: int) -> int:
    with suppress(Exception):  # one of them has just ended
        return sum(each.memory_info().rss for each in _family(leader))
    return 0


def _end_family(leader: int) -> None:
    """Its descendants, also those that have left its process group; that group; and itself."""
    for each in _family(leader):
        with suppress(Exception):
            if each.pid != os.getpid():
                each.kill()
    with suppress(OSError, AttributeError):
        os.killpg(leader, signal.SIGKILL)
    if leader == os.getpid():
        os._exit(0)


def serve() -> None:
    """The worker's own loop. It ends with its parent, and nothing it prints gets to that."""
    calls = _listen(os.fdopen(os.dup(0), "rb"), lambda: _end_family(os.getpid()))[1]
    _to_parent.append(os.fdopen(os.dup(1), "wb"))
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    while True:
        try:
            function, arguments = pickle.loads(calls.get())
            _send(_to_parent[0], ("result", function(*arguments)))
        except (InputError, SolverError) as error:
            _send(_to_parent[0], ("error", error))
        except Exception:
            _send(_to_parent[0], ("error", InternalError(traceback.format_exc())))
