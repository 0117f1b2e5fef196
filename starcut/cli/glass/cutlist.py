"""`starcut cutlist`"""

import re
from pathlib import Path
from typing import Annotated

import typer

import starcut
from starcut.cli import lists, options
from starcut.cli.console import say, say_json
from starcut.importer.glass.bins import bins_beside
from starcut.importer.glass.cut_list import FirstCut, Workshop, jobs_of
from starcut.instances.errors import InputError
from starcut.instances.glass.model import GlassInstance, Saw
from starcut.instances.glass.wording import size_text


def cutlist(
    context: typer.Context,
    parts: Annotated[Path, typer.Argument(help="The cut list, with one kind of part a row.")],
    output: options.Output,
    sheet: Annotated[
        str | None,
        typer.Option(metavar="LxW", help="Such as 2440x1220. Grain runs along the first."),
    ] = None,
    kerf: Annotated[
        str, typer.Option(metavar="LENGTH", help="The width of a cut, such as 3.2 or 1/8.")
    ] = "0",
    trim: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="What comes off each edge. [default: 0]")
    ] = None,
    first_cut: Annotated[
        FirstCut, typer.Option(help="Across the sheet, along it, or the better.")
    ] = "any",
    material: Annotated[
        str | None, typer.Option(help="Only this one. [default: a job for each]")
    ] = None,
    sheets: Annotated[
        int | None, typer.Option(min=1, help="How many there are. [default: enough]")
    ] = None,
    min_strip: Annotated[
        str, typer.Option(metavar="LENGTH", help="The narrowest strip with parts.")
    ] = "0",
    min_waste: Annotated[str, typer.Option(metavar="LENGTH", help="The narrowest waste.")] = "0",
    bins: Annotated[
        Path | None, typer.Option(help="PackingSolver's bins.csv, instead of --sheet.")
    ] = None,
    column: options.Columns = None,
    choices: lists.Saved = None,
    save_choices: lists.Save = None,
    strict: lists.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Turn a workshop's cut list into a job to solve."""
    if output.suffix.lower() != ".json":
        raise InputError(f"{output}: a job's name must end in .json")
    workshop = Workshop(sheet, kerf, trim, first_cut, sheets, min_strip, min_waste, bins)
    reader = lists.Reader(context, column, strict)
    jobs = jobs_of(parts, workshop, material, reader.choices)
    paths = [output] if len(jobs) == 1 else _one_each(output, list(jobs))
    options.prepare_outputs([*paths, save_choices], [parts, bins, bins_beside(parts)])
    reader.save(save_choices)
    written = []
    for path, (name, job) in zip(paths, jobs.items(), strict=True):
        starcut.write(path, job)
        written.append({"file": str(path), "material": name or None, "parts": len(job.items)})
        if not as_json:
            say(f"{path}: {len(job.items)} part(s)" + f" of {name}" * bool(name) + _rules(job))
    if as_json:
        say_json({"jobs": written, "understood": reader.understood})


def _rules(job: GlassInstance) -> str:
    """As they were understood, so that a wrong unit shows."""
    saw, sheet = job.saw or Saw(), job.parameters
    size = f"{size_text(saw, sheet.width, sheet.height)} {saw.unit or ''}".strip()
    return f"; sheets of {size}, kerf {size_text(saw, saw.kerf)}, trim {size_text(saw, saw.trim)}"


def _one_each(output: Path, materials: list[str]) -> list[Path]:
    stems: list[str] = []
    for material in materials:
        stem = re.sub(r"\W+", "-", material.lower())[:60].strip("-") or "other"
        while stem in stems:
            stem += "_"
        stems.append(stem)
    return [output.with_stem(f"{output.stem}-{stem}") for stem in stems]
