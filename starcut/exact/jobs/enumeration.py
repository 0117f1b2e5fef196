"""Ground truth by exhaustion: every set of jobs that could run, in every unit of time."""

from collections.abc import Iterator
from itertools import combinations

from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.slots import Slot
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio

_State = tuple[int, ...]  # for each job, the time that it has had, or _CLOSED
_Trail = tuple[tuple[int, ...], "_Trail"] | None
_CLOSED = -1
_STATE_BYTES = 400


def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    jobs = scaled.jobs
    states: dict[_State, tuple[int, _Trail]] = {(0,) * len(jobs): (0, None)}
    for now in range(scaled.horizon):
        following: dict[_State, tuple[int, _Trail]] = {}
        present = [job for job in jobs if job.release <= now < job.deadline]
        for state, (profit, trail) in states.items():
            run.require_memory(len(following) * (_STATE_BYTES + 16 * len(jobs)))
            # Work out the state in which nothing runs, and what each job would change in it.
            idle, changes = list(state), {}
            for job in present:
                if (had := state[job.index]) != _CLOSED:
                    is_due = job.deadline == now + 1
                    stops = is_due or (had and not instance.preemptive)
                    idle[job.index], gain = (_CLOSED, job.profit(had)) if stops else (had, 0)
                    after, more = (_CLOSED, job.profit(had + 1)) if is_due else (had + 1, 0)
                    profit, changes[job.index] = profit + gain, (after, more - gain)
            for count, running in enumerate(_subsets(list(changes), scaled.machines)):
                if count % 1000 == 0:
                    run.check()
                lengths, earned = idle.copy(), profit
                for index in running:
                    lengths[index], gain = changes[index]
                    earned += gain
                key = tuple(lengths)
                if key not in following or earned > following[key][0]:
                    following[key] = earned, (running, trail)
        states = following
    profit, trail = max(states.values(), key=lambda entry: entry[0])
    run.offer(*scaled.solution(_slots(trail, scaled.horizon)))
    run.prove(ratio(profit, scaled.scale))


def _subsets(ready: list[int], most: int) -> Iterator[tuple[int, ...]]:
    for size in range(most + 1):
        yield from combinations(ready, size)


def _slots(trail: _Trail, end: int) -> Iterator[Slot]:
    while trail is not None:
        running, trail = trail
        yield from ((index, end - 1, end) for index in running)
        end -= 1
