"""Whether the dates of an allocation are those of its evenings, or UT days."""

from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime, time, timedelta

from starcut.importer.stars.allocation import Dates, Slot
from starcut.instances.errors import InputError, warn
from starcut.instances.stars.sites import Site

_CLEAR_OF_MIDNIGHT = 60  # degrees of longitude, beyond which most of a night is in one UT day


def noon_of(site: Site, evening: date) -> datetime:
    """The mean solar noon at which the night of this evening begins."""
    return datetime.combine(evening, time(12), UTC) - timedelta(minutes=round(4 * _east(site)))


def with_evenings(
    slots: Sequence[Slot], site: Site, run: Collection[date], dates: Dates | None
) -> list[Slot]:
    """`dates` is the user's word, for a column whose title leaves it open."""
    dated = [slot for slot in slots if slot.evening is not None]
    is_ut = dates == "ut" if dates else _are_ut_days(dated, site, run)
    return [
        slot._replace(evening=_evening_of_ut_day(slot, site))
        if slot.evening and (slot.dated_by == "ut" or (slot.dated_by is None and is_ut))
        else slot
        for slot in slots
    ]


def _are_ut_days(slots: list[Slot], site: Site, run: Collection[date]) -> bool:
    """Only the rows with UT times raise the question. A reading must put them all in the run."""
    timed = [slot for slot in slots if slot.dated_by is None and slot.has_ut_times]
    doubtful = [slot for slot in timed if _evening_of_ut_day(slot, site) != slot.evening]
    if not doubtful:
        return False
    slot, other = doubtful[0], _evening_of_ut_day(doubtful[0], site)
    if all(isinstance(each.start, datetime) for each in doubtful):
        return True  # as evenings, these dates would contradict their own rows
    fit_as_evenings = all(each.evening in run for each in timed)
    fit_as_days = all(_evening_of_ut_day(each, site) in run for each in timed)
    if fit_as_evenings == fit_as_days:
        raise InputError(
            f"{slot.place}: {slot.evening} may be the night's evening, or the UT day of its times, "
            f"which is the evening of {other}; say which with --allocation-dates evening or "
            "--allocation-dates ut"
        )
    taken, not_taken = ("UT days", "evenings") if fit_as_days else ("evenings", "UT days")
    warn(
        f"{slot.place}: took the dates for {taken}, since as {not_taken} they are not all in the "
        f"run. This row is the evening of {other if fit_as_days else slot.evening}; "
        "--allocation-dates says otherwise"
    )
    return fit_as_days


def _evening_of_ut_day(slot: Slot, site: Site) -> date:
    """The night in which the slot's first time falls, on the UT day that its row gives."""
    day = slot.evening or date.min
    clock = next(
        (when for when in (slot.start, slot.end) if isinstance(when, time | datetime)), None
    )
    if isinstance(clock, datetime):
        if clock.date() != day:
            return day
        clock = clock.time()
    if clock is None:
        if abs(_east(site)) < _CLEAR_OF_MIDNIGHT:
            raise InputError(
                f"{slot.place}: at this site a UT day has parts of two nights; "
                "give a start, or the local date as 'evening'"
            )
        return day - timedelta(days=_east(site) < 0)
    return day + timedelta(days=(datetime.combine(day, clock, UTC) - noon_of(site, day)).days)


def _east(site: Site) -> float:
    return site.longitude - 360 * (site.longitude > 180)
