"""`starcut windows`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

import starcut
from starcut.cli import lists, options
from starcut.cli.console import say, say_json, tell
from starcut.extras import require_extra
from starcut.instances.stars.usage import visibility

_MOST_NAMED = 5


def windows(
    context: typer.Context,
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
    max_altitude: Annotated[
        float | None, typer.Option(help="The highest altitude, in degrees.")
    ] = None,
    moon_while_up: Annotated[
        bool, typer.Option("--moon-while-up", help="Keep away from the Moon only while it is up.")
    ] = False,
    sky: Annotated[
        str, typer.Option(help="dark, grey or bright, where the list does not say.")
    ] = "bright",
    half: Annotated[
        Literal["first", "second"] | None, typer.Option(help="Only this half of each night.")
    ] = None,
    allocation: Annotated[
        Path | None, typer.Option(help="A table of the times that the run has.")
    ] = None,
    allocation_dates: Annotated[
        Literal["evening", "ut"] | None,
        typer.Option(help="Whether the allocation's dates are evenings or UT days."),
    ] = None,
    split: Annotated[
        float | None,
        typer.Option(
            metavar="MINUTES", help="Cut series of exposures into blocks of at most this."
        ),
    ] = None,
    transits: Annotated[
        bool, typer.Option("--transits", help="Keep each target to its period and epoch.")
    ] = False,
    timezone: Annotated[
        str | None, typer.Option(help="For local times, such as Europe/Oslo. [default: the site's]")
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
    column: options.Columns = None,
    equinox: Annotated[
        str | None, typer.Option(help="Such as B1950, where the list gives none. [default: J2000]")
    ] = None,
    motion_unit: Annotated[
        Literal["mas", "arcsec", "keck"] | None,
        typer.Option(help="Of proper motions, a year; keck is seconds of time and arcseconds."),
    ] = None,
    motion_epoch: Annotated[
        float | None,
        typer.Option(metavar="YEAR", help="Of the positions, where the list gives none."),
    ] = None,
    skip_unusable: Annotated[
        bool, typer.Option("--skip-unusable", help="Leave out, and list, rows that cannot be read.")
    ] = False,
    choices: lists.Saved = None,
    save_choices: lists.Save = None,
    strict: lists.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Turn a target list into a stars instance, for a site and a run of nights."""
    require_extra("sky", "starcut windows")
    from starcut.instances.stars.sites import choose_site
    from starcut.sky import instance_for

    options.prepare_outputs([output, save_choices], [targets, allocation])
    reader = lists.Reader(context, column, strict)
    instance = instance_for(
        targets,
        choose_site(site, latitude, longitude, height),
        first,
        last,
        skip=skip or (),
        half=half,
        allocation=allocation,
        twilight=twilight,
        airmass=airmass,
        max_altitude=max_altitude,
        meridian=meridian,
        moon=moon,
        moon_while_up=moon_while_up,
        sky=sky,
        duration=duration,
        overhead=overhead,
        split=split,
        transits=transits,
        timezone=timezone,
        **reader.choices._asdict(),
        duration_unit=duration_unit,
        ra_unit=ra_unit,
        equinox=equinox,
        flip_priority=flip_priority,
        skip_unusable=skip_unusable,
        allocation_dates=allocation_dates,
        motion_unit=motion_unit,
        motion_epoch=motion_epoch,
    )
    starcut.write(output, instance)
    reader.save(save_choices)

    usable, unobservable = visibility(instance)
    counts = {"targets": len(instance.targets), "nights": instance.nights, "windows": usable}
    for reason, names in unobservable.items():
        some = ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)
        tell(f"note: {len(names)} target(s) cannot be observed: {reason} ({some})")
    if as_json:
        say_json(counts | {"understood": reader.understood})
    else:
        say(", ".join(f"{count} {name}" for name, count in counts.items()))
