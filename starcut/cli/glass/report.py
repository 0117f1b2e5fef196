"""`starcut report`, for a cutting plan."""

from pathlib import Path

from starcut.cli.console import say, say_json
from starcut.formats.glass.placements import placements_text
from starcut.formats.output import require_ending, write_file
from starcut.instances.glass.model import GlassInstance, GlassSolution
from starcut.instances.numbers import Rational
from starcut.problems import problem_of
from starcut.report.picture import draw

_PICTURES = (".pdf", ".png", ".svg")


def report_plan(
    instance: GlassInstance,
    plan: GlassSolution,
    waste: Rational,
    output: Path | None,
    as_json: bool,
) -> None:
    if output is not None and output.suffix.lower() in _PICTURES:
        draw(output, instance, plan)
    elif output is not None:
        require_ending(output, "the report of a cutting plan", (".csv", *_PICTURES))
        write_file(output, placements_text(instance, plan))
    figures = problem_of(instance).figures(instance, plan, waste, None)
    if as_json:
        say_json({name: figures[name] for name in ("plates", "waste_share")})
    else:
        count, share = figures["plates"], figures["waste_share"]
        noun = "sheet" if instance.saw else "plate"
        say(f"{len(instance.items)} part(s) on {count} {noun}(s), {share:.1%} waste")
