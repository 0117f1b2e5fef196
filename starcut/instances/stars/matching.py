"""Carrying a schedule over to an instance whose targets or nights have other numbers.

A schedule counts targets and nights as its own instance did. If it says which they were, they are
found again by name, position and date. Whether the result is valid is for the checker to say.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from starcut.instances.errors import InputError, warn
from starcut.instances.numbers import Rational, ratio, show
from starcut.instances.record import replace
from starcut.instances.stars.model import (
    CalendarNight,
    ListedNight,
    ListedTarget,
    Observation,
    StarsInstance,
    StarsSolution,
)
from starcut.instances.stars.namesakes import pair_targets

_DAY, _SECOND = timedelta(days=1), timedelta(seconds=1)
_MOST_NAMED = 5


class Night(NamedTuple):
    """One of a schedule's. `number` is the instance's for it, or None if the run lacks it.

    `shift` is what its minutes gain by counting from the instance's origin.
    """

    number: int | None
    shift: Rational
    evening: date
    origin: datetime


class Match(NamedTuple):
    """`solution` has the observations that could be carried over, in the instance's numbers.

    `targets` has the instance's number for the schedule's, where the schedule lists them. The
    `unknown` observations, of targets that were not found, are told in words. Those `outside` the
    run's nights have the instance's number for their target.
    """

    solution: StarsSolution
    targets: dict[int, int]
    nights: dict[int, Night]
    unknown: tuple[str, ...] = ()
    outside: tuple[tuple[Observation, Night], ...] = ()

    def faults(self, instance: StarsInstance) -> tuple[str, ...]:
        return self.unknown + tuple(
            f"{instance.label(seen.target)} is planned for the evening of {night.evening}, "
            "which is not in this run"
            for seen, night in self.outside
        )

    @property
    def has_moved_nights(self) -> bool:
        return any(night.number != old or night.shift for old, night in self.nights.items())


def listing(instance: StarsInstance) -> dict[str, object]:
    """The fields by which a schedule says which targets and nights it was made for."""
    is_told = any(t.name is not None or t.ra is not None for t in instance.targets)
    targets = enumerate(instance.targets if is_told else ())
    nights = enumerate(instance.calendar or ())
    return {
        "for_targets": tuple(ListedTarget(k, t.name, t.ra, t.dec, t.profit) for k, t in targets)
        or None,
        "for_nights": tuple(ListedNight(k, n.evening, n.origin) for k, n in nights) or None,
    }


def matched(instance: StarsInstance, solution: StarsSolution) -> StarsSolution:
    """The whole schedule in the instance's numbers."""
    found = match(instance, solution)
    if faults := found.faults(instance):
        raise InputError(f"made for another instance: {some(faults, '; ')}")
    return found.solution


def match(instance: StarsInstance, solution: StarsSolution) -> Match:
    """A note says what was renumbered."""
    if solution.for_targets is None and solution.for_nights is None:
        return Match(solution, {}, {})
    nights = dict(_nights(instance, solution))
    timed = {seen.target: _moved(seen, nights) for seen in solution.observations}
    used = dict.fromkeys(solution.observed) | timed
    targets, missing = pair_targets(instance, solution.for_targets or (), used)
    inside, outside = [], []
    for seen in solution.observations:
        if seen.target in missing:
            continue
        own = replace(seen, target=targets.get(seen.target, seen.target))
        if (moved := _moved(own, nights)) is None:
            outside.append((own, nights[seen.night]))
        else:
            inside.append(moved)
    observed, expired = (
        tuple(targets.get(old, old) for old in marked if old not in missing)
        for marked in (solution.observed, solution.expired)
    )
    unknown = tuple(why for old, why in missing.items() if old in timed)
    carried = StarsSolution(tuple(inside), observed, expired)
    found = Match(replace(carried, **listing(instance)), targets, nights, unknown, tuple(outside))
    if gone := [why for old, why in missing.items() if old in used and old not in timed]:
        warn(f"observed earlier, but {some(gone, '; ')}")
    if moves := [
        f"{instance.label(new)} was {old}"
        for old, new in targets.items()
        if old != new and old in used
    ]:
        warn(f"the list has changed, so targets are matched by name and position: {some(moves)}")
    if moves := [
        f"{night.evening} "
        + (f"was night {old}" if old != night.number else f"begins {show(-night.shift)} min later")
        for old, night in nights.items()
        if night.number is not None and (old != night.number or night.shift)
    ]:
        warn(f"the nights have changed, so they are matched by date and UT: {some(moves)}")
    return found


def some(texts: Sequence[str], separator: str = ", ") -> str:
    more = len(texts) - _MOST_NAMED
    return separator.join([*texts[:_MOST_NAMED], *[f"and {more} more"] * (more > 0)])


def _moved(seen: Observation, nights: dict[int, Night]) -> Observation | None:
    if (night := nights.get(seen.night)) is None:
        return seen
    if night.number is None:
        return None
    return Observation(seen.target, night.number, seen.start + night.shift, seen.end + night.shift)


def _nights(instance: StarsInstance, solution: StarsSolution) -> Iterator[tuple[int, Night]]:
    used = {seen.night for seen in solution.observations}
    for listed in solution.for_nights or ():
        if instance.calendar and listed.night in used:
            yield listed.night, _night(instance.calendar, listed)


def _night(calendar: tuple[CalendarNight, ...], listed: ListedNight) -> Night:
    """A timetable may have lost its evenings or its UT times; either tells the night."""
    first = calendar[0]
    evening = listed.evening or first.evening + _DAY * round(
        ((listed.origin or first.origin) - first.origin) / _DAY
    )
    origin = listed.origin or first.origin + (evening - first.evening)

    def distance(number: int) -> timedelta:
        night = calendar[number]
        return abs(night.origin - origin if listed.origin else night.evening - evening)

    is_in_place = 0 <= listed.night < len(calendar) and distance(listed.night) < _SECOND
    number = listed.night if is_in_place else min(range(len(calendar)), key=distance)
    if distance(number) >= _DAY / 2:
        return Night(None, 0, evening, origin)
    seconds = int((origin - calendar[number].origin) / _SECOND) if listed.origin else 0
    return Night(number, ratio(seconds, 60), calendar[number].evening, origin)
