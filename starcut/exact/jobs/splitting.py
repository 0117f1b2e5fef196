"""Branch and bound on splitting jobs (I.9.2): linear profits, one machine, no preemption.

Each branch gives a job one free stretch or none, which often breaks the rest into independent
blocks. Algorithm 12 gives the bounds.
"""

from collections.abc import Generator

from starcut.engine.run import Run
from starcut.exact.jobs.blocks import Block, settle, worth
from starcut.exact.jobs.linear import by_priority
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.slots import Slot
from starcut.instances.errors import InternalError
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio

_Answer = tuple[int, list[Slot]] | None
_Visit = Generator[tuple[Block, int], _Answer, _Answer]
_REMEMBERED_JOB_BYTES = 200
_SECONDS_A_JOB = 5e-6  # at each node


def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    search = _Search({job.index: job.rate for job in scaled.jobs}, run)
    jobs = by_priority(job for job in scaled.jobs if job.rate and job.window)
    slots, blocks = settle(jobs, (), search.rates)
    blocks.sort(key=lambda block: len(block.jobs), reverse=True)
    try:
        while blocks:
            slots += search.best_slots(blocks[-1])
            blocks.pop()
    finally:
        rough = [slot for block in blocks for slot in _longest_slots(block)]
        run.offer(*scaled.solution(slots + rough))
        bound = worth(slots, search.rates) + sum(block.bound for block in blocks)
        run.prove(ratio(bound, scaled.scale))


def _longest_slots(block: Block) -> list[Slot]:
    """A schedule for a block that there was no time to solve."""
    return list({s[0]: s for s in sorted(block.slots, key=lambda s: s[2] - s[1])}.values())


class _Search:
    def __init__(self, rates: dict[int, int], run: Run) -> None:
        self.rates, self._run = rates, run
        # A block's optimum and its slots; or, without slots, a profit that it cannot beat.
        self._known: dict[object, tuple[int, list[Slot] | None]] = {}
        self._remembered = 0

    def best_slots(self, block: Block) -> list[Slot]:
        """Keeps its own stack, because the search can go as deep as there are jobs."""
        self._forget()
        visits = [self._visit(block, -1)]
        answer: _Answer = None
        while visits:
            try:
                visits.append(self._visit(*visits[-1].send(answer)))
                answer = None
            except StopIteration as done:
                visits.pop()
                answer = done.value
        if answer is None:
            raise InternalError("the branch and bound lost every schedule of a block")
        return answer[1]

    def _visit(self, block: Block, floor: int) -> _Visit:
        """The block's optimum if it is above `floor`. Yields what it needs to know of others."""
        key = block.jobs, block.taken
        limit, slots = self._known.get(key, (block.bound, None))
        if limit <= floor:
            return None
        if slots is not None:
            return limit, slots
        others = [job for job in block.jobs if job.index != block.pivot]
        for choice in block.choices:
            self._run.check()
            self._run.take_iterations(1)
            self._run.effort += _SECONDS_A_JOB * (len(block.jobs) + len(block.taken))
            chosen = [] if choice is None else [choice]
            settled, parts = settle(others, [*block.taken, *(s[1:] for s in chosen)], self.rates)
            settled += chosen
            profit = worth(settled, self.rates) + sum(part.bound for part in parts)
            for part in parts:
                profit -= part.bound
                if (answer := (yield part, floor - profit)) is None:
                    break
                profit += answer[0]
                settled += answer[1]
            else:
                if profit > floor:
                    floor, slots = profit, settled
        self._remembered += _REMEMBERED_JOB_BYTES * (len(block.jobs) + len(block.taken))
        if self._remembered > self._run.budget.memory:
            self._forget()
        self._known[key] = floor, slots
        return None if slots is None else (floor, slots)

    def _forget(self) -> None:
        self._known.clear()
        self._remembered = 0
