"""`starcut generate stars`"""

from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.generating import deliver
from starcut.instances import generate_stars


def stars(
    output: options.Output,
    targets: Annotated[int, typer.Option(min=0, help="How many targets.")] = 400,
    nights: Annotated[int | None, typer.Option(help="[default: 71 for each 400 targets]")] = None,
    ipag: Annotated[bool, typer.Option("--ipag", help="With the refinements of II.1.")] = False,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
) -> None:
    """Targets like the published ones: .json, or catusse2016 with no suffix or .txt."""
    instance = generate_stars(targets, nights, ipag=ipag, seed=seed)
    deliver(output, instance, as_json, targets=targets, nights=instance.nights, seed=seed)
