"""The runs that a budget of loss allows, laid out in time for a sweep."""

import numpy as np

from starcut.engine.compiled import Array
from starcut.exact.jobs.labels import BITS, DELAY, START, Moment
from starcut.exact.jobs.run_prices import Priced
from starcut.exact.jobs.runs import Runs
from starcut.instances.errors import NotApplicableError


def moments_of(runs: Runs, at: Priced, budget: int, is_backward: bool) -> list[Moment]:
    """Each job's loss is charged as early as it is certain.

    A job that has not started by some time `owes` the least loss of its runs from then on, or its
    surplus if that is less. That is 0 at first and its surplus at last. A delay costs the rise in
    what it owes, and a start the rest of that run's loss.
    """
    rows = np.flatnonzero(at.losses <= budget)
    table, losses, horizon = runs.table[rows], at.losses[rows], runs.horizon
    jobs, lengths = table["job"], table["end"] - table["start"]
    times = horizon - table["end"] if is_backward else table["start"]
    owes = np.repeat(at.surpluses[:, None], horizon + 1, axis=1)
    np.minimum.at(owes, (jobs, times), losses)
    owes = np.minimum.accumulate(owes[:, ::-1], axis=1)[:, ::-1]
    bits, closing = _bits(jobs, times, len(runs.jobs), horizon)
    starts = _by_time(START, times, horizon, rows, bits[jobs], lengths, losses - owes[jobs, times])
    late, when = np.nonzero(rises := np.diff(owes))
    delays = _by_time(DELAY, when, horizon, bits[late], rises[late, when])
    prices = at.prices[::-1] if is_backward else at.prices
    machines, digits = runs.scaled.machines, int(lengths.max(initial=1)).bit_length()
    if machines * digits > BITS:
        raise NotApplicableError(f"{machines:,} machines are too many for runs as long as these")
    return [
        Moment(*each, machines, digits)
        for each in zip(starts, delays, closing, prices.tolist(), strict=True)
    ]


def _bits(jobs: Array, times: Array, count: int, horizon: int) -> tuple[Array, list[int]]:
    """A bit for each job, its own from its first start to its last; and those freed each time."""
    first, last = np.full(count, horizon), np.full(count, -1)
    np.minimum.at(first, jobs, times)
    np.maximum.at(last, jobs, times)
    bits, closing, held_until = np.zeros(count, np.int64), [0] * horizon, [-1] * BITS
    for job in sorted(np.unique(jobs), key=first.__getitem__):
        place = held_until.index(min(held_until))
        if held_until[place] >= first[job]:
            raise NotApplicableError(f"over {BITS} of its jobs compete for one unit of time")
        held_until[place], bits[job] = last[job], 1 << place
        closing[last[job]] |= 1 << place
    return bits, closing


def _by_time(kind: np.dtype[np.void], times: Array, horizon: int, *fields: Array) -> list[Array]:
    """For each unit of time its records, by rising loss."""
    records = np.zeros(len(times), kind)
    for name, values in zip(kind.names or (), fields, strict=True):
        records[name] = values
    order = np.lexsort((records["loss"], times))
    return np.split(records[order], np.searchsorted(times[order], np.arange(1, horizon)))
