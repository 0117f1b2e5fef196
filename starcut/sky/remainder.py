"""What is left to plan after clouds."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from starcut.instances.numbers import Rational
from starcut.instances.record import replace
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution, Window


class Moment(NamedTuple):
    night: int
    time: Rational


def remainder(
    instance: StarsInstance,
    plan: StarsSolution,
    now: Moment,
    failed: Collection[int],
    lost: Collection[int],
    earlier: Collection[int],
) -> tuple[tuple[Observation, ...], StarsInstance]:
    """The observations to keep, and the instance in which only the other targets have windows.

    An observation under way is kept. If its night is lost, that means from `now` on: it fails, and
    what was finished before stays. The `earlier` targets were observed before the run.
    """

    def is_kept(seen: Observation) -> bool:
        if seen.night in lost:
            return seen.night == now.night and seen.end <= now.time
        return (seen.night, seen.start) < now

    kept = tuple(seen for seen in plan.observations if seen.target not in failed and is_kept(seen))
    done = {*earlier, *(seen.target for seen in kept)}
    free = math.ceil(max([now.time, *(seen.end for seen in kept if seen.night == now.night)]))

    def still_open(windows: tuple[Window, ...]) -> Iterator[Window]:
        for window in windows:
            if window.night not in lost and (window.night, window.deadline) > (now.night, free):
                yield _from(window, free) if window.night == now.night else window

    targets = (
        replace(target, windows=(), mandatory=False)
        if index in done
        else replace(target, windows=tuple(still_open(target.windows)))
        for index, target in enumerate(instance.targets)
    )
    return kept, replace(instance, targets=tuple(targets))


def _from(window: Window, time: int) -> Window:
    release = max(window.release, time)
    duration = [
        window.duration,
        *(step.duration for step in window.steps if step.start <= release),
    ][-1]
    steps = tuple(step for step in window.steps if step.start > release)
    later: Window = replace(window, release=release, duration=duration, steps=steps)
    return later
