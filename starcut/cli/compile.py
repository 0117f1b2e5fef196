"""`starcut compile`"""

import time
from contextlib import closing
from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.console import say
from starcut.engine.worker import Worker
from starcut.problems import PROBLEMS


def compile(
    problem: Annotated[options.Problem | None, typer.Argument(help="Only this problem's.")] = None,
) -> None:
    """Compile every method now, so that no later run waits for the compiler."""
    for name in [problem] if problem else PROBLEMS:
        started = time.monotonic()
        with closing(Worker()) as worker:  # a Ctrl-C that lands in the compiler is often lost
            worker.call(None, PROBLEMS[name].compile)
        say(f"{name}: ready after {time.monotonic() - started:.1f} s")
