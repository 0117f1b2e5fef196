"""Jobs with whole profits, and the way back to a solution."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter, itemgetter

from starcut.engine.run import Run
from starcut.exact.jobs.slots import ListedJob, Slot, lengths_in, on_machines
from starcut.instances.errors import NotApplicableError
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.jobs.traits import traits_of
from starcut.instances.numbers import Rational, ratio

_MOST_BITS = 2**31  # of all scaled numbers together
_MOST_BOUND_BITS = 150  # of each
_ROUNDED_SCALE = 10**30


class ScaledJob(ListedJob, frozen=True, gc=False):
    w_min: int
    general: tuple[tuple[int, int, int], ...] | None = None

    @property
    def pieces(self) -> list[tuple[int, int, int, int]]:
        """(first length, last length, profit at the first, rate), as far as the window allows."""
        pieces = self.general or (
            (0, 0, 0),
            (self.p_min, self.w_min, self.rate),
            (
                self.p_max if self.p_max < self.window else self.window + 1,
                self.profit(self.p_max),
                0,
            ),
        )
        ends = [*(start for start, _, _ in pieces[1:]), self.window + 1]
        return [
            (start, min(end - 1, self.window), profit, rate)
            for (start, profit, rate), end in zip(pieces, ends, strict=True)
            if start < end and start <= self.window
        ]

    @property
    def kinks(self) -> Sequence[int]:
        """The lengths at which the profit may jump, or its rate change."""
        return [piece[0] for piece in self.general] if self.general else (self.p_min, self.p_max)

    def profit(self, length: int) -> int:
        if self.general is not None:
            start, profit, rate = self.general[
                bisect_right(self.general, length, key=itemgetter(0)) - 1
            ]
            return profit + rate * (length - start)
        if length < self.p_min:
            return 0
        return self.w_min + self.rate * (min(length, self.p_max) - self.p_min)


class Scaled:
    """An instance with all profits multiplied by `scale`.

    If no scale of a bearable size makes them whole, a bound `may_round_up`, and is not `is_exact`.
    """

    def __init__(self, instance: JobsInstance, may_round_up: bool = False) -> None:
        traits = traits_of(instance)
        numbers = [job.w_min for job in traits.jobs] + [job.rate for job in traits.jobs]
        if traits.model == "PLP":
            numbers += (n for pieces in traits.curves for piece in pieces for n in piece[1:])
        scale = _scale_for(numbers, _MOST_BOUND_BITS * len(numbers) if may_round_up else _MOST_BITS)
        if scale is None and not may_round_up:
            raise NotApplicableError(
                "over one denominator, its profits would take more than "
                f"{_MOST_BITS >> 23} MiB; round the rates to decimals"
            )
        self.is_exact, self.scale = scale is not None, scale or _ROUNDED_SCALE
        self.horizon = horizon = traits.horizon
        self.machines = min(instance.machines, len(instance.jobs))

        def whole(number: Rational) -> int:
            top, bottom = number.as_integer_ratio()
            return -(-top * self.scale // bottom)

        self.jobs = [
            ScaledJob(
                index,
                job.release,
                job.deadline,
                job.p_min,
                max(horizon, job.p_min) if job.p_max is None else job.p_max,
                whole(job.rate),
                whole(job.w_min),
                None
                if job.pieces is None
                else tuple((s, whole(w), whole(b)) for s, w, b in traits.curves[index]),
            )
            for index, job in enumerate(traits.jobs)
        ]

    @property
    def is_short(self) -> bool:
        """Whether numbers on this scale can be written to a file and read back."""
        return self.scale.bit_length() <= _MOST_BOUND_BITS

    def by_deadline(self) -> list[ScaledJob]:
        return sorted(self.jobs, key=attrgetter("deadline"))

    def useful(self) -> list[ScaledJob]:
        """The jobs that can earn anything, by deadline."""
        return [job for job in self.by_deadline() if job.profit(job.window)]

    def solution(self, slots: Iterable[Slot]) -> tuple[Rational, JobsSolution]:
        """Jobs that earn nothing go."""
        slots = list(slots)
        profits = {i: self.jobs[i].profit(length) for i, length in lengths_in(slots).items()}
        earning = [slot for slot in slots if profits.get(slot[0])]
        return ratio(sum(profits.values()), self.scale), on_machines(earning, self.machines)

    def conclude(self, slots: Iterable[Slot], run: Run) -> None:
        run.conclude(*self.solution(slots))


def _scale_for(numbers: list[Rational], most_bits: int) -> int | None:
    scale = 1
    for denominator in {number.denominator for number in numbers}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() * len(numbers) > most_bits:
            return None
    return scale
