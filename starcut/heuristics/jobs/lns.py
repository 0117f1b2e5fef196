"""A search for large instances: plan a stretch of one or two machines again, many times over.

Each move fixes an order for the jobs of the stretch and some that are left out, and the dynamic
program of Algorithm 1 picks the best jobs and times for that order. Moves never preempt. Where the
instance allows that, schedules also come from diving on the flow.
"""

import math

from starcut.engine.run import Run
from starcut.exact.jobs.bound import Bounding
from starcut.exact.jobs.scaled import Scaled
from starcut.heuristics.jobs.diving import Diver
from starcut.heuristics.jobs.greedy import Lines, backwards, by_deadline, by_rate
from starcut.instances.jobs.model import JobsInstance

_HOT, _COLD = 0.05, 0.005  # shares of a typical job's profit
_PATIENT = 200  # moves a job, from which a run gets all of that heat
_ROUND = 1000  # moves, or a quarter of the jobs if that is more
_LEAST_ROUNDS = 10
_BOUND_SHARE, _DIVING_SHARE = 1 / 8, 1 / 2  # of the time
_REPORTING = 2e-5  # seconds a job that building a solution takes
_REPORTS_APART = 20  # times that long
_MANY = 20_000  # jobs, from which a schedule cannot wait for the first bound
_FIRST_SCHEDULE_GRACE = 10  # seconds by which it may overrun the time limit
_FINISHING = 2  # checking and saving a solution, over building it


def solve(instance: JobsInstance, run: Run) -> None:
    search = Search(instance, run)
    search.prepare()
    while not run.is_over and search.has_work():
        search.improve()


class Search:
    """Construction offers a first schedule and a first bound, in O(n log n)."""

    def __init__(self, instance: JobsInstance, run: Run) -> None:
        self._scaled, self._run, self._is_preemptive = Scaled(instance), run, instance.preemptive
        self._profit = -1  # of the schedule to start from
        if len(instance.jobs) >= _MANY:
            run.allow_overrun(_FIRST_SCHEDULE_GRACE)
            self._consider(backwards(self._scaled))
            run.allow_overrun()
            run.check()
        self._bounding = Bounding(instance, self._scaled, run)
        self._jobs = list(self._bounding.envelopes)
        lengths = self._bounding.relaxed.lengths
        self._consider(by_deadline(self._jobs, lengths, self._scaled.machines))

    def prepare(self) -> None:
        """A tighter bound and a better start, which take longer than the first ones."""
        bounding, run = self._bounding, self._run
        bounding.tighten(run.budget.seconds * _BOUND_SHARE)
        if any(job.release for job in self._jobs):
            lengths = bounding.relaxed.lengths
            self._consider(by_rate(bounding.envelopes, lengths, self._scaled.machines, run))
        bounding.refine(run.budget.seconds * _BOUND_SHARE)

    def has_work(self) -> bool:
        return bool(self._jobs) and self._run.remaining > 3 * _REPORTING * len(self._jobs)

    def improve(self, most_moves: float = math.inf, until: float = 1) -> None:
        """Search for so many moves a job, or until so much of the budget is spent."""
        run = self._run
        if not self._jobs:
            return
        diver = Diver(self._scaled, self._jobs, run)
        if self._is_preemptive and diver.is_affordable():
            self._anneal(most_moves * len(self._jobs), until - (until - run.spent) * _DIVING_SHARE)
            diver.dive_until(until)
        else:
            self._anneal(most_moves * len(self._jobs), until)

    def _anneal(self, most_moves: float, until: float) -> None:
        from starcut.heuristics.jobs.annealer import Annealer

        run, pause = self._run, _REPORTING * len(self._jobs)
        annealer = Annealer(self._scaled, self._jobs, self._bounding.relaxed, self._lines, run)
        began, moves, done = run.spent, max(_ROUND, len(self._jobs) // 4), 0
        if run.budget.iterations is not None:
            moves = min(moves, 1 + run.budget.iterations // _LEAST_ROUNDS)
        best, slots, reported = annealer.profit, None, run.elapsed
        try:
            # Building a solution takes time too, so stop early enough for the last one.
            while not run.is_over and run.remaining > 2 * pause:
                progress = max(done / most_moves, (run.spent - began) / max(until - began, 1e-9))
                if progress >= 1:
                    break
                heat = annealer.typical_profit * _HOT * (_COLD / _HOT) ** progress
                annealer.round(heat * min(1, self._patience(done, progress)), moves)
                done += moves
                if annealer.profit > best:
                    best, slots = annealer.profit, annealer.slots()
                if slots and run.elapsed > reported + _REPORTS_APART * pause:
                    run.offer(*self._scaled.solution(slots))
                    slots, reported = None, run.elapsed
        finally:
            if slots:
                run.offer(*self._scaled.solution(slots))

    def _patience(self, done: int, progress: float) -> float:
        """A run with few moves for each job cannot make up for much heat."""
        return done / max(progress, 1e-9) / len(self._jobs) / _PATIENT

    def _consider(self, lines: Lines) -> None:
        """Start from this schedule, if it is the best so far."""
        run, jobs, slots = self._run, self._scaled.jobs, [slot for line in lines for slot in line]
        profit = sum(jobs[index].profit(end - start) for index, start, end in slots)
        if profit > self._profit:
            self._profit, self._lines, started = profit, lines, run.elapsed
            run.offer(*self._scaled.solution(slots))
            run.reserve(_FINISHING * (run.elapsed - started))
