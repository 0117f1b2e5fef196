"""Searching for the instance on which a heuristic is furthest from the optimum."""

from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from starcut.verify.fuzz.drawn import seek_low
from starcut.verify.fuzz.explain import SHRINKING_SECONDS
from starcut.verify.fuzz.judge import Finding, Judge
from starcut.verify.fuzz.ladder import Example, strategy_of
from starcut.verify.fuzz.records import is_number, values_in, with_value
from starcut.verify.fuzz.shrink import admitted, changed, shrink

_GROWTH = 30  # a climb's numbers stay below so many times those of tiny examples


def climb(judge: Judge, task: tuple[Finding, int, int]) -> Finding:
    """From a finding, so many random changes by that seed. Keeps each that is no better for it.

    Ends early, with that finding, if a change shows a fault of another kind.
    """
    worst, steps, seed = task
    scope, rng = judge.scope, Random(seed)
    domain = scope.domain

    def is_no_better(example: Example) -> bool:
        nonlocal worst
        found = judge.examine(example, is_thorough=False)
        if worst.failure is None and (found.failure or _ratio(found) <= _ratio(worst)):
            worst = found
        return worst is found

    shrink(scope, worst.example, is_no_better, SHRINKING_SECONDS / 5)
    size = max(domain.size_of(worst.example.base), domain.tiny_size + 1)
    most = max(
        domain.magnitude_of(worst.example.base), _GROWTH * domain.least_magnitude(scope.options)
    )
    if (drawn := worst.example.drawn) is not None:

        def score(instance: Any, choices: bytes) -> float:
            nonlocal worst
            found = judge.examine(Example(instance, drawn=(drawn[0], choices)), is_thorough=False)
            if worst.failure is None and (found.failure or _ratio(found) < _ratio(worst)):
                worst = found
            return float(_ratio(found))

        seek_low(strategy_of(scope, drawn[0]), drawn[1], score, steps, seed)
    for _ in range(0 if domain.is_drawn else steps):
        if worst.failure or worst.ratio == 0:
            break
        # Its numbers may grow, so a time-out is no longer a fault.
        start = Example(worst.example.base, worst.example.stretch)
        other = admitted(scope, partial(changed, start, _mutated, domain.kept_fields, rng))
        if other and domain.size_of(other.base) <= size and domain.magnitude_of(other.base) <= most:
            is_no_better(other)
    shrink(scope, worst.example, is_no_better, SHRINKING_SECONDS / 5)
    return worst


def _ratio(finding: Finding) -> Fraction:
    return Fraction(2) if finding.ratio is None else finding.ratio


def _mutated(record: Any, kept: tuple[str, ...], rng: Random) -> Any:
    for _ in range(rng.choice((1, 1, 2, 3))):
        values = list(values_in(record, kept))
        numbers = [value for _, value in values if is_number(value)]
        choices = [(p, v) for p, v in values if is_number(v) or (v and isinstance(v, tuple))]
        shallow = [(p, v) for p, v in choices if len(p) == 1]  # the instance's own fields
        place, old = rng.choice(rng.choice((choices, choices, shallow)))
        if isinstance(old, tuple):
            at = rng.randrange(len(old))
            new = rng.choice((old[:at] + old[at + 1 :], (*old, old[at])))
        else:
            step = max(1, old // 10)
            new = rng.choice((old + step, old - step, 2 * old, old // 2, rng.choice(numbers)))
        record = with_value(record, place, new)
    return record
