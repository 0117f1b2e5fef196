"""`starcut windows`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import say, say_json, tell
from starcut.extras import require_extra
from starcut.instances.errors import InputError, located
from starcut.instances.numbers import rational
from starcut.instances.stars.usage import visibility


def windows(
    targets: Annotated[Path, typer.Argument(help="The target list.")],
    first: Annotated[str, typer.Option("--from", metavar="DATE", help="The first evening.")],
    last: Annotated[str, typer.Option("--to", metavar="DATE", help="The last evening.")],
    output: options.Output,
    site: Annotated[
        str | None, typer.Option(help="An observatory, such as paranal or keck.")
    ] = None,
    latitude: Annotated[
        float | None, typer.Option(help="Degrees north, instead of --site.")
    ] = None,
    longitude: Annotated[
        float | None, typer.Option(help="Degrees east, instead of --site.")
    ] = None,
    height: Annotated[float, typer.Option(help="Metres, with --latitude.")] = 0,
    skip: Annotated[
        list[str] | None, typer.Option(metavar="DATE", help="An evening to leave out. Repeatable.")
    ] = None,
    duration: Annotated[
        float | None, typer.Option(help="Minutes, where the list gives none.")
    ] = None,
    overhead: Annotated[float, typer.Option(help="Minutes added to each observation.")] = 0,
    twilight: Annotated[
        str, typer.Option(help="astronomical, nautical, civil, or the Sun's depth in degrees.")
    ] = "astronomical",
    airmass: Annotated[float, typer.Option(help="The highest airmass.")] = 2,
    moon: Annotated[float, typer.Option(help="The least distance from the Moon, in degrees.")] = 30,
    meridian: Annotated[
        float | None, typer.Option(help="The most minutes from the meridian.")
    ] = None,
    duration_unit: Annotated[
        Literal["seconds", "minutes", "hours"] | None, typer.Option(help="Of the list's durations.")
    ] = None,
    ra_unit: Annotated[
        Literal["hours", "degrees"] | None, typer.Option(help="Of the list's right ascensions.")
    ] = None,
    flip_priority: Annotated[
        bool, typer.Option("--flip-priority", help="A smaller priority is better.")
    ] = False,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=TITLE", help="Take this title for a column. Repeatable."),
    ] = None,
    equinox: Annotated[
        str | None, typer.Option(help="Such as B1950, where the list gives none. [default: J2000]")
    ] = None,
    skip_unusable: Annotated[
        bool, typer.Option("--skip-unusable", help="Leave out, and list, rows that cannot be read.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Turn a target list into a stars instance, for a site and a run of nights."""
    require_extra("sky", "starcut windows")
    from starcut.formats.dates import parse_date
    from starcut.formats.stars.equinoxes import parse_equinox
    from starcut.formats.stars.target_list import Reading, read_targets
    from starcut.sky.sites import choose_site
    from starcut.sky.windows import Limits, evenings_between, instance_for, sun_depth

    options.prepare_outputs([output], [targets])
    place = choose_site(site, latitude, longitude, height)
    evenings = evenings_between(
        parse_date(first), parse_date(last), [parse_date(day) for day in skip or ()]
    )
    with located("--twilight"):
        depth = sun_depth(twilight)
    with located("--overhead"):
        extra = rational(overhead)
    limits = Limits(depth, airmass, moon, meridian, extra)
    if duration is not None and not 0 < duration <= 1440:
        raise InputError(f"--duration is {duration}, but must be above 0 and at most 1440 minutes")
    with located("--equinox"):
        year = parse_equinox(equinox or "")
    minutes, titles = None if duration is None else rational(duration), options.titles(column)
    reading = Reading(minutes, duration_unit, ra_unit, flip_priority, titles, year, skip_unusable)
    instance = instance_for(read_targets(targets, reading), place, evenings, limits)
    starcut.write(output, instance)

    usable, unobservable = visibility(instance)
    counts = {"targets": len(instance.targets), "nights": instance.nights, "windows": usable}
    for reason, count in unobservable.items():
        tell(f"note: {count} target(s) cannot be observed: {reason}")
    if as_json:
        say_json(counts)
    else:
        say(", ".join(f"{count} {name}" for name, count in counts.items()))
