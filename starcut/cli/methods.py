"""`starcut methods`"""

from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.console import say, say_json
from starcut.problems import METHODS


def methods(
    problem: Annotated[options.Problem | None, typer.Argument(help="Only this problem's.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """List the methods, with what each guarantees and needs."""
    header = ("problem", "name", "guarantee", "source", "needs")
    rows = [
        (m.problem, m.name, m.guarantee, m.source, "; ".join(c.text for c in m.conditions))
        for m in METHODS
        if problem in (None, m.problem)
    ]
    if as_json:
        say_json({"methods": [dict(zip(header, row, strict=True)) for row in rows]})
        return
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, *rows):
        say("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
