"""The dynamic program over completion times, which Algorithms 1 and 2 share.

Jobs come in order of deadline, and a table holds the best profit for each tuple of machine ends.
Within one piece of a profit function the best start is a maximum over a range, so a job costs
O(K log d) for each entry where the printed form spends O(d).
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starcut.engine.run import Run
from starcut.exact.jobs.scaled import ScaledJob
from starcut.exact.jobs.slots import Slot

Table = NDArray[Any]


def number_type(jobs: Sequence[ScaledJob], horizon: int) -> Any:
    """64-bit integers where they are sure to do, and Python's own otherwise."""
    steepest = max((piece[-1] for job in jobs for piece in job.pieces), default=0)
    largest = sum(job.profit(job.window) for job in jobs) + 2 * steepest * (horizon + 1)
    return np.int64 if largest < 2**62 else object


def best_slots(jobs: Sequence[ScaledJob], instants: Table, machines: int, run: Run) -> list[Slot]:
    """The best schedule in which jobs keep their order, and start and end at `instants`."""
    if not jobs:
        return []
    times = instants.astype(number_type(jobs, int(instants[-1])))
    tables = [np.zeros((1,) * machines, times.dtype)]
    for job in jobs:
        run.check()
        side = max(len(tables[-1]), int(np.searchsorted(instants, job.deadline, "right")))
        before = _grown(tables[-1], side)
        # Machines are alike, so the job's worth on one of them tells its worth on all.
        on_last = _with_job(before, instants[:side], times[:side], job)
        table = before
        for machine in range(machines):
            table = np.maximum(table, np.swapaxes(on_last, machine, -1))
        tables.append(table)
    return _trace(jobs, tables, instants.tolist())


def _grown(table: Table, side: int) -> Table:
    return table if side == len(table) else np.pad(table, (0, side - len(table)), mode="edge")


def _with_job(table: Table, instants: Table, times: Table, job: ScaledJob) -> Table:
    """The best profits if the job is last on the last machine, and ends by each instant."""
    result = np.zeros_like(table)
    earliest = np.searchsorted(instants, job.release)
    for first, last, profit, rate in job.pieces:
        low = np.maximum(earliest, np.searchsorted(instants, instants - last))
        high = np.searchsorted(instants, instants - first, "right")
        ends = np.flatnonzero((low < high) & (instants <= job.deadline))
        if len(ends) and (profit or rate):
            best = _range_maxima(table - rate * times, low[ends], high[ends])
            result[..., ends] = np.maximum(
                result[..., ends], best + rate * (times[ends] - first) + profit
            )
    accumulated: Table = np.maximum.accumulate(result, axis=-1)
    return accumulated


def _range_maxima(values: Table, low: Table, high: Table) -> Table:
    """The maximum of each values[..., low:high], by doubling."""
    result = np.zeros((*values.shape[:-1], len(low)), values.dtype)
    lengths, width = high - low, 1
    while True:
        now = np.flatnonzero((width <= lengths) & (lengths < 2 * width))
        result[..., now] = np.maximum(values[..., low[now]], values[..., high[now] - width])
        if 2 * width > lengths.max():
            return result
        values = np.maximum(values[..., :-width], values[..., width:])
        width *= 2


def _trace(jobs: Sequence[ScaledJob], tables: list[Table], instants: list[int]) -> list[Slot]:
    slots = []
    state = (len(tables[-1]) - 1,) * tables[-1].ndim
    for job, before, table in reversed(list(zip(jobs, tables, tables[1:], strict=False))):
        state = tuple(min(end, len(table) - 1) for end in state)
        value, before = table[state], _grown(before, len(table))
        if before[state] == value:
            continue
        due = bisect_right(instants, job.deadline) - 1
        machine, start, end = next(
            (machine, start, end)
            for machine in range(len(state))
            for end in [min(state[machine], due)]
            for start in range(end - 1, bisect_left(instants, job.release) - 1, -1)
            if before[(*state[:machine], start, *state[machine + 1 :])]
            == value - job.profit(instants[end] - instants[start])
        )
        slots.append((job.index, instants[start], instants[end]))
        state = (*state[:machine], start, *state[machine + 1 :])
    return slots
