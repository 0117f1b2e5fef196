"""`starcut windows`"""

from collections import Counter
from pathlib import Path
from typing import Annotated, Literal

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import say, say_json, tell
from starcut.instances.errors import InputError, located
from starcut.instances.extras import require_extra
from starcut.instances.numbers import Rational, rational
from starcut.instances.sky.sites import Site, find_site
from starcut.instances.stars.timetable import reason_for_leaving_out

_TWILIGHTS = {"astronomical": 18, "nautical": 12, "civil": 6}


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
    as_json: options.AsJson = False,
) -> None:
    """Turn a target list into a stars instance, for a site and a run of nights."""
    require_extra("sky", "starcut windows")
    from starcut.instances.sky.target_list import Reading, parse_date, read_targets
    from starcut.instances.sky.windows import Limits, evenings_between, instance_for

    options.prepare_outputs([output], [targets])
    place = _site(site, latitude, longitude, height)
    evenings = evenings_between(
        parse_date(first), parse_date(last), [parse_date(day) for day in skip or ()]
    )
    depth = _TWILIGHTS.get(twilight.lower()) or abs(float(_number("--twilight", twilight)))
    limits = Limits(depth, airmass, moon, meridian, _number("--overhead", overhead))
    if duration is not None and not 0 < duration <= 1440:
        raise InputError(f"--duration is {duration}, but must be above 0 and at most 1440 minutes")
    reading = Reading(
        None if duration is None else rational(duration), duration_unit, ra_unit, flip_priority
    )
    instance = instance_for(read_targets(targets, reading), place, evenings, limits)
    starcut.write(output, instance)

    reasons = [reason_for_leaving_out(instance, target) for target in instance.targets]
    usable = [
        len(t.windows)
        for t, reason in zip(instance.targets, reasons, strict=True)
        if reason == "outbid"
    ]
    counts = {"targets": len(reasons), "nights": instance.nights, "windows": sum(usable)}
    for reason, count in Counter(reasons).items():
        if reason != "outbid":
            tell(f"note: {count} target(s) cannot be observed: {reason}")
    if as_json:
        say_json(counts)
    else:
        say(", ".join(f"{count} {name}" for name, count in counts.items()))


def _number(flag: str, value: object) -> Rational:
    with located(flag):
        return rational(value)


def _site(name: str | None, latitude: float | None, longitude: float | None, height: float) -> Site:
    if name is not None and latitude is None and longitude is None:
        return find_site(name)
    if name is None and latitude is not None and longitude is not None:
        return Site(f"{latitude} N, {longitude} E, {height} m", latitude, longitude, height)
    raise InputError("give either --site, or both --latitude and --longitude")
