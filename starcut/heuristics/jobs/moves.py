"""The moves of the search, compiled: plan one or two stretches again, and accept as in annealing.

Several workers may move at once. Each touches only the jobs that it *owns*, which lie together in
time, and plans only between two of them.
"""

import math
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.heuristics.jobs.stretch import CANDIDATE, MOST_CANDIDATES, Space, new_space, plan
from starcut.heuristics.randomness import below, random_state, uniform

NOWHERE = -1  # in `before` and `after`, for a job that is left out or the end of a list
_MOST_SLOTS = 7  # in a stretch
_NEWCOMERS, _LOOKS = 5, 24  # jobs taken into a stretch, out of so many looked at
_TWO_STRETCHES, _BY_DEADLINE, _ONE_MOVED, _ONE_DROPPED = 0.35, 0.25, 0.5, 0.1  # chances
_STRETCH = np.dtype([(name, np.int64) for name in ("left", "right", "count")] + [("profit", float)])


class Schedule(NamedTuple):
    """`jobs` has those that can earn, by deadline, then the machines' first and last entries."""

    jobs: Array
    pieces: Array
    real: int  # how many are jobs
    widest: int  # window


class Mover(NamedTuple):
    """One worker's own state."""

    number: int
    random: Array
    stamp: Array  # marks the jobs in the move at hand
    stretches: Array  # the entries on both sides, the number of candidates, and the old profit
    candidates: Array  # by stretch
    space: Space


def new_mover(number: int, seed: int) -> Mover:
    stretches, candidates = np.zeros(2, _STRETCH), np.zeros((2, MOST_CANDIDATES), CANDIDATE)
    stamp = np.zeros(1, np.int32)
    return Mover(number, random_state(seed, number), stamp, stretches, candidates, new_space())


@kernel
def anneal(
    schedule: Schedule, mover: Mover, anchors: Array, temperature: float, moves: int
) -> None:
    """`anchors` are the entries that the mover owns."""
    for _ in range(moves):
        for _ in range(_LOOKS):
            anchor = anchors[below(mover.random, len(anchors))]
            if schedule.jobs[anchor].after != NOWHERE:
                _move(schedule, mover, anchor, -temperature * math.log(1 - uniform(mover.random)))
                break


@inline
def _move(schedule: Schedule, mover: Mover, anchor: int, allowance: float) -> None:
    jobs, random = schedule.jobs, mover.random
    mover.stamp[0] += 1
    if not _open_stretch(schedule, mover, 0, anchor):
        return
    other = _add_newcomers(schedule, mover, 0)
    if other != NOWHERE:
        _swap_tails(schedule, mover, other)
    is_double = (
        other != NOWHERE
        and uniform(random) < _TWO_STRETCHES
        and jobs[other].before != NOWHERE
        and _open_stretch(schedule, mover, 1, jobs[other].before)
    )
    if is_double:
        _add_newcomers(schedule, mover, 1)
        _hand_over(schedule, mover, 1, other)
        if uniform(random) < 0.5:
            _hand_over(
                schedule, mover, 0, mover.candidates[0, below(random, mover.stretches[0].count)].job
            )
    gain = 0.0
    for side in range(1 + is_double):
        stretch, candidates = mover.stretches[side], mover.candidates[side]
        start, end = jobs[stretch.left].end, jobs[stretch.right].start
        _disturb(schedule, mover, side)
        gain += plan(jobs, schedule.pieces, candidates[: stretch.count], start, end, mover.space)
        gain -= stretch.profit
        for chosen in candidates[: stretch.count if is_double and side == 0 else 0]:
            if chosen.start == chosen.end:
                _enter(schedule, mover, 1, chosen.job, False)
    if gain >= -allowance:
        _accept(jobs, mover, 1 + is_double)


@inline
def _is_free(jobs: Array, mover: Mover, index: int) -> bool:
    return bool(
        index != NOWHERE
        and jobs[index].owner == mover.number
        and jobs[index].mark != mover.stamp[0]
    )


@routine
def _open_stretch(schedule: Schedule, mover: Mover, side: int, left: int) -> bool:
    """Take in some jobs that follow `left`, up to one that stays as the stretch's other side."""
    jobs, stretch = schedule.jobs, mover.stretches[side]
    right = jobs[left].after
    if not (_is_free(jobs, mover, left) and _is_free(jobs, mover, right)):
        return False
    slots = 2 + below(mover.random, _MOST_SLOTS - 1)
    for _ in range(below(mover.random, slots)):
        if _is_free(jobs, mover, jobs[left].before):
            left = jobs[left].before
    right = jobs[left].after
    for _ in range(slots):
        if _is_free(jobs, mover, jobs[right].after):
            right = jobs[right].after
    stretch.left, stretch.right, stretch.count, stretch.profit = left, right, 0, 0
    jobs[left].mark = jobs[right].mark = mover.stamp[0]
    inside = jobs[left].after
    while inside != right:
        _enter(schedule, mover, side, inside, True)
        stretch.profit += jobs[inside].profit
        inside = jobs[inside].after
    return bool(jobs[left].end < jobs[right].start)


@routine
def _enter(schedule: Schedule, mover: Mover, side: int, index: int, keeps_place: bool) -> None:
    """Make a job a candidate. Its key, which gives the order, is a moment at which it could run."""
    jobs, stretch = schedule.jobs, mover.stretches[side]
    job = jobs[index]
    job.mark = mover.stamp[0]
    low, high = (
        max(job.release, jobs[stretch.left].end),
        min(job.deadline, jobs[stretch.right].start),
    )
    if low < high and stretch.count < MOST_CANDIDATES:
        candidate = mover.candidates[side, stretch.count]
        candidate.job, candidate.key = index, low + (high - low) * uniform(mover.random)
        if keeps_place:
            candidate.key = (job.start + job.end) / 2
        stretch.count += 1


@routine
def _add_newcomers(schedule: Schedule, mover: Mover, side: int) -> int:
    """Add left-out jobs that pay well at the price of time here. Returns one that runs nearby."""
    jobs, stretch, other = schedule.jobs, mover.stretches[side], NOWHERE
    start, end = jobs[stretch.left].end, jobs[stretch.right].start
    low, high = _due_after(schedule, start), _due_after(schedule, end + schedule.widest)
    price = jobs[min(low, schedule.real - 1)].price
    for _ in range(_NEWCOMERS if low < high else 0):
        best, best_margin = NOWHERE, -np.inf
        for _ in range(_LOOKS // _NEWCOMERS):
            index = low + below(mover.random, high - low)
            if jobs[index].release >= end or not _is_free(jobs, mover, index):
                continue
            if jobs[index].after != NOWHERE:
                other = index
                continue
            for piece in schedule.pieces[jobs[index].first_piece : jobs[index].end_piece]:
                more = max(0.0, (piece.rate - price) * (min(piece.last, end - start) - piece.first))
                if piece.profit - price * piece.first + more > best_margin:
                    best, best_margin = index, piece.profit - price * piece.first + more
        if best != NOWHERE:
            _enter(schedule, mover, side, best, False)
    return other


@inline
def _due_after(schedule: Schedule, time: int) -> int:
    low, high = 0, schedule.real
    while low < high:
        middle = (low + high) // 2
        if schedule.jobs[middle].deadline > time:
            high = middle
        else:
            low = middle + 1
    return low


@inline
def _swap_tails(schedule: Schedule, mover: Mover, other: int) -> None:
    """Where two machines change jobs at once, they may as well go on with each other's."""
    jobs = schedule.jobs
    one = jobs[mover.stretches[0].left].before
    if not (_is_free(jobs, mover, one) and _is_free(jobs, mover, jobs[other].after)):
        return
    for _ in range(_MOST_SLOTS):
        if jobs[other].end <= jobs[one].end or not _is_free(jobs, mover, jobs[other].before):
            break
        other = jobs[other].before
    mine, theirs = jobs[one].after, jobs[other].after
    if jobs[one].end <= jobs[theirs].start and jobs[other].end <= jobs[mine].start:
        jobs[one].after, jobs[theirs].before = theirs, one
        jobs[other].after, jobs[mine].before = mine, other


@routine
def _hand_over(schedule: Schedule, mover: Mover, side: int, index: int) -> None:
    """Make a candidate of one stretch a candidate of the other instead."""
    stretch, candidates = mover.stretches[side], mover.candidates[side]
    for place in range(stretch.count):
        if candidates[place].job == index:
            stretch.count -= 1
            candidates[place] = candidates[stretch.count]
            _enter(schedule, mover, 1 - side, index, False)
            return


@inline
def _disturb(schedule: Schedule, mover: Mover, side: int) -> None:
    stretch, candidates, random = mover.stretches[side], mover.candidates[side], mover.random
    jobs, chance = schedule.jobs, uniform(mover.random)
    if chance < _BY_DEADLINE:
        for candidate in candidates[: stretch.count]:
            job = jobs[candidate.job]
            candidate.key = max(job.release, jobs[stretch.left].end) + min(
                job.deadline, jobs[stretch.right].start
            )
            candidate.key += uniform(random)
    elif stretch.count and chance < _BY_DEADLINE + _ONE_MOVED + _ONE_DROPPED:
        place = below(random, stretch.count)
        index = candidates[place].job
        stretch.count -= 1
        candidates[place] = candidates[stretch.count]
        if chance < _BY_DEADLINE + _ONE_MOVED:
            _enter(schedule, mover, side, index, False)


@inline
def _accept(jobs: Array, mover: Mover, sides: int) -> None:
    for stretch in mover.stretches[:sides]:
        inside = jobs[stretch.left].after
        while inside != stretch.right:
            job = jobs[inside]
            inside, job.before, job.after = job.after, NOWHERE, NOWHERE
    for side in range(sides):
        stretch = mover.stretches[side]
        last = stretch.left
        for chosen in mover.candidates[side, : stretch.count]:
            if chosen.start < chosen.end:
                job = jobs[chosen.job]
                job.start, job.end, job.profit = chosen.start, chosen.end, chosen.profit
                job.before, jobs[last].after, last = last, chosen.job, chosen.job
        jobs[last].after, jobs[stretch.right].before = stretch.right, last
