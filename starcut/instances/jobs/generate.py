"""Random jobs instances of each class."""

import random
from collections.abc import Collection
from fractions import Fraction
from typing import Any

from starcut.instances import limits
from starcut.instances.errors import InputError, quoted
from starcut.instances.jobs.model import Job, JobsInstance, Piece
from starcut.instances.jobs.traits import MODELS, PARAMETERS
from starcut.instances.numbers import Rational
from starcut.instances.seeds import seeded

_OVERLOAD = 2  # jobs ask for about so many times the machine time that there is


def generate(
    jobs: int = 50,
    model: str = "LBPSTIP",
    *,
    machines: int = 1,
    horizon: int | None = None,
    releases: bool = False,
    preemptive: bool = False,
    equal: Collection[str] = (),
    seed: int = 0,
) -> JobsInstance:
    """A random instance of so many `jobs`, with the profit `model` (LP to LBPSTIP, or PLP).

    `horizon` is the last deadline; by default the jobs ask for about twice the time that the
    `machines` have. `releases` gives them release dates, and `preemptive` allows preemption.
    `equal` names the parameters that all jobs share, such as "rate" or "deadline". The same `seed`
    gives the same instance.
    """
    model = model.upper()
    require_class(model, equal)
    if not 0 <= jobs <= limits.JOBS or machines < 1 or (horizon is not None and horizon < 1):
        until = "" if horizon is None else f" up to the time {horizon}"
        raise InputError(f"cannot generate {jobs:,} jobs on {machines} machine(s){until}")
    rng = seeded(seed)
    horizon = horizon or max(20, 10 * jobs // machines)
    length = min(horizon, max(2, _OVERLOAD * horizon * machines // max(jobs, 1)))
    common = {name: value for name, value in _draw(rng, horizon, length).items() if name in equal}
    if "deadline" in common:
        common["deadline"] = horizon
    drawn = (_draw(rng, horizon, length) | common for _ in range(jobs))
    made = (_job(values, model, equal, length if releases else 0, rng) for values in drawn)
    return JobsInstance(machines=machines, preemptive=preemptive, jobs=tuple(made))


def require_class(model: str | None, equal: Collection[str]) -> None:
    if model is not None and model not in MODELS:
        raise InputError(f"model is {quoted(model)}, not one of {', '.join(MODELS)}")
    for name in equal:
        if name not in PARAMETERS:
            raise InputError(f"equal: {quoted(name)} is not one of {', '.join(PARAMETERS)}")
    if "w_max" in equal and ("B" not in (model or "B") or "rate" in equal):
        raise InputError("equal: w_max needs a bounded model, and rates that are free to differ")


def _draw(rng: random.Random, horizon: int, length: int) -> dict[str, Any]:
    return {
        "deadline": rng.randint(min(length, horizon), horizon),
        "p_min": rng.randint(1, max(1, length * 2 // 3)),
        "p_max": rng.randint(length * 2 // 3 + 1, length * 3 // 2),
        "w_min": rng.randint(1, 5 * length),
        "w_max": rng.randint(5 * length + 1, 10 * length),
        "rate": Fraction(rng.randint(1, 20), rng.choice((1, 2, 4))),
    }


def _job(
    values: dict[str, Any], model: str, equal: Collection[str], length: int, rng: random.Random
) -> Job:
    deadline = values["deadline"]
    width = rng.randint(1, deadline if "deadline" in equal else 6 * length) if length else deadline
    release = max(0, deadline - width)
    if model == "PLP":
        return Job(release=release, deadline=deadline, pieces=_pieces(values, "rate" in equal, rng))
    p_min, w_min = values["p_min"] * ("ST" in model), values["w_min"] * ("IP" in model)
    p_max, rate = values["p_max"] if "B" in model else None, values["rate"]
    if "w_max" in equal:
        rate = Fraction(values["w_max"] - w_min, values["p_max"] - p_min)
    return Job(release=release, deadline=deadline, p_min=p_min, p_max=p_max, w_min=w_min, rate=rate)


def _pieces(values: dict[str, Any], one_rate: bool, rng: random.Random) -> tuple[Piece, ...]:
    pieces = [Piece(0, 0, 0)]
    starts = sorted({rng.randint(1, values["p_max"]) for _ in range(3)})
    for start in starts:
        last = pieces[-1]
        jump = rng.choice((0, values["w_min"]))
        rate: Rational = values["rate"] if one_rate else rng.randint(0, 10)
        profit = last.profit + last.rate * (start - last.start) + jump
        pieces.append(Piece(start, profit, 0 if start == starts[-1] else rate))
    return tuple(pieces)
