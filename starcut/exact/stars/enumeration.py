"""Ground truth by exhaustion: every order of every set of targets, in every night."""

from collections.abc import Iterator
from fractions import Fraction

from starcut.engine.run import Run
from starcut.exact.stars.schedule import Choice, cannot_all_fit, schedule
from starcut.instances.numbers import Rational
from starcut.instances.stars.model import StarsInstance

_Partial = tuple[Rational, tuple[Choice, ...]]


def solve(instance: StarsInstance, run: Run) -> None:
    # Partial schedules with the same targets and the same end have the same futures.
    reached: dict[frozenset[int], _Partial] = {frozenset(): (0, ())}
    for night in sorted({window.night for t in instance.targets for window in t.windows}):
        layer = {(seen, 0): partial for seen, partial in reached.items()}
        while layer:
            following: dict[tuple[frozenset[int], int], _Partial] = {}
            for (seen, now), (profit, choices) in layer.items():
                run.check()
                if seen not in reached or profit > reached[seen][0]:
                    reached[seen] = profit, choices
                for gain, choice in _next_observations(instance, night, seen, now):
                    key = seen | {choice[0]}, choice[-1]
                    if key not in following or profit + gain > following[key][0]:
                        following[key] = profit + gain, (*choices, choice)
            layer = following
    mandatory = {index for index, target in enumerate(instance.targets) if target.mandatory}
    complete = [partial for seen, partial in reached.items() if mandatory <= seen]
    if not complete:
        run.refute(cannot_all_fit(instance))
        return
    profit, choices = max(complete)
    run.offer(*schedule(instance, choices))
    run.prove(profit)


def _next_observations(
    instance: StarsInstance, night: int, seen: frozenset[int], now: int
) -> Iterator[tuple[Rational, Choice]]:
    """Waiting helps only to reach a window, or a step at which the duration changes."""
    share = instance.shortest_share
    ticks = share.denominator
    for index, target in enumerate(instance.targets):
        for window in () if index in seen else target.windows:
            for first, after, duration in window.stretches() if window.night == night else ():
                start = max(now, first * ticks)
                short, full = duration * share.numerator, duration * ticks
                for length in range(short, full + 1) if instance.is_continuous else {short, full}:
                    if start < after * ticks and start + length <= window.deadline * ticks:
                        gain = target.profit_in(window) * Fraction(length, full)
                        yield gain, (index, night, start, start + length)
