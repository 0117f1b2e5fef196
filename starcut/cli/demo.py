"""`starcut demo`"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from starcut.cli.console import say
from starcut.instances.output import make_folder


def demo(
    folder: Annotated[Path, typer.Option("--output", "-o", help="The folder to fill.")] = Path(
        "starcut-demo"
    ),
) -> None:
    """Generate, solve, check and draw, showing each command."""
    make_folder(folder)
    _show(
        folder,
        "400 targets over 71 nights: a schedule, and a proof of how good it is.",
        "generate stars --targets 400 --seed 1 -o @stars.json",
        "solve @stars.json --time-limit 20 -o @schedule.json --certificate @certificate.json "
        "--plot @schedule.png",
        "check @stars.json @schedule.json --certificate @certificate.json",
    )
    say(f"\nThe files and pictures are in {folder}")


def _show(folder: Path, title: str, *commands: str) -> None:
    """Run command lines in which @ stands for the folder."""
    from starcut.cli.main import run

    say(f"\n# {title}")
    for command in commands:
        words = [str(folder / w[1:]) if w.startswith("@") else w for w in command.split()]
        say(f"$ starcut {shlex.join(words)}")
        if code := run(words):
            raise typer.Exit(code)
