"""Branch and bound on splitting jobs (I.9.2): linear profits, one machine, no preemption.

The job with the highest rate takes the whole of one free stretch of its window, or nothing. It can
only be worth leaving out if that stretch would split another job. Algorithm 12 gives the bound.
"""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from msgspec.structs import replace

from starcut.exact.jobs.linear import by_priority, first_at_each_instant
from starcut.exact.jobs.scaled import Scaled, ScaledJob, Slot
from starcut.exact.run import Run
from starcut.instances.jobs.model import JobsInstance


def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    blocks = _independent_blocks(scaled.useful())
    scaled.conclude(
        [slot for block in blocks for slot in _best_slots(by_priority(block), run)], run
    )


def _independent_blocks(jobs: Sequence[ScaledJob]) -> list[list[ScaledJob]]:
    blocks: list[list[ScaledJob]] = []
    reach = -1
    for job in sorted(jobs, key=attrgetter("release")):
        if job.release >= reach:
            blocks.append([])
        blocks[-1].append(job)
        reach = max(reach, job.deadline)
    return blocks


def _best_slots(jobs: list[ScaledJob], run: Run) -> list[Slot]:
    rates = {job.index: job.rate for job in jobs}
    best, best_slots = 0, []
    # A node has decided jobs[:position]; those that run have their slot for a window.
    nodes: list[tuple[int, list[ScaledJob]]] = [(0, [])]
    while nodes:
        run.check()
        position, fixed = nodes.pop()
        slots = first_at_each_instant(fixed + jobs[position:])
        bound = sum(rates[index] * (end - start) for index, start, end in slots)
        if bound <= best:
            continue
        if len({index for index, _, _ in slots}) == len(slots):
            best, best_slots = bound, slots
        else:
            nodes += _children(jobs, position, fixed, slots)
    return best_slots


def _children(
    jobs: list[ScaledJob], position: int, fixed: list[ScaledJob], slots: list[Slot]
) -> Iterator[tuple[int, list[ScaledJob]]]:
    """Fix the jobs that leave no choice, and branch on the first that does. Best comes last."""
    stretches: dict[int, list[ScaledJob]] = {}
    by_index = {job.index: job for job in jobs}
    for index, start, end in slots:
        stretches.setdefault(index, []).append(
            replace(by_index[index], release=start, deadline=end)
        )
    for rank in range(position, len(jobs)):
        own, later = stretches.get(jobs[rank].index, []), jobs[rank + 1 :]
        splits = [
            any(k.release < s.release and s.deadline < k.deadline for k in later) for s in own
        ]
        if len(own) > 1 or any(splits):
            if all(splits):
                yield rank + 1, fixed
            for stretch in sorted(own, key=attrgetter("window")):
                yield rank + 1, [*fixed, stretch]
            return
        fixed = fixed + own
