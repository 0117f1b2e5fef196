"""Planning one stretch of one machine again: Algorithm 1, compiled, for jobs in a given order."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine

MOST_CANDIDATES = 24
_GRID = 300  # instants, besides those that the candidates bring

JOB = np.dtype(
    [(name, np.int64) for name in ("release", "deadline", "start", "end")]
    + [
        ("profit", np.float64),
        ("price", np.float64),
    ]  # the latter of time, just before its deadline
    + [
        (name, np.int32)
        for name in ("first_piece", "end_piece", "before", "after", "owner", "mark")
    ]
)
"""A job and where it runs. Those of a machine form a list, between two entries that are no jobs."""

PIECE = np.dtype([("first", np.int64), ("last", np.int64), ("profit", float), ("rate", float)])
CANDIDATE = np.dtype(
    [("job", np.int64), ("key", float), ("start", np.int64), ("end", np.int64), ("profit", float)]
)


class Space(NamedTuple):
    instants: Array
    best: Array  # by the number of candidates considered, and the instant by which they end
    starts: Array  # likewise, the instant at which the last of them starts, or -1
    queue: Array
    values: Array


def new_space() -> Space:
    most = _GRID + 4 * MOST_CANDIDATES + 2
    return Space(
        np.zeros(most, np.int64),
        np.zeros((MOST_CANDIDATES + 1, most)),
        np.zeros((MOST_CANDIDATES + 1, most), np.int32),
        np.zeros(most, np.int64),
        np.zeros(most),
    )


@routine
def plan(
    jobs: Array, pieces: Array, candidates: Array, start: int, end: int, space: Space
) -> float:
    """Sort the candidates by key, and give them the best times. One left out ends at its start."""
    for place in range(1, len(candidates)):
        job, key = candidates[place].job, candidates[place].key
        while place and candidates[place - 1].key > key:
            candidates[place] = candidates[place - 1]
            place -= 1
        candidates[place].job, candidates[place].key = job, key
    count = _list_instants(jobs, candidates, start, end, space.instants)
    space.best[0, :count] = 0
    for place in range(len(candidates)):
        _add_job(jobs, pieces, candidates[place].job, place, count, space)
    now = count - 1
    for place in range(len(candidates) - 1, -1, -1):
        chosen, after = candidates[place], space.best[place + 1]
        chosen.start = chosen.end = 0
        if after[now] > space.best[place, now]:
            while after[now - 1] == after[now]:
                now -= 1
            first = space.starts[place + 1, now]
            chosen.start, chosen.end = space.instants[first], space.instants[now]
            chosen.profit = after[now] - space.best[place, first]
            now = first
    return float(space.best[len(candidates), count - 1])


@inline
def _list_instants(jobs: Array, candidates: Array, start: int, end: int, instants: Array) -> int:
    """Every instant of a short stretch. Of a long one, a grid and the candidates' own times."""
    step, count = 1 + (end - start) // _GRID, 0
    for time in range(start, end, step):
        instants[count] = time
        count += 1
    instants[count] = end
    count += 1
    for candidate in candidates[: len(candidates) if step > 1 else 0]:
        job = jobs[candidate.job]
        for time in (job.release, job.deadline, job.start, job.end):
            if start < time < end:
                place = count
                while instants[place - 1] > time:
                    instants[place] = instants[place - 1]
                    place -= 1
                instants[place] = time
                count += 1
    return count


@inline
def _add_job(jobs: Array, pieces: Array, index: int, place: int, count: int, space: Space) -> None:
    """Within one piece of the profit, the best start is a maximum over a sliding range."""
    job, instants, queue, values = jobs[index], space.instants, space.queue, space.values
    before, after, starts = space.best[place], space.best[place + 1], space.starts[place + 1]
    for now in range(count):
        after[now] = before[now]
    low = 0
    while low < count and instants[low] < job.release:
        low += 1
    for piece in pieces[job.first_piece : job.end_piece]:
        head, tail, entered = 0, 0, low
        for now in range(low + 1, count):
            time = instants[now]
            if time > job.deadline:
                break
            while instants[entered] <= time - piece.first:
                value = before[entered] - piece.rate * (instants[entered] - instants[0])
                while tail > head and values[tail - 1] <= value:
                    tail -= 1
                queue[tail], values[tail] = entered, value
                tail += 1
                entered += 1
            while head < tail and instants[queue[head]] < time - piece.last:
                head += 1
            if head < tail:
                length = time - instants[queue[head]]
                total = before[queue[head]] + piece.profit + piece.rate * (length - piece.first)
                if total > after[now]:
                    after[now], starts[now] = total, queue[head]
    for now in range(low + 1, count):
        after[now] = max(after[now], after[now - 1])
