"""Running a method in a child process, where its library may not stop when it is told to.

Starting a child takes most of a second, so a method begins in this process, and moves only once its
model has proved large.
"""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from typing import IO, Any, TypeVar

from starcut.engine.ahead import start_python
from starcut.engine.run import OutOfTimeError, Run
from starcut.instances.errors import InputError, InternalError, NotApplicableError

_I = TypeVar("_I")
_MARGIN = 0.3  # seconds after the time limit in which the child may still report
_here = threading.local()


class _TooLargeError(Exception):
    pass


def stoppable(method: Callable[[_I, Run], None]) -> Callable[[_I, Run], None]:
    """Marks a method that starts afresh in a child when it calls `move_to_a_child`."""

    @wraps(method)
    def wrapper(instance: _I, run: Run) -> None:
        _here.can_move = bool(sys.executable) and not isinstance(run, _Reporting)
        try:
            return method(instance, run)
        except _TooLargeError:
            pass
        finally:
            _here.can_move = False
        return _run_in_a_child(wrapper, instance, run)

    return wrapper


def move_to_a_child() -> None:
    if getattr(_here, "can_move", False):
        raise _TooLargeError


def _run_in_a_child(method: Callable[[_I, Run], None], instance: _I, run: Run) -> None:
    from subprocess import PIPE, TimeoutExpired

    program = f"from {__name__} import serve; serve()"
    child, done = start_python(program, stdin=PIPE, stdout=PIPE), threading.Event()

    def watch() -> None:
        while not done.wait(0.02) and not run.is_over:
            pass
        done.wait(_MARGIN if run.remaining == 0 else 0)
        child.kill()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        assert child.stdin is not None
        assert child.stdout is not None
        deadline = time.time() + run.remaining
        pickle.dump((method, instance, run.budget, run.maximise, deadline), child.stdin)
        child.stdin.flush()
        while (report := pickle.load(child.stdout))[0] != "end":
            getattr(run, report[0])(*report[1:])
        if report[1] is not None:
            raise report[1]
    except (EOFError, OSError, pickle.UnpicklingError):
        run.check()
        with suppress(TimeoutExpired):
            if (code := child.wait(1)) >= 0:
                raise NotApplicableError(f"its process exited early, with code {code}") from None
        raise NotApplicableError("its process was killed, perhaps for lack of memory") from None
    finally:
        done.set()
        watcher.join()
        with suppress(OSError):
            child.communicate()


class _Reporting(Run):
    """The child's run, which passes on what it is told."""

    channel: IO[bytes]

    def report(self, *words: Any) -> None:
        self.channel.write(pickle.dumps(words))
        self.channel.flush()

    def offer(self, *found: Any) -> None:
        super().offer(*found)
        self.report("offer", *found)

    def prove(self, *found: Any) -> None:
        super().prove(*found)
        self.report("prove", *found)

    def refute(self, reason: str) -> None:
        super().refute(reason)
        self.report("refute", reason)


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends us
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing which a library prints gets into the channel
    method, instance, budget, maximise, deadline = pickle.load(sys.stdin.buffer)
    run = _Reporting(replace(budget, seconds=max(deadline - time.time(), 0.01)), maximise)
    run.channel = channel

    def die_with_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(0)

    threading.Thread(target=die_with_parent, daemon=True).start()
    try:
        with suppress(OutOfTimeError):
            method(instance, run)
        run.report("end", None)
    except Exception as error:
        run.report("end", error if isinstance(error, InputError) else InternalError(repr(error)))
