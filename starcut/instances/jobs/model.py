"""Jobs whose profit depends on the time given to them (thesis I.1), and their schedules."""

from itertools import pairwise
from typing import ClassVar

from msgspec.structs import force_setattr

from starcut.instances import limits
from starcut.instances.errors import InputError
from starcut.instances.numbers import Rational, rational, settle_rational, settle_whole
from starcut.instances.record import Record, settle_truth, settle_tuple


class Piece(Record, frozen=True):
    """Running for `start` earns `profit`, and each unit more `rate`, until the next piece."""

    start: int
    profit: Rational
    rate: Rational

    def __post_init__(self) -> None:
        settle_whole(self, "start", 0, limits.TIME)
        settle_rational(self, "profit", 0, limits.PROFIT)
        settle_rational(self, "rate", 0, limits.PROFIT)


class Job(Record, frozen=True, kw_only=True):
    """A job, which may run between its `release` and its `deadline`.

    It earns nothing below a length of `p_min`, `w_min` there, and `rate` for each unit more up to
    `p_max` (None: no limit). A job with `pieces` follows those instead, and earns nothing before
    the first. No time earns nothing: a `w_min` at `p_min` 0 is earned from one whole unit of time
    on. `name` is for messages and pictures.
    """

    release: int = 0
    deadline: int
    p_min: int = 0
    p_max: int | None = None
    w_min: Rational = 0
    rate: Rational = 0
    pieces: tuple[Piece, ...] | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        settle_whole(self, "release", 0, limits.TIME)
        settle_whole(self, "deadline", self.release, limits.TIME)
        settle_whole(self, "p_min", 0, limits.TIME)
        if self.p_max is not None:
            settle_whole(self, "p_max", self.p_min, limits.TIME)
        settle_rational(self, "w_min", 0, limits.PROFIT)
        settle_rational(self, "rate", 0, limits.PROFIT)
        if self.pieces is not None:
            settle_tuple(self, "pieces", Piece)
            self._check_pieces(self.pieces)

    def _check_pieces(self, pieces: tuple[Piece, ...]) -> None:
        if self.p_min or self.w_min or self.rate or self.p_max is not None:
            raise InputError("pieces: give either these or p_min, p_max, w_min and rate")
        if pieces and pieces[0].start == 0 and pieces[0].profit:
            raise InputError("pieces[0]: no time earns nothing, so a piece at 0 has profit 0")
        for index, (before, piece) in enumerate(pairwise(pieces), 1):
            if piece.start <= before.start:
                raise InputError(f"pieces[{index}]: starts must rise")
            if piece.profit < before.profit + before.rate * (piece.start - before.start):
                raise InputError(f"pieces[{index}]: profit falls here; it must never fall")


class JobsInstance(Record, frozen=True, kw_only=True):
    """Share so many identical `machines` among the `jobs`, for the greatest total profit.

    If `preemptive`, a job may be interrupted and go on later, on any machine.
    """

    problem: ClassVar[str] = "jobs"
    maximise: ClassVar[bool] = True

    machines: int = 1
    preemptive: bool = False
    jobs: tuple[Job, ...]

    def __post_init__(self) -> None:
        settle_truth(self, "preemptive")
        settle_whole(self, "machines", 1, limits.MACHINES)
        settle_tuple(self, "jobs", Job, limits.JOBS)

    def label(self, job: int) -> str:
        name = self.jobs[job].name
        return f"job {job}" if name is None else f"job {job} ({name})"


class Assignment(Record, frozen=True):
    """The job with index `job` runs on `machine` from `start` to `end`. Indices count from 0."""

    job: int
    machine: int
    start: Rational
    end: Rational

    def __post_init__(self) -> None:
        settle_whole(self, "job", -limits.TIME, limits.TIME)
        settle_whole(self, "machine", -limits.TIME, limits.TIME)
        settle_rational(self, "start", -limits.TIME, limits.TIME)
        settle_rational(self, "end", -limits.TIME, limits.TIME)


class JobsSolution(Record, frozen=True):
    """A schedule. A job has no `assignments` if it is left out, and several if it is preempted.

    A stored one may have the `names` of their jobs, by which those are found in a changed instance.
    """

    problem: ClassVar[str] = "jobs"

    assignments: tuple[Assignment, ...]
    names: tuple[str | None, ...] | None = None

    def __post_init__(self) -> None:
        settle_tuple(self, "assignments", Assignment)
        if self.names is not None:
            settle_tuple(self, "names", object)
            if len(self.names) != len(self.assignments):
                raise InputError("names must have one entry for each assignment")


class JobsCertificate(Record, frozen=True):
    """Prices of machine time, from which anyone can recompute that no schedule exceeds `bound`.

    A unit of time between `times[k]` and `times[k + 1]` costs `prices[k]`. Other time is free.
    """

    problem: ClassVar[str] = "jobs"

    bound: Rational
    times: tuple[int, ...]
    prices: tuple[Rational, ...]

    def __post_init__(self) -> None:
        settle_rational(self, "bound", -(limits.PROFIT**2) * 10, limits.PROFIT**2 * 10)
        settle_tuple(self, "times", int)
        force_setattr(self, "prices", tuple(rational(price) for price in self.prices))
