"""`starcut replan`"""

import dataclasses
import re
import time
from datetime import UTC, datetime, timedelta
from typing import Annotated

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import progress_display, say_result, tell
from starcut.cli.saving import save
from starcut.instances import Observation, StarsInstance, StarsSolution
from starcut.instances.errors import InputError, InternalError, located, quoted
from starcut.instances.numbers import ratio
from starcut.instances.record import replace
from starcut.instances.stars.remainder import Moment, remainder
from starcut.methods.table import find_method
from starcut.report.picture import draw, require_picture_name
from starcut.verify.verdict import relative_gap


def replan(
    path: options.InstancePath,
    solution_path: options.SolutionPath,
    at: Annotated[str, typer.Option(help="Now: UTC as 2027-03-05T03:30, or NIGHT:TIME as 4:210.")],
    output: options.Output,
    failed: Annotated[
        list[str] | None,
        typer.Option(help="A target to observe again: its name, or #INDEX. Repeatable."),
    ] = None,
    lost: Annotated[
        list[str] | None, typer.Option(help="A night lost: its evening, or its index. Repeatable.")
    ] = None,
    time_limit: options.TimeLimit = 60,
    seed: options.Seed = 0,
    plot: options.Plot = None,
    flex: options.FlexText = None,
    as_json: options.AsJson = False,
) -> None:
    """Keep what a star schedule has done so far, and plan the rest again."""
    started = time.monotonic()
    options.prepare_outputs([output, plot], [path, solution_path])
    if plot is not None:
        require_picture_name(plot)
    instance, plan = options.read_valid_schedule(path, solution_path, flex)
    with located("--at"):
        now = _moment(instance, at)
    with located("--failed"):
        targets = {_target(instance, plan, name) for name in failed or ()}
    with located("--lost"):
        nights = {_night(instance, name) for name in lost or ()}
    kept, rest = remainder(instance, plan, now, targets, nights)
    tell(f"keeping {len(kept)} observation(s)")
    find_method("stars", "auto").load()
    with progress_display() as on_progress:
        limit = options.time_left(time_limit, started)
        result = starcut.solve(rest, time_limit=limit, seed=seed, on_progress=on_progress)
    if not isinstance(result.solution, StarsSolution):
        say_result(result, as_json)
        raise typer.Exit(1)
    whole = StarsSolution(kept + result.solution.observations)
    with options.uninterrupted():
        result = _with_the_past(instance, whole, result)
        save(output, whole, _as_it_stands(instance, rest, kept))
        say_result(result, as_json)
    if plot is not None:
        draw(plot, instance, whole)


def _with_the_past(
    instance: StarsInstance, whole: StarsSolution, rest: starcut.Result
) -> starcut.Result:
    verdict = starcut.check(instance, whole)
    if verdict.objective is None or rest.objective is None:
        raise InternalError(f"the new plan is invalid: {verdict.violations}")
    bound = None if rest.bound is None else rest.bound + verdict.objective - rest.objective
    gap = relative_gap(verdict.objective, bound)
    return dataclasses.replace(
        rest, objective=verdict.objective, bound=bound, gap=gap, solution=whole
    )


def _as_it_stands(
    instance: StarsInstance, rest: StarsInstance, kept: tuple[Observation, ...]
) -> StarsInstance:
    """Reasons for leaving a target out must speak of the time that is left."""
    targets = list(rest.targets)
    for seen in kept:
        targets[seen.target] = instance.targets[seen.target]
    standing: StarsInstance = replace(instance, targets=tuple(targets))
    return standing


def _moment(instance: StarsInstance, text: str) -> Moment:
    if plain := re.fullmatch(r"(\d{1,9}):(\d{1,15})", text):
        return Moment(_night(instance, plain[1]), int(plain[2]))
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"{quoted(text)} is neither 2027-03-05T03:30 nor NIGHT:TIME") from None
    if not instance.calendar:
        raise InputError("this instance has no dates, so give NIGHT:TIME")
    moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    spans = instance.night_spans()
    for night, entry in enumerate(instance.calendar):
        minutes = ratio((moment - entry.origin) // timedelta(seconds=1), 60)
        if night in spans and minutes < spans[night][1]:
            return Moment(night, max(minutes, 0))
    return Moment(instance.nights, 0)


def _night(instance: StarsInstance, text: str) -> int:
    from starcut.instances.sky.target_list import parse_date

    if re.fullmatch(r"\d{1,9}", text):
        if int(text) >= instance.nights:
            raise InputError(f"there is no night {text} among {instance.nights}, counted from 0")
        return int(text)
    evenings = [entry.evening for entry in instance.calendar or ()]
    if (evening := parse_date(text)) not in evenings:
        raise InputError(f"no night of this instance begins on {evening}")
    return evenings.index(evening)


def _target(instance: StarsInstance, plan: StarsSolution, text: str) -> int:
    """Names may be repeated or all digits, so an index is marked with # unless there are none."""
    planned = sorted(seen.target for seen in plan.observations)
    named = [index for index in planned if (instance.targets[index].name or str(index)) == text]
    matches = named or [index for index in planned if text == f"#{index}"]
    if not matches:
        raise InputError(f"the plan has no target {quoted(text)}")
    if len(matches) > 1:
        raise InputError(
            f"several targets are called {quoted(text)}: "
            f"give {' or '.join(f'#{i}' for i in matches)}"
        )
    return matches[0]
