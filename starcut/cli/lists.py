"""What the commands that read a list share: they show what was understood, and keep the choices."""

from pathlib import Path
from typing import Annotated, Any

import typer

from starcut.cli import options
from starcut.cli.console import tell
from starcut.formats.choices import choices_text, read_choices
from starcut.formats.output import write_file
from starcut.importer.assigning import Choices

# Those that say how a list is to be read, and not what is to be done with it.
_SAVED_FLAGS = (
    *("duration_unit", "ra_unit", "equinox", "flip_priority"),
    *("motion_unit", "motion_epoch", "allocation_dates", "transits"),
)
_WIDEST_CELL = 24


def _load(context: typer.Context, path: Path | None) -> Path | None:
    if path is not None:
        saved = read_choices(path, context.command.name or "", _SAVED_FLAGS)
        context.meta["columns"], context.default_map = saved
    return path


Saved = Annotated[
    Path | None,
    typer.Option(
        "--choices", is_eager=True, callback=_load, help="Read the list as --save-choices recorded."
    ),
]
Save = Annotated[Path | None, typer.Option(help="Record how the list was read, as JSON.")]
Strict = Annotated[
    bool, typer.Option("--strict", help="Stop if a column that is not read seems to matter.")
]


class Reader:
    """`choices` are for the importer, which leaves what it `understood` of each list."""

    def __init__(self, context: typer.Context, column: list[str] | None, strict: bool) -> None:
        self._context = context
        self.understood: list[dict[str, Any]] = []
        columns = context.meta.get("columns", {}) | options.titles(column)
        self.choices = Choices(columns, strict, self._show)

    def save(self, path: Path | None) -> None:
        if path is not None:
            columns = {c: title for each in self.understood for c, title in each["choices"].items()}
            flags = {k: v for k, v in self._context.params.items() if k in _SAVED_FLAGS and v}
            write_file(path, choices_text(self._context.command.name or "", columns, flags))

    def _show(self, understood: dict[str, Any]) -> None:
        self.understood.append(understood)
        taken = (c if c == t else f"{c} = {t}" for c, t in understood["columns"].items())
        tell(f"{understood['file']} was read with the columns {', '.join(taken)}")
        for rows in (understood["first_rows"], understood["totals"]):
            shown = (
                [name for name in rows[0] if any(row[name] not in (None, "") for row in rows)]
                if rows
                else []
            )
            cells = [shown, *([_cell(row[name]) for name in shown] for row in rows)]
            widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
            for line in cells:
                tell("    " + "  ".join(map(str.ljust, line, widths)).rstrip())


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = f"{value:.10g}" if isinstance(value, float) else str("" if value is None else value)
    return " ".join(text.split())[:_WIDEST_CELL]
