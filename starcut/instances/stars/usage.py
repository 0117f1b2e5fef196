"""How a schedule uses its nights, and why it leaves targets out."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from starcut.instances.numbers import Rational, readable
from starcut.instances.stars.model import StarsInstance, StarsSolution, Target

OUTBID = "outbid"  # the target could be observed, but others earn more in its time
EXPIRED = "no time left"
EARLIER = "observed earlier"  # in a night that is no longer part of the run


class NightUse(NamedTuple):
    """`idle` is the dark time not used; without a calendar, of the span of the night's windows."""

    night: int
    observations: int
    idle: Rational


def night_use(instance: StarsInstance, solution: StarsSolution) -> list[NightUse]:
    spans, counts = instance.night_spans(), Counter(seen.night for seen in solution.observations)
    idle: dict[int, Rational] = {night: dawn - dusk for night, (dusk, dawn) in spans.items()}
    idle |= {n: day.dark for n, day in enumerate(instance.calendar or ()) if day.dark is not None}
    for seen in solution.observations:
        idle[seen.night] -= seen.end - seen.start
    return [NightUse(night, counts[night], idle.get(night, 0)) for night in range(instance.nights)]


def left_out(instance: StarsInstance, solution: StarsSolution) -> dict[int, str]:
    planned = {seen.target for seen in solution.observations}
    noted = dict.fromkeys(solution.expired, EXPIRED) | dict.fromkeys(solution.observed, EARLIER)
    return {
        index: noted.get(index) or reason_for_leaving_out(instance, target)
        for index, target in enumerate(instance.targets)
        if index not in planned
    }


def reason_for_leaving_out(instance: StarsInstance, target: Target) -> str:
    for window in target.windows:
        for first, _, duration in window.stretches():
            if first + duration * instance.shortest_share <= window.deadline:
                return OUTBID
    return target.reason or ("window too short" if target.windows else "never visible")


def visibility(instance: StarsInstance) -> tuple[int, dict[str, list[str]]]:
    """The number of windows of the targets that can be observed, and the others by reason."""
    windows, others = 0, defaultdict[str, list[str]](list)
    for index, target in enumerate(instance.targets):
        if (reason := reason_for_leaving_out(instance, target)) == OUTBID:
            windows += len(target.windows)
        else:
            others[reason].append(target.name or f"target {index}")
    return windows, others


def usage_lines(
    instance: StarsInstance, solution: StarsSolution, each_target: bool
) -> Iterator[str]:
    """A line for each night, then one for each target left out, or for each reason."""
    for night, observations, idle in night_use(instance, solution):
        name, unit = (
            (instance.calendar[night].evening, " min")
            if instance.calendar
            else (f"night {night}", "")
        )
        yield f"{name}: {observations} observation(s), {readable(idle)}{unit} idle"
    reasons = left_out(instance, solution)
    labels = ((reason, instance.label(index)) for index, reason in reasons.items())
    for reason, what in (
        sorted(labels, key=itemgetter(0)) if each_target else Counter(reasons.values()).items()
    ):
        yield f"left out, {reason}: {what}"
