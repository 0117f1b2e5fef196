"""Hypothesis strategies for small jobs instances."""

from collections.abc import Collection
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from starcut.instances.jobs.generate import require_class
from starcut.instances.jobs.model import Job, JobsInstance, Piece
from starcut.instances.jobs.traits import MODELS, is_within
from starcut.verify.lists import lengths

_RATES = st.sampled_from([1, 0, 2, 3, 5, Fraction(1, 2), Fraction(3, 2), Fraction(2, 3)])
_RARELY = st.sampled_from([False] * 6 + [True])


def jobs_instances(
    *,
    model: str | None = None,
    machines: int | None = None,
    releases: bool | None = None,
    preemptive: bool | None = None,
    equal: Collection[str] = (),
    size: int = 5,
) -> st.SearchStrategy[JobsInstance]:
    """Instances of up to `size` jobs. What is left None varies.

    `model` is a profit model, whose special cases are drawn too, or "concave". All jobs share the
    parameters in `equal`. There are twins, zero rates, spare machines and jobs that cannot fit.
    """
    require_class(None if model == "concave" else model, equal)
    models = [m for m in MODELS if is_within(m, model or "PLP")]
    if set(equal) - {"deadline", "rate"} or "w_max" in equal:
        models = [m for m in models if m != "PLP" and ("B" in m or "w_max" not in equal)] or models
    # The most general model comes first and most often: it has the most ways to go wrong.
    models = (
        ["concave", "LBP"]
        if model == "concave"
        else [*models[-2:][::-1], *[models[-1]] * 3, *models]
    )
    shapes = st.fixed_dictionaries(
        {
            "model": st.sampled_from(models),
            "machines": st.sampled_from([1, 2, 1, 2, 3]) if machines is None else st.just(machines),
            "releases": st.booleans() if releases is None else st.just(releases),
            "preemptive": st.booleans() if preemptive is None else st.just(preemptive),
        }
    )
    return _instances(shapes, lengths(size), _parameters(max(8, 3 * size // 2)), frozenset(equal))


def _parameters(horizon: int) -> dict[str, st.SearchStrategy[Any]]:
    return {
        "deadline": st.sampled_from([*range(horizon, 0, -1)]),
        "p_min": st.integers(1, 4),
        "p_max": st.integers(1, 6),
        "w_min": st.sampled_from([1, 2, 3, 4, 5, 6, 0]),
        "w_max": st.integers(6, 9),
        "rate": _RATES,
    }


@st.composite
def _instances(
    draw: st.DrawFn,
    shapes: st.SearchStrategy[dict[str, Any]],
    counts: st.SearchStrategy[int],
    parameters: dict[str, st.SearchStrategy[Any]],
    equal: frozenset[str],
) -> JobsInstance:
    shape = draw(shapes)
    common = {name: draw(parameters[name]) for name in sorted(equal)}
    jobs: list[Job] = []
    for _ in range(draw(counts)):
        is_twin = draw(_RARELY)
        if jobs and is_twin:
            jobs.append(jobs[-1])
            continue
        values = {name: draw(each) for name, each in parameters.items() if name not in equal}
        jobs.append(_job(draw, values | common, shape, equal))
    return JobsInstance(
        machines=shape["machines"], preemptive=shape["preemptive"], jobs=tuple(jobs)
    )


def _job(
    draw: st.DrawFn, values: dict[str, Any], shape: dict[str, Any], equal: frozenset[str]
) -> Job:
    model, deadline = shape["model"], values["deadline"]
    release = draw(st.integers(0, deadline)) if shape["releases"] else 0
    if model in ("PLP", "concave"):
        rates = st.sampled_from([values["rate"], 0]) if "rate" in equal else _RATES
        return Job(
            release=release, deadline=deadline, pieces=draw(_pieces(rates, model == "concave"))
        )
    p_min, w_min = values["p_min"] * ("ST" in model), values["w_min"] * ("IP" in model)
    if "ST" in model and not equal & {"p_min", "w_min"} and draw(_RARELY):
        p_min = 0
    p_max, rate = None, values["rate"]
    if "B" in model and "p_max" in equal:
        p_max, p_min = values["p_max"], min(p_min, values["p_max"] - 1)
    elif "B" in model and ("w_max" in equal or not draw(_RARELY)):
        p_max = p_min + values["p_max"] - ("w_max" not in equal)
    if "w_max" in equal and p_max is not None:
        rate = Fraction(values["w_max"] - w_min, p_max - p_min)
    return Job(release=release, deadline=deadline, p_min=p_min, p_max=p_max, w_min=w_min, rate=rate)


@st.composite
def _pieces(draw: st.DrawFn, rates: st.SearchStrategy[Any], is_concave: bool) -> tuple[Piece, ...]:
    slopes = draw(st.lists(rates, min_size=1, max_size=4))
    if is_concave:
        slopes.sort(reverse=True)
    pieces = [Piece(0, 0, slopes[0])]
    for slope in slopes[1:]:
        last, length = pieces[-1], draw(st.integers(1, 3))
        jump = 0 if is_concave else draw(st.integers(0, 4))
        pieces.append(Piece(last.start + length, last.profit + last.rate * length + jump, slope))
    return tuple(pieces)
