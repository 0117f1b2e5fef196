"""Recomputing the bound of a certificate, in whole numbers and with no solver.

Charge each observation its target's price u, and refund all prices. No schedule loses by this, as
long as u >= 0 for the targets that it may leave out. So no schedule earns more than the sum of the
prices plus, for each night on its own, the best sequence at profits w - u. Sequences may repeat a
target here, which can only raise the bound, and spares us any assumption about their order.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from starcut.instances.numbers import Rational, show, simplest
from starcut.instances.record import replace
from starcut.instances.stars.model import Branch, Certificate, StarsInstance, Window
from starcut.verify.verdict import Verdict

_Prices = tuple[Rational, ...]


class _Way(NamedTuple):
    """Times are in ticks. Schedules pushed to the left use whole ticks only."""

    first_start: int
    last_start: int
    length: int
    gain: int


def check_certificate(instance: StarsInstance, certificate: Certificate) -> Verdict:
    """The tree's leaves cover all schedules between them, so the highest of their bounds holds."""
    leaves = [(instance, certificate.prices)]
    if certificate.tree is not None:
        if (target := _last_target(certificate.tree)) >= len(instance.targets):
            return Verdict((f"certificate: it branches on target {target}, which does not exist",))
        leaves += _leaves(instance, certificate.tree)
    if violations := tuple(fault for leaf in leaves for fault in _price_faults(*leaf)):
        return Verdict(violations)
    root, *cases = (_bound(*leaf, certificate.grades or 1) for leaf in leaves)
    bound = min(root, max(cases, default=root))
    if bound > certificate.bound:
        claimed = show(certificate.bound)
        return Verdict(
            (f"certificate: it claims {claimed}, but its prices prove only {show(bound)}",)
        )
    return Verdict((), bound=bound)


def _last_target(branch: Branch) -> int:
    subtrees = filter(None, (branch.yes, branch.no))
    return max([-1 if branch.target is None else branch.target, *map(_last_target, subtrees)])


def _leaves(instance: StarsInstance, branch: Branch) -> Iterator[tuple[StarsInstance, _Prices]]:
    """Each leaf's prices, with the instance whose schedules are those that the leaf covers."""
    if branch.target is None or branch.yes is None or branch.no is None:
        yield instance, branch.prices or ()
        return
    targets, old = list(instance.targets), instance.targets[branch.target]
    for is_seen, subtree in ((True, branch.yes), (False, branch.no)):
        windows = [
            w for w in old.windows if (branch.nights is None or w.night in branch.nights) == is_seen
        ]
        targets[branch.target] = replace(old, windows=windows, mandatory=old.mandatory or is_seen)
        yield from _leaves(replace(instance, targets=targets), subtree)


def _price_faults(instance: StarsInstance, prices: _Prices) -> Iterator[str]:
    targets = instance.targets
    if len(prices) != len(targets):
        yield f"certificate: it has {len(prices)} prices for {len(targets)} targets"
        return
    for index, price in enumerate(prices):
        if price < 0 and not targets[index].mandatory:
            yield f"certificate: {instance.label(index)} is optional, but its price is negative"


def _bound(instance: StarsInstance, exact_prices: _Prices, grades: int) -> Rational:
    ticks = instance.flex.factor.denominator if instance.flex else 1

    @cache
    def lengths(profit: Rational, duration: int) -> list[tuple[int, Fraction]]:
        return _lengths(instance, grades, profit, duration)

    share = instance.flex.factor if instance.flex else 1
    stretches = [
        (index, window.night, first * ticks, after * ticks, window.deadline * ticks, kind)
        for index, target in enumerate(instance.targets)
        for window in target.windows
        for first, after, duration in _stretches(window)
        for kind in [(target.profit if window.profit is None else window.profit, duration)]
        if first + duration * share <= window.deadline
    ]
    kinds = {stretch[-1] for stretch in stretches}
    profits = {profit for kind in kinds for _, profit in lengths(*kind)}
    scale = math.lcm(*(number.denominator for number in (*profits, *exact_prices)))
    prices = [int(price * scale) for price in exact_prices]
    scaled = {kind: [(n, int(profit * scale)) for n, profit in lengths(*kind)] for kind in kinds}

    nights = defaultdict(list)
    for index, night, first, after, deadline, kind in stretches:
        for length, value in scaled[kind]:
            last = min(after - 1, deadline - length)
            if first <= last and value > prices[index]:
                nights[night].append(_Way(first, last, length, value - prices[index]))
    total = sum(prices) + sum(_best_sequence(ways) for ways in nights.values())
    # Every total profit is a multiple of the profits' common divisor.
    divisor = math.gcd(*(int(profit * scale) for profit in profits))
    return simplest(Fraction(total - total % divisor if divisor else min(total, 0), scale))


def _stretches(window: Window) -> Iterator[tuple[int, int, int]]:
    """The first start that takes each duration, the first that no longer does, and the duration."""
    starts = [window.release, *(step.start for step in window.steps), window.deadline]
    durations = [window.duration, *(step.duration for step in window.steps)]
    return zip(starts, starts[1:], durations, strict=False)


def _lengths(
    instance: StarsInstance, grades: int, profit: Rational, duration: int
) -> list[tuple[int, Fraction]]:
    """The lengths that an observation may have, with the most that each stands for."""
    share = instance.flex.factor if instance.flex else 1
    short, full = duration * share.numerator, duration * share.denominator
    if instance.flex is None or instance.flex.kind == "discrete":
        return [(length, Fraction(profit * length, full)) for length in {short, full}]
    edges = sorted({short + (full - short + 1) * grade // grades for grade in range(grades + 1)})
    return [(low, Fraction(profit * (high - 1), full)) for low, high in pairwise(edges)]


def _best_sequence(ways: list[_Way]) -> int:
    """Sweep the night. `best` is the most that can be earned by `now`."""
    releases = defaultdict(list)
    for way in ways:
        releases[way.first_start].append(way)
    moments = sorted(releases)
    arrivals = dict.fromkeys(moments, 0)
    ready: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by length, a heap on gain
    best = 0
    while moments:
        now = heapq.heappop(moments)
        starting = []
        for way in releases.get(now, ()):
            heapq.heappush(ready[way.length], (-way.gain, way.last_start))
            starting.append((way.length, way.gain))
        if arrivals[now] > best:
            best, starting = arrivals[now], _best_of_each_length(ready, now)
        for length, gain in starting:
            if now + length not in arrivals:
                heapq.heappush(moments, now + length)
            arrivals[now + length] = max(arrivals.get(now + length, 0), best + gain)
    return best


def _best_of_each_length(
    ready: dict[int, list[tuple[int, int]]], now: int
) -> list[tuple[int, int]]:
    for length, heap in list(ready.items()):
        while heap and heap[0][1] < now:
            heapq.heappop(heap)
        if not heap:
            del ready[length]
    return [(length, -heap[0][0]) for length, heap in ready.items()]
