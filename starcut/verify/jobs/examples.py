"""Jobs instances for the fuzzer, of any size and with profits of any magnitude."""

from fractions import Fraction
from itertools import pairwise
from random import Random
from typing import Any

from starcut.instances.jobs.model import Job, JobsInstance, Piece
from starcut.instances.jobs.reductions import REDUCTIONS, generate_hard
from starcut.instances.jobs.traits import MODELS, is_within
from starcut.instances.record import replace
from starcut.verify.fuzz.answer import Truth
from starcut.verify.fuzz.domain import Options
from starcut.verify.fuzz.profits import Profits
from starcut.verify.fuzz.records import scaled
from starcut.verify.fuzz.ties import pooled, repeated

_TWIN_CHANCE = 0.06
_ODD_CHANCE = 0.08  # of a zero, or of no limit, where the model allows more
# In the other two, the threshold is only a lower limit on the optimum.
_EXACT_REDUCTIONS = tuple(name for name in REDUCTIONS if name not in ("I.4.1-3", "I.4.1-4"))
_MOST_REDUCED = 1000  # jobs


class JobMaker:
    """Draws what the jobs of one instance have in common, and then the jobs."""

    def __init__(self, rng: Random, options: Options, most: int, profits: int = 0) -> None:
        self._rng, self._most, self._equal = rng, most, frozenset(options.get("equal", ()))
        self._model = self._choose_model(options.get("model", "PLP"))
        self.machines = options.get("machines", rng.choice((1, 1, 1, 2, 2, 2, 3, 3, 4, 6, 9)))
        self.preemptive = options.get("preemptive", rng.random() < 0.4)
        self._has_releases = options.get("releases", rng.random() < 0.5)
        self._length = min(rng.choice((2, 3, 4, 6, 6, 10, 16)), most // 4)
        self._largest = min(rng.choice((3, 9, 20, 20, 50)), most // 4)
        if profits and rng.random() < 0.5:
            self._largest = 3  # so that many come close
        self._profit = Profits(rng, self._largest, profits)
        self.load = rng.choice((0.8, 1.3, 2, 2, 3, 5))  # time wanted, over the time there is
        self.leeway = 2 * self._length  # the most by which a job may be lengthened
        self._deadline_step = rng.choice((1, 1, 1, 2, 5))
        self._follows_length = rng.random() < 0.25  # the hard kind of knapsack
        self._common = {name: v for name, v in self._values().items() if name in self._equal}

    def instance(self, jobs: list[Job]) -> JobsInstance:
        return JobsInstance(machines=self.machines, preemptive=self.preemptive, jobs=tuple(jobs))

    def jobs(self, count: int) -> list[Job]:
        wanted = count * self._length / self.machines / self.load
        horizon = min(self._most, max(self._length, round(wanted)))
        jobs: list[Job] = []
        for _ in range(count):
            is_twin = jobs and self._rng.random() < _TWIN_CHANCE
            jobs.append(self._rng.choice(jobs) if is_twin else self._job(horizon))
        return jobs

    def _choose_model(self, widest: str) -> str:
        if widest == "concave":
            return "LBP" if self._equal - {"deadline"} else self._rng.choice(("concave", "LBP"))
        models = [model for model in MODELS if is_within(model, widest)]
        if self._equal - {"deadline", "rate"}:
            bounded = "w_max" in self._equal
            models = [m for m in models if m != "PLP" and ("B" in m or not bounded)] or models
        return self._rng.choice([*models, *models[-2:] * 3, *models[-1:] * 6])

    def _values(self) -> dict[str, Any]:
        rng, length, largest = self._rng, self._length, self._largest
        p_min = rng.randint(1, length)
        small = -(-p_min * largest // length) if self._follows_length else rng.randint(1, largest)
        return {
            "p_min": p_min,
            "p_max": rng.randint(1, self.leeway),
            "w_min": self._profit(small),
            "w_max": self._profit(largest) + self._profit(1),
            "rate": self._profit(rng.randint(1, rng.choice((largest, 1 + largest // length)))),
        }

    def _job(self, horizon: int) -> Job:
        rng, model, equal = self._rng, self._model, self._equal
        deadline = rng.choice((rng.randint(1, horizon), rng.randint(1 + horizon // 2, horizon + 1)))
        deadline = min(horizon, deadline + -deadline % self._deadline_step)
        deadline = horizon if "deadline" in equal else deadline
        width = rng.randint(0, horizon if "deadline" in equal else 5 * self._length)
        release = max(0, deadline - width) if self._has_releases else 0
        values = self._values() | self._common
        if model in ("PLP", "concave"):
            return Job(release=release, deadline=deadline, pieces=self._pieces())
        for name in ("w_min", "rate", "p_min"):
            if not equal & {name, "w_min"} and rng.random() < _ODD_CHANCE:
                values[name] = 0
        p_min, w_min = values["p_min"] * ("ST" in model), values["w_min"] * ("IP" in model)
        p_max, rate = None, values["rate"]
        if "B" in model and "p_max" in equal:
            p_max = values["p_max"] + self._common.get("p_min", 1)
            p_min = min(p_min, p_max - 1)
        elif "B" in model and ("w_max" in equal or rng.random() > _ODD_CHANCE):
            p_max = p_min + values["p_max"] - (bool(p_min or w_min) and "w_max" not in equal)
        if "w_max" in equal and p_max is not None:
            rate = Fraction(max(0, values["w_max"] - w_min), p_max - p_min)
        return Job(
            release=release, deadline=deadline, p_min=p_min, p_max=p_max, w_min=w_min, rate=rate
        )

    def _pieces(self) -> tuple[Piece, ...]:
        rng, is_concave = self._rng, self._model == "concave"
        rates = [
            rng.choice((0, *[(self._values() | self._common)["rate"]] * 2))
            for _ in range(rng.choice((1, 2, 2, 3, 3, 4, 6)))
        ]
        pieces = [Piece(0, 0, max(rates) if is_concave else rates[0])]
        for _, rate in pairwise(sorted(rates, reverse=True) if is_concave else rates):
            last, length = pieces[-1], rng.randint(1, 1 + self._length // 2)
            jump = 0 if is_concave else rng.choice((0, self._values()["w_min"]))
            pieces.append(Piece(last.start + length, last.profit + last.rate * length + jump, rate))
        return tuple(pieces)


def with_ties(rng: Random, options: Options, size: int, most: int) -> JobsInstance:
    """Short times and small profits, so that sums tie too, and fewer machines than jobs."""
    machines = min(rng.choice((1, 1, 2, 2, 2, 2, 3, 4)), max(1, size - 2))
    maker = JobMaker(rng, {"machines": machines, **options}, min(most, rng.choice((16, 16, 24))))
    # With little leeway no job takes all the time, so which ones are chosen, and where, matters.
    maker.load, maker.leeway = rng.choice((1.3, 1.6, 2, 3)), rng.choice((1, 2, 3, 4, maker.leeway))
    spare = maker.jobs(size) + maker.jobs(size)
    spare.sort(key=lambda job: job.release + max(1, job.p_min) > job.deadline)
    jobs = pooled(rng, spare[:size])  # those that fit, since copies of the others show nothing
    horizon = max(job.deadline for job in jobs)

    def mirrored(job: Job) -> Any:
        return replace(job, release=horizon - job.deadline, deadline=horizon - job.release)

    def as_dense(job: Job) -> Any:
        return scaled(job, ("p_min", "p_max", "w_min", "start", "profit"), 2)

    images = [mirrored] * any(job.release for job in jobs)
    return maker.instance([*repeated(rng, jobs, (), as_dense, *images)])


def blocks_in_a_row(rng: Random, options: Options, size: int, most: int) -> JobsInstance:
    """Small instances side by side in time, with their jobs shuffled together."""
    maker = JobMaker(rng, {**options, "releases": True}, most)
    jobs: list[Job] = []
    while len(jobs) < size:
        start = max((job.deadline for job in jobs), default=0)
        jobs += (
            replace(job, release=job.release + start, deadline=job.deadline + start)
            for job in maker.jobs(min(rng.randint(4, 9), size - len(jobs)))
        )
    rng.shuffle(jobs)
    return maker.instance(jobs)


def from_a_reduction(rng: Random, options: Options, size: int) -> tuple[JobsInstance, Truth]:
    """A yes-instance whose threshold is its optimum."""
    machines = max(2, options.get("machines", rng.randint(2, 5)))
    name, seed = rng.choice(_EXACT_REDUCTIONS), rng.randrange(2**32)
    made = generate_hard(name, min(size, _MOST_REDUCED), machines=machines, seed=seed)
    return made.instance, Truth(made.threshold, is_proven=True)
