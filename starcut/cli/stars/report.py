"""`starcut report`, for a star schedule."""

from pathlib import Path

from starcut.cli import options
from starcut.cli.console import say, say_json
from starcut.cli.saving import save
from starcut.formats.output import make_folder, write_file
from starcut.formats.stars.keck import starlist_text
from starcut.instances.errors import InputError
from starcut.instances.numbers import json_number
from starcut.instances.stars.almanac import almanacs_of
from starcut.instances.stars.model import StarsInstance, StarsSolution
from starcut.instances.stars.usage import left_out, night_use, usage_lines
from starcut.report.picture import draw


def report_schedule(
    instance: StarsInstance,
    solution: StarsSolution,
    inputs: list[Path],
    output: Path | None,
    starlists: Path | None,
    as_json: bool,
) -> None:
    """`inputs` are the files of the instance and the schedule."""
    if starlists is not None:
        _write_starlists(starlists, instance, solution, inputs)
    if output is not None and output.suffix.lower() in (".pdf", ".html", ".png", ".svg"):
        draw(output, instance, solution)
    elif output is not None:
        save(output, solution, instance)
    if not as_json:
        for line in usage_lines(instance, solution, each_target=True):
            say(line)
        return
    nights = [
        use._asdict() | {"idle": json_number(use.idle)} for use in night_use(instance, solution)
    ]
    missing = [
        {"target": index, "name": instance.targets[index].name, "reason": reason}
        for index, reason in left_out(instance, solution).items()
    ]
    say_json({"nights": nights, "left_out": missing})


def _write_starlists(
    folder: Path, instance: StarsInstance, solution: StarsSolution, inputs: list[Path]
) -> None:
    """A night with nothing planned gets no file, unless an earlier plan has left one to empty."""
    almanacs = almanacs_of(instance)
    if almanacs is None or instance.calendar is None:
        raise InputError("--starlists needs an instance that was made from a target list")
    make_folder(folder)
    for number, (almanac, night) in enumerate(zip(almanacs, instance.calendar, strict=True)):
        own = [seen for seen in solution.observations if seen.night == number]
        file = folder / f"starlist_{night.evening}.txt"
        if own or file.exists():
            options.prepare_outputs([file], inputs)
            write_file(file, starlist_text(instance, almanac, own))
