"""The moment, night or target that an observer's words stand for."""

import re
from datetime import UTC, datetime, timedelta

from starcut.formats.dates import parse_date
from starcut.instances import limits
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.numbers import ratio, show
from starcut.instances.stars.model import StarsInstance, StarsSolution
from starcut.sky.remainder import Moment

_NEAR = timedelta(days=7)


def find_moment(instance: StarsInstance, text: str) -> Moment:
    if plain := re.fullmatch(r"(\d{1,9}):(\d{1,15})", text):
        if instance.calendar and re.fullmatch(r"0\d:\d\d", text):
            raise InputError(f"{quoted(text)} needs its date, as in 2027-03-05T{text}, in UT")
        if instance.calendar and re.fullmatch(r"\d\d?:[0-5]\d", text):
            warn(f"took {text} for NIGHT:TIME, not for a time of day, which needs its date")
        return Moment(find_night(instance, plain[1]), int(plain[2]))
    moment = parse_time(text)
    if not instance.calendar:
        raise InputError("this instance has no dates, so give NIGHT:TIME")
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        warn(f"took {text} for 00:00 UT of that day, not for its evening")
    origins, spans = [entry.origin for entry in instance.calendar], instance.night_spans()
    if not min(origins) - _NEAR <= moment <= max(origins) + _NEAR:
        warn(f"{text} is far from the run, which begins on {instance.calendar[0].evening}")
    for night, entry in enumerate(instance.calendar):
        minutes = ratio((moment - entry.origin) // timedelta(seconds=1), 60)
        if night in spans and minutes < spans[night][1]:
            return Moment(night, max(minutes, 0))
    return Moment(instance.nights, 0)


def parse_time(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"{quoted(text)} is neither 2027-03-05T03:30 nor NIGHT:TIME") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def moment_text(instance: StarsInstance, moment: Moment) -> str:
    if moment.night >= instance.nights:
        return "the end of the run"
    if not instance.calendar or moment.time > limits.NIGHT_SPAN:
        return f"time {show(moment.time)} of night {moment.night}"
    when = instance.calendar[moment.night].origin + timedelta(minutes=float(moment.time))
    return f"{when.astimezone(UTC):%Y-%m-%d %H:%M} UT"


def find_night(instance: StarsInstance, text: str) -> int:
    if re.fullmatch(r"\d{1,9}", text):
        if int(text) >= instance.nights:
            raise InputError(f"there is no night {text} among {instance.nights}, counted from 0")
        return int(text)
    evenings = [entry.evening for entry in instance.calendar or ()]
    if (evening := parse_date(text)) not in evenings:
        raise InputError(f"no night of this instance begins on {evening}")
    return evenings.index(evening)


def find_target(instance: StarsInstance, plan: StarsSolution, text: str) -> int:
    """The plan's own number for it.

    Names may be repeated or all digits, so an index is marked with # unless there are none.
    """
    names = dict(enumerate(target.name for target in instance.targets))
    names |= {each.target: each.name for each in plan.for_targets or () if each.name}
    planned = sorted({*(seen.target for seen in plan.observations), *plan.observed})
    named = [index for index in planned if (names.get(index) or str(index)) == text]
    matches = named or [index for index in planned if text == f"#{index}"]
    if not matches:
        raise InputError(f"the plan has no target {quoted(text)}")
    if len(matches) > 1:
        raise InputError(
            f"several targets are called {quoted(text)}: "
            f"give {' or '.join(f'#{i}' for i in matches)}"
        )
    return matches[0]
