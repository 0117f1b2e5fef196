"""The rules of a star schedule, one function each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from starcut.instances.numbers import Rational, show, simplest
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution, Window
from starcut.verify.verdict import Verdict


def check(instance: StarsInstance, solution: StarsSolution) -> Verdict:
    violations = list(_exists(instance, solution.observations))
    known = [seen for seen in solution.observations if 0 <= seen.target < len(instance.targets)]
    for rule in (_at_most_once, _mandatory, _in_a_window, _one_at_a_time):
        violations += rule(instance, known)
    if violations:
        return Verdict(tuple(violations))
    return Verdict((), simplest(sum(profit_of(instance, seen) for seen in known)))


def profit_of(instance: StarsInstance, seen: Observation) -> Rational:
    """What a valid observation earns: the most, if several windows admit it."""
    target = instance.targets[seen.target]
    return max(
        (target.profit if window.profit is None else window.profit)
        * Fraction(seen.end - seen.start, _duration(window, seen.start))
        for window in _windows(instance, seen)
        if not _faults(instance, window, seen)
    )


def _exists(instance: StarsInstance, observations: Sequence[Observation]) -> Iterator[str]:
    for seen in observations:
        if not 0 <= seen.target < len(instance.targets):
            yield (
                f"night {seen.night}: there is no target {seen.target} among "
                f"{len(instance.targets)}; is this a schedule for another instance?"
            )


def _at_most_once(instance: StarsInstance, observations: Sequence[Observation]) -> Iterator[str]:
    for target, times in Counter(seen.target for seen in observations).items():
        if times > 1:
            yield f"{instance.label(target)} is observed {times} times"


def _mandatory(instance: StarsInstance, observations: Sequence[Observation]) -> Iterator[str]:
    observed = {seen.target for seen in observations}
    for index, target in enumerate(instance.targets):
        if target.mandatory and index not in observed:
            yield f"{instance.label(index)} is mandatory, but is not observed"


def _in_a_window(instance: StarsInstance, observations: Sequence[Observation]) -> Iterator[str]:
    for seen in observations:
        faults = [_faults(instance, window, seen) for window in _windows(instance, seen)]
        for fault in min(faults, key=len, default=["has no window in this night"]):
            yield f"night {seen.night}: {instance.label(seen.target)} {fault}"


def _one_at_a_time(instance: StarsInstance, observations: Sequence[Observation]) -> Iterator[str]:
    latest: dict[int, Observation] = {}
    for seen in sorted(observations, key=lambda seen: seen.start):
        before = latest.get(seen.night)
        if before is not None and seen.start < before.end:
            yield (
                f"night {seen.night}: {instance.label(seen.target)} starts at {show(seen.start)}, "
                f"before {instance.label(before.target)} ends at {show(before.end)}"
            )
        if before is None or seen.end > before.end:
            latest[seen.night] = seen


def _windows(instance: StarsInstance, seen: Observation) -> list[Window]:
    return [w for w in instance.targets[seen.target].windows if w.night == seen.night]


def _duration(window: Window, start: Rational) -> int:
    reached = [step.duration for step in window.steps if step.start <= start]
    return reached[-1] if reached else window.duration


def _faults(instance: StarsInstance, window: Window, seen: Observation) -> list[str]:
    faults = []
    if seen.start < window.release:
        faults.append(f"starts at {show(seen.start)}, before its window opens at {window.release}")
    if seen.end > window.deadline:
        faults.append(f"ends at {show(seen.end)}, after its window closes at {window.deadline}")
    length, full, flex = seen.end - seen.start, _duration(window, seen.start), instance.flex
    if flex is None:
        is_allowed, allowed = length == full, str(full)
    elif flex.kind == "discrete":
        is_allowed = length in (flex.factor * full, full)
        allowed = f"{show(flex.factor * full)} or {full}"
    else:
        is_allowed = flex.factor * full <= length <= full
        allowed = f"{show(flex.factor * full)} to {full}"
    if not is_allowed:
        faults.append(f"lasts {show(length)}, but must last {allowed}")
    return faults
