"""`starcut demo`"""

import shlex
from collections.abc import Callable
from functools import partial
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from starcut.cli.console import say
from starcut.extras import has_extra
from starcut.formats.output import make_folder, write_file


def demo(
    context: typer.Context,
    folder: Annotated[Path, typer.Option("--output", "-o", help="The folder to fill.")] = Path(
        "starcut-demo"
    ),
) -> None:
    """Generate, solve, check and draw, showing each command."""
    make_folder(folder)
    show = partial(_show, context.obj, folder)
    show(
        "400 targets over 71 nights: a schedule, and a proof of how good it is.",
        "generate stars --targets 400 --seed 1 -o @stars.json",
        "solve @stars.json --time-limit 20 -o @schedule.json --certificate @certificate.json "
        "--plot @schedule.png",
        "check @stars.json @schedule.json --certificate @certificate.json",
    )
    if has_extra("sky"):
        stars = resources.files("starcut.sky").joinpath("bright_stars.csv")
        write_file(folder / "targets.csv", stars.read_bytes())
        show(
            "From a target list to a plan for three nights at Paranal.",
            "windows @targets.csv --site paranal --from 2027-03-06 --to 2027-03-08 -o @run.json",
            "solve @run.json --time-limit 5 -o @plan.csv --plot @plan.png",
        )
    else:
        say("\n# Planning from a target list needs the extra 'sky': pip install '.[sky]'")
    show(
        "40 jobs on two machines, each earning more the longer it runs.",
        "generate jobs --jobs 40 --machines 2 -o @jobs.csv",
        "classify @jobs.csv",
        "solve @jobs.csv --time-limit 5 -o @assignments.json --plot @jobs.png",
    )
    show(
        "A batch of 80 panes, cut from plates with defects.",
        "generate glass --items 80 -o @glass",
        "solve @glass --time-limit 3 -o @glass_solution.csv --plot @glass.png",
    )
    say(f"\nThe files and pictures are in {folder}")


def _show(run: Callable[[list[str]], int], folder: Path, title: str, *commands: str) -> None:
    """Run command lines in which @ stands for the folder."""
    say(f"\n# {title}")
    for command in commands:
        words = [str(folder / w[1:]) if w.startswith("@") else w for w in command.split()]
        say(f"$ starcut {shlex.join(words)}")
        if code := run(words):
            raise typer.Exit(code)
