"""From a solver's choices to a schedule and its exact profit."""

from collections.abc import Iterable

from starcut.instances.numbers import Rational, ratio, simplest
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution

Choice = tuple[int, int, int, int]
"""Target, night, start and end. Times are in ticks: units divided by the flex's denominator."""


def schedule(instance: StarsInstance, choices: Iterable[Choice]) -> tuple[Rational, StarsSolution]:
    ticks = instance.shortest_share.denominator
    ordered = sorted(choices, key=lambda choice: choice[1:])
    observations = tuple(
        Observation(target, night, ratio(start, ticks), ratio(end, ticks))
        for target, night, start, end in ordered
    )
    profit = sum(_profit(instance, choice) for choice in ordered)
    return simplest(profit), StarsSolution(observations)


def _profit(instance: StarsInstance, choice: Choice) -> Rational:
    """Where a target's windows overlap, an observation earns the best that admits it."""
    index, night, start, end = choice
    target, length, share = instance.targets[index], end - start, instance.shortest_share
    ticks = share.denominator
    profits = []
    for window in target.windows:
        if window.night != night or end > window.deadline * ticks:
            continue
        for first, after, duration in window.stretches():
            short, full = duration * share.numerator, duration * ticks
            fits = short <= length <= full if instance.is_continuous else length in (short, full)
            if fits and first * ticks <= start < after * ticks:
                profits.append(target.profit_in(window) * ratio(length, full))
    return max(profits)


def cannot_all_fit(instance: StarsInstance, targets: Iterable[int] | None = None) -> str:
    """Why an instance is infeasible. By default it blames all the mandatory targets."""
    if targets is None:
        targets = (index for index, target in enumerate(instance.targets) if target.mandatory)
    labels = [instance.label(index) for index in targets]
    return f"these mandatory targets cannot all be observed: {', '.join(labels)}"
