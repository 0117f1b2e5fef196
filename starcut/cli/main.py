"""The `starcut` command: its subcommands, and how errors become exit codes."""

import gc
import io
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

import starcut
from starcut.cli import bench, bound, check, compile, demo, export, fuzz, methods, plot, solve
from starcut.cli.console import tell
from starcut.cli.glass.cutlist import cutlist
from starcut.cli.glass.generate import glass
from starcut.cli.jobs.classify import classify
from starcut.cli.jobs.generate import hard_jobs, jobs
from starcut.cli.jobs.joblist import joblist
from starcut.cli.repeats import Command
from starcut.cli.report import report
from starcut.cli.stars.generate import stars
from starcut.cli.stars.replan import replan
from starcut.cli.stars.windows import windows
from starcut.cli.streams import guarded_streams
from starcut.instances.errors import Doubt

_COMMANDS: tuple[Callable[..., None], ...] = (
    *(solve.solve, check.check, bound.bound, plot.plot, joblist, windows, cutlist, report, replan),
    *(fuzz.fuzz, bench.bench, export.export, classify, methods.methods, compile.compile, demo.demo),
)


def application(arguments: Collection[str] | None = None) -> typer.Typer:
    """Declaring flags is much of the start-up, so only commands among `arguments` get theirs."""

    def declare(group: typer.Typer, *commands: Callable[..., None]) -> None:
        for command in commands:
            name = command.__name__.replace("_", "-")
            is_named = arguments is None or name in arguments
            declared = group.command(name, cls=Command, help=command.__doc__)
            declared(command if is_named else lambda: None)

    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        callback=_root,
    )
    generate = typer.Typer(
        no_args_is_help=True, rich_markup_mode=None, help="Write a random instance."
    )
    declare(app, *_COMMANDS)
    declare(generate, stars, jobs, hard_jobs, glass)
    app.add_typer(generate, name="generate")
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"starcut {starcut.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Ground truth, bounds and verification for job scheduling, star observation scheduling and
    glass cutting."""


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit code. Commands find this in `context.obj`."""
    with guarded_streams() as output:
        code = _run(arguments)
        output.flush()
        if output.failure is None:
            return code
        tell(f"error: standard output cannot be written: {output.failure}")
        return max(code, 2)


def _run(arguments: list[str]) -> int:
    try:
        with _notes():
            application(arguments)(arguments, prog_name="starcut", obj=run)
    except SystemExit as leaving:
        return int(leaving.code or 0)
    except starcut.InputError as error:
        tell(f"error: {error}")
        return 2
    except MemoryError:
        tell("error: out of memory; try a smaller instance or a lower --memory-limit")
        return 2
    except Exception:
        traceback.print_exc()
        tell("internal error: this is a bug in starcut; please report it, with the input")
        return 3
    return 0


@contextmanager
def _notes() -> Iterator[None]:
    """Doubts come after everything else, where they cannot scroll away."""
    doubts: list[Doubt] = []

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        doubts.append(message) if isinstance(message, Doubt) else tell(f"note: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("default", starcut.InputWarning)
        warnings.showwarning = show
        try:
            yield
        finally:
            for doubt in doubts:
                tell(f"\nWARNING, the result may be wrong: {doubt}")


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    gc.freeze()  # the collector need not go through the modules again, now or at exit
    gc.set_threshold(100_000)  # nor through a large instance, over and over
    code = run(sys.argv[1:])
    if "numba" in sys.modules or any(t.name == "starcut method" for t in threading.enumerate()):
        # Unloading the compiler takes a good part of a second, and a method that overran may
        # still be inside a library, which an orderly exit could crash.
        os._exit(code)
    sys.exit(code)
