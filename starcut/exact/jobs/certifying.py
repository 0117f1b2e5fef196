"""From prices of time to a certificate: what each job can earn at them, by its true profit."""

import math
from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple

from starcut.engine.run import Run
from starcut.exact.jobs.envelopes import FINE
from starcut.exact.jobs.relaxations import Relaxed
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.instances.jobs.model import JobsCertificate, JobsInstance
from starcut.instances.numbers import ratio

_MOST_OVERLAPS = 600_000  # of a window and a stretch, which is what checking costs
_OVERLAPS_A_JOB = 4  # more than that


def certificate_of(
    instance: JobsInstance, scaled: Scaled, relaxed: Relaxed, run: Run
) -> JobsCertificate:
    jobs = scaled.useful()
    times, prices = _affordable(relaxed.times, relaxed.prices, jobs)
    costs = (
        price * (end - start) for price, (start, end) in zip(prices, pairwise(times), strict=True)
    )
    tariff = _Tariff(times, [*prices, 0], [0, *accumulate(costs)])
    best = _best_with_preemption if instance.preemptive else _best_in_one_run
    total = instance.machines * tariff.totals[-1]
    for turn, job in enumerate(jobs):
        if turn % 500 == 0:
            run.check()
        total += best(job, tariff)
    return at_prices(scaled, total, times, prices)


def at_prices(scaled: Scaled, total: int, times: list[int], prices: list[int]) -> JobsCertificate:
    """The certificate of prices that prove `total`, all on the envelopes' scale."""
    if scaled.is_exact:  # a schedule with whole times earns a multiple of this
        pieces = (piece for job in scaled.jobs for piece in job.pieces)
        divisor = FINE * math.gcd(*{math.gcd(w, rate * (a < b)) for a, b, w, rate in pieces})
        total = total - total % divisor if divisor else 0
    bound = ratio(total, FINE * scaled.scale)
    exact = tuple(ratio(price, FINE * scaled.scale) for price in prices)
    return JobsCertificate(bound, tuple(times), exact)


class _Tariff(NamedTuple):
    times: list[int]
    prices: list[int]  # from each time on
    totals: list[int]  # up to each time

    def edges_in(self, job: ScaledJob) -> list[int]:
        inner = slice(bisect_right(self.times, job.release), bisect_left(self.times, job.deadline))
        return [job.release, *self.times[inner], job.deadline]

    def until(self, time: int) -> int:
        k = bisect_right(self.times, time) - 1
        return self.totals[k] + self.prices[k] * (time - self.times[k]) if k >= 0 else 0


def _affordable(
    times: list[int], prices: list[int], jobs: list[ScaledJob]
) -> tuple[list[int], list[int]]:
    """Merge neighbours of one price, and then the most alike, until checking is quick."""
    most, jump = _MOST_OVERLAPS + _OVERLAPS_A_JOB * len(jobs), 0
    while True:
        kept = [
            k
            for k in range(len(times))
            if k in (0, len(prices)) or abs(prices[k] - prices[k - 1]) > jump
        ]
        prices = [
            sum(prices[k] * (times[k + 1] - times[k]) for k in range(a, b)) // (times[b] - times[a])
            for a, b in pairwise(kept)
        ]
        times = [times[k] for k in kept]
        if (
            sum(bisect_left(times, j.deadline) - bisect_right(times, j.release) for j in jobs)
            <= most
        ):
            return times, prices
        jumps = sorted(abs(one - other) for one, other in pairwise(prices))
        jump = jumps[len(jumps) // 3]


def _best_with_preemption(job: ScaledJob, tariff: _Tariff) -> int:
    """Buy the cheapest time first. The best length is where a price or a piece changes."""
    edges = tariff.edges_in(job)
    stretches = sorted((tariff.until(a + 1) - tariff.until(a), b - a) for a, b in pairwise(edges))
    corners = sorted(length for piece in job.pieces for length in piece[:2])
    best = bought = cost = 0
    for price, size in stretches:
        inside = corners[bisect_right(corners, bought) : bisect_left(corners, bought + size)]
        for length in (*inside, bought + size):
            best = max(best, job.profit(length) * FINE - cost - price * (length - bought))
        bought, cost = bought + size, cost + price * size
    return best


def _best_in_one_run(job: ScaledJob, tariff: _Tariff) -> int:
    """A best run starts or ends at an edge. Its other end is one too, or its length a corner."""
    edges, best = tariff.edges_in(job), 0
    charges = list(map(tariff.until, edges))
    pieces = [piece for piece in job.pieces if piece[2] or piece[3]]
    for length in {length for piece in pieces for length in piece[:2]}:
        costs = [
            abs(tariff.until(other) - charge)
            for edge, charge in zip(edges, charges, strict=True)
            for other in (edge - length, edge + length)
            if job.release <= other <= job.deadline
        ]
        best = max(best, job.profit(length) * FINE - min(costs))
    for first, last, profit, rate in pieces if len(edges) > 2 else ():
        values = [rate * FINE * edge - charge for edge, charge in zip(edges, charges, strict=True)]
        for edge, value in zip(edges, values, strict=True):
            if ends := values[bisect_left(edges, edge + first) : bisect_right(edges, edge + last)]:
                best = max(best, (profit - rate * first) * FINE + max(ends) - value)
    return best
