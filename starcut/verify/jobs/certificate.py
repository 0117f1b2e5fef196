"""Recomputing the bound of a certificate, in whole numbers and with no solver.

Charge each job for the machine time that it uses, and refund the price of all the time there is.
No schedule loses by this, as long as no price is negative. So no schedule earns more than that
refund plus, for each job on its own, the most that it can earn after its charges.
"""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator
from itertools import accumulate, pairwise

from starcut.instances.jobs.model import Job, JobsCertificate, JobsInstance
from starcut.instances.numbers import Rational, common_divisor, exact_sum, readable, simplest
from starcut.verify.verdict import Verdict

_Piece = tuple[
    int, int, Rational, Rational
]  # shortest and longest length, profit at the first, rate


def check_certificate(instance: JobsInstance, certificate: JobsCertificate) -> Verdict:
    if violations := tuple(f"certificate: {fault}" for fault in _faults(certificate)):
        return Verdict(violations)
    bound = _bound(instance, certificate)
    if bound > certificate.bound:
        claimed, proven = readable(certificate.bound), readable(bound)
        return Verdict((f"certificate: it claims {claimed}, but its prices prove only {proven}",))
    return Verdict((), bound=bound)


def _faults(certificate: JobsCertificate) -> Iterator[str]:
    times, prices = certificate.times, certificate.prices
    if len(prices) != max(0, len(times) - 1):
        yield f"it has {len(prices)} prices for the stretches between {len(times)} times"
    if any(end <= start for start, end in pairwise(times)):
        yield "its times do not rise"
    if any(price < 0 for price in prices):
        yield "a price is negative"


class _Tariff:
    """Charges are whole numbers: `scale` times the true ones."""

    def __init__(self, certificate: JobsCertificate) -> None:
        self.scale = math.lcm(*{price.denominator for price in certificate.prices})
        self.times = certificate.times or (0,)
        self._prices = [*(int(price * self.scale) for price in certificate.prices), 0]
        costs = (
            p * (end - start)
            for p, (start, end) in zip(self._prices, pairwise(self.times), strict=False)
        )
        self._totals = [0, *accumulate(costs)]

    def until(self, time: int) -> int:
        k = bisect_right(self.times, time) - 1
        return 0 if k < 0 else self._totals[k] + self._prices[k] * (time - self.times[k])


def _bound(instance: JobsInstance, certificate: JobsCertificate) -> Rational:
    tariff = _Tariff(certificate)
    numbers: set[Rational] = set()
    parts = [(instance.machines * tariff.until(tariff.times[-1]), tariff.scale)]
    for job in instance.jobs:
        inner = tariff.times[
            bisect_right(tariff.times, job.release) : bisect_left(tariff.times, job.deadline)
        ]
        times = [job.release, *inner, job.deadline]
        charges = [tariff.until(time) for time in times]
        if instance.preemptive:
            times, charges = _cheapest_first(times, charges)
        pieces = list(_pieces(job))
        own = math.lcm(*(number.denominator for piece in pieces for number in piece[2:]))
        charges = [charge * own for charge in charges]
        scale = own * tariff.scale
        nets = (
            int(profit * scale) + _best_run(times, charges, first, last, int(rate * scale))
            for first, last, profit, rate in pieces
        )
        parts.append((max([0, *nets]), scale))
        numbers.update(number for piece in pieces for number in piece[2:])
    # Some optimal schedule has whole times, and so earns a multiple of this.
    divisor = common_divisor(numbers)
    return simplest(exact_sum(parts) // divisor * divisor) if divisor else 0


def _pieces(job: Job) -> Iterator[_Piece]:
    """The whole lengths at which the job earns anything and fits its window."""
    window = job.deadline - job.release
    if job.pieces is not None:
        starts = [*(piece.start for piece in job.pieces), window + 1]
        ranges = [
            (p.start, end - 1, p.profit, p.rate)
            for p, end in zip(job.pieces, starts[1:], strict=True)
        ]
    elif job.p_min == 0 and job.w_min:  # earned from one unit on, even past a p_max of 0
        longest = window if job.p_max is None else max(job.p_max, 1)
        ranges = [(1, longest, job.w_min + job.rate * (job.p_max != 0), job.rate)]
    else:
        ranges = [(job.p_min, window if job.p_max is None else job.p_max, job.w_min, job.rate)]
    for first, last, profit, rate in ranges:
        if first <= window:
            yield first, min(last, window), profit, rate if first < min(last, window) else 0


def _cheapest_first(times: list[int], charges: list[int]) -> tuple[list[int], list[int]]:
    """With preemption, a job may as well find its stretches in the order of their prices."""
    stretches = sorted(
        ((high - low) // (end - start), end - start)
        for (start, end), (low, high) in zip(pairwise(times), pairwise(charges), strict=True)
        if start < end
    )
    lengths = [0, *accumulate(length for _, length in stretches)]
    return lengths, [0, *accumulate(price * length for price, length in stretches)]


def _best_run(times: list[int], charges: list[int], first: int, last: int, rate: int) -> int:
    """The most that one run of `first` to `last` units earns beyond `first`, after its charges.

    Between the `times` all is linear. So one end of a best run is at one of them, and the other is
    too, or else the run is as short or as long as it may be.
    """
    shifted = {time + step for time in times for step in (0, first, -first, last, -last)}
    points = sorted(time for time in shifted if times[0] <= time <= times[-1])

    def surplus(time: int) -> int:
        k = bisect_left(times, time)
        if times[k] == time:
            return rate * time - charges[k]
        price = (charges[k] - charges[k - 1]) // (times[k] - times[k - 1])
        return rate * time - charges[k] + price * (times[k] - time)

    values, gains, passed = list(map(surplus, points)), [], 0
    starts: deque[int] = deque()  # possible for this end, with rising values
    for end, value in zip(points, values, strict=True):
        while passed < len(points) and points[passed] <= end - first:
            while starts and values[starts[-1]] >= values[passed]:
                starts.pop()
            starts.append(passed)
            passed += 1
        while starts and points[starts[0]] < end - last:
            starts.popleft()
        if starts:
            gains.append(value - values[starts[0]])
    return max(gains) - rate * first
