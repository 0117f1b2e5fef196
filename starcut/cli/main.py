"""The `starcut` command: its subcommands, and how errors become exit codes."""

import io
import os
import signal
import sys
import threading
import traceback
import warnings
from typing import Annotated, Any

import typer

import starcut
from starcut.cli import bound, check, classify, demo, export, generate, methods, plot, solve
from starcut.cli.console import tell

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _command in (
    solve.solve,
    check.check,
    bound.bound,
    plot.plot,
    export.export,
    classify.classify,
    methods.methods,
    demo.demo,
):
    app.command()(_command)
app.add_typer(generate.app, name="generate")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"starcut {starcut.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Ground truth, bounds and verification for job scheduling, star observation scheduling and
    glass cutting."""


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", starcut.InputWarning)
            warnings.showwarning = _show_warning
            app(arguments, prog_name="starcut")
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


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    tell(f"note: {message}")


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = run(sys.argv[1:])
    if any(thread.name == "starcut method" for thread in threading.enumerate()):
        # A method that overran is still inside a library, which an orderly exit could crash.
        sys.stdout.flush()
        os._exit(code)
    sys.exit(code)
