"""A child process that runs functions for us, and that we can end along with all its children."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import psutil

from starcut.engine.ahead import python_command
from starcut.instances.errors import InputError, InternalError
from starcut.verify.fuzz.answer import SolverError

_T = TypeVar("_T")


class Isolated:
    """The process starts on first use, and again after each hang or death."""

    def __init__(self, memory: int | None = None) -> None:
        """A call that takes more than `memory` bytes, children included, is ended as a hang."""
        self._memory = memory
        self._child: tuple[subprocess.Popen[bytes], Connection] | None = None

    @property
    def is_running(self) -> bool:
        return self._child is not None

    def call(self, seconds: float | None, function: Callable[..., _T], *arguments: Any) -> _T:
        process, connection = self._child = self._child or _start()
        try:
            connection.send((function, arguments))
            deadline = None if seconds is None else time.monotonic() + seconds
            # A forked grandchild can hold the connection open, so watch the process too.
            while not connection.poll(0.05):
                if process.poll() is not None:
                    raise EOFError
                if deadline is not None and time.monotonic() > deadline:
                    self.close()
                    raise SolverError("hang", f"no answer within {seconds:g} s")
                if self._memory is not None and _memory_of(process.pid) > self._memory:
                    self.close()
                    raise SolverError("hang", f"no answer within {self._memory >> 20:,} MiB")
            result, error = connection.recv()
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            self.close()
            raise SolverError("crash", f"the process {describe_exit(process.returncode)}") from None
        if error is not None:
            raise error
        return result  # type: ignore[no-any-return]

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            _end_group(child[0].pid)
            child[0].wait()
            child[1].close()


def describe_exit(code: int) -> str:
    return (
        f"was killed by signal {-code} ({signal.strsignal(-code)})"
        if code < 0
        else f"exited with code {code}"
    )


def require_posix() -> None:
    try:
        import fcntl  # noqa: F401
    except ImportError:
        raise InputError("fuzz and bench need Linux, macOS or WSL") from None


def _start() -> tuple[subprocess.Popen[bytes], Connection]:
    require_posix()
    ours, theirs = socket.socketpair()
    command = python_command(f"from {__name__} import serve; serve()")
    with theirs:
        process = subprocess.Popen(
            [*command, str(theirs.fileno()), str(os.getpid())],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
    return process, Connection(ours.detach())


def _memory_of(leader: int) -> int:
    with suppress(psutil.Error):
        process = psutil.Process(leader)
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    return 0


def _end_group(leader: int) -> None:
    """Kill the leader's process group, and descendants that have left it."""
    strays = []
    with suppress(psutil.Error):
        strays = psutil.Process(leader).children(recursive=True)
    for stray in strays:
        with suppress(psutil.Error):
            stray.kill()
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def serve() -> None:
    connection, parent = Connection(int(sys.argv[1])), int(sys.argv[2])
    del sys.argv[1:]

    def die_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        _end_group(os.getpid())

    threading.Thread(target=die_with_parent, daemon=True).start()
    try:
        while True:
            function, arguments = connection.recv()
            try:
                connection.send((function(*arguments), None))
            except (InputError, SolverError) as error:
                connection.send((None, error))
            except Exception:
                connection.send((None, InternalError(traceback.format_exc())))
    except (EOFError, OSError):
        _end_group(os.getpid())
