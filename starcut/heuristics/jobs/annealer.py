"""The schedule that the annealing works on, and its rounds on the workers."""

from collections.abc import Sequence

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.jobs.envelopes import FINE
from starcut.exact.jobs.relaxations import Relaxed
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot
from starcut.heuristics.jobs.greedy import Lines
from starcut.heuristics.jobs.moves import NOWHERE, Mover, Schedule, anneal, new_mover
from starcut.heuristics.jobs.stretch import JOB, PIECE

_SLOTS_A_WORKER = 8  # on each machine, below which fewer workers take part
_BATCH = 250  # moves between two looks at the clock


class Annealer:
    def __init__(
        self, scaled: Scaled, useful: Sequence[ScaledJob], relaxed: Relaxed, lines: Lines, run: Run
    ) -> None:
        self._run, self._random = run, np.random.default_rng(run.budget.seed)
        self._indices, real = np.array([job.index for job in useful]), len(useful)
        pieces = [
            [
                (
                    max(first, 1),
                    last,
                    (profit + rate * (not first)) / scaled.scale,
                    rate / scaled.scale,
                )
                for first, last, profit, rate in job.pieces
                if last and (profit or rate)
            ]
            for job in run.checking(useful)
        ]
        jobs = np.zeros(real + 2 * len(lines), JOB)
        jobs["before"] = jobs["after"] = NOWHERE
        jobs["release"][:real] = [job.release for job in useful]
        jobs["deadline"][:real] = [job.deadline for job in useful]
        jobs["end_piece"][:real] = np.cumsum(list(map(len, pieces)))
        jobs["first_piece"][1:real] = jobs["end_piece"][: real - 1]
        prices = np.array([0, *(price / (FINE * scaled.scale) for price in relaxed.prices), 0])
        jobs["price"] = prices[np.searchsorted(np.array(relaxed.times, np.int64), jobs["deadline"])]
        places = {job.index: place for place, job in enumerate(useful)}
        for machine, line in enumerate(lines):
            order = [
                real + machine,
                *(places[slot[0]] for slot in line),
                real + len(lines) + machine,
            ]
            jobs["after"][order[:-1]], jobs["before"][order[1:]] = order[1:], order[:-1]
            jobs["start"][order[1:]] = [*(start for _, start, _ in line), scaled.horizon]
            jobs["end"][order[1:]] = [*(end for _, _, end in line), scaled.horizon]
            jobs["profit"][order[1:-1]] = [
                scaled.jobs[i].profit(b - a) / scaled.scale for i, a, b in line
            ]
        flat = np.array([piece for own in pieces for piece in own], PIECE)
        self._schedule = Schedule(jobs, flat, real, max(job.window for job in useful))
        slots = sum(map(len, lines))
        workers = max(1, min(run.budget.workers, slots // len(lines) // _SLOTS_A_WORKER))
        self._movers = [new_mover(number, run.budget.seed) for number in range(workers)]
        self.typical_profit = self.profit / max(slots, 1)

    @property
    def profit(self) -> float:
        return float(self._running()["profit"].sum())

    def slots(self) -> list[Slot]:
        jobs = self._schedule.jobs[: self._schedule.real]
        runs = jobs["after"] != NOWHERE
        columns = self._indices[runs], jobs["start"][runs], jobs["end"][runs]
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def round(self, temperature: float, moves: int) -> None:
        """Share out the jobs by time, at new borders, and make so many moves in all."""
        jobs, real, count = self._schedule.jobs, self._schedule.real, len(self._movers)
        is_out = (jobs["after"] == NOWHERE) & (jobs["before"] == NOWHERE)
        within = self._random.uniform(jobs["release"], jobs["deadline"])
        moments = np.where(is_out, within, jobs["start"])
        shares = (np.arange(1, count) + self._random.uniform(-0.25, 0.25)) / count
        starts = np.append(self._running()["start"], 0)
        jobs["owner"] = np.searchsorted(np.quantile(starts, shares), moments)
        jobs["owner"][real : (real + len(jobs)) // 2] = jobs["mark"] = 0
        self._run.share(
            self._moves(mover, temperature, -(-moves // count)) for mover in self._movers
        )

    def _moves(self, mover: Mover, temperature: float, moves: int) -> Task:
        anchors, mover.stamp[0] = np.flatnonzero(self._schedule.jobs["owner"] == mover.number), 0
        for done in range(0, moves if len(anchors) else 0, _BATCH):
            batch = self._run.take_iterations(min(_BATCH, moves - done))
            anneal(self._schedule, mover, anchors, temperature, batch)
            yield

    def _running(self) -> Array:
        jobs = self._schedule.jobs[: self._schedule.real]
        running: Array = jobs[jobs["after"] != NOWHERE]
        return running
