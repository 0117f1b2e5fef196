"""`starcut generate glass`"""

from pathlib import Path
from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.generating import deliver
from starcut.instances import generate_glass


def glass(
    output: Annotated[Path, typer.Option("--output", "-o", help="The batch's prefix or file.")],
    items: Annotated[int, typer.Option(min=1, help="How many items.")] = 100,
    stacks: Annotated[
        int | None, typer.Option(help="[default: a third of the items, up to 12]")
    ] = None,
    defects: Annotated[int, typer.Option(min=0, help="Mean number on a plate.")] = 3,
    tiny: Annotated[bool, typer.Option("--tiny", help="On plates of 12 x 8.")] = False,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
) -> None:
    """A batch, its defects and global_param.csv."""
    instance = generate_glass(items, stacks, defects=defects, tiny=tiny, seed=seed)
    deliver(output, instance, as_json, items=items, seed=seed)
