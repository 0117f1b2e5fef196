"""Hypothesis strategies for small stars instances."""

import math
from fractions import Fraction

from hypothesis import strategies as st

from starcut.instances.errors import InputError, quoted
from starcut.instances.record import replace
from starcut.instances.stars.model import Flex, StarsInstance, Step, Target, Window
from starcut.verify.lists import lengths

VARIANTS = ("pure", "discrete", "continuous", "ipag", "ipag-df")

_PROFITS = st.sampled_from([*range(1, 10), 0, Fraction(1, 2), Fraction(7, 3), Fraction(19, 4)])
_WINDOWS = st.sampled_from([1, 1, 2, 2, 3, 0])
_FACTORS = st.sampled_from([Fraction(1, 2), Fraction(2, 3), Fraction(3, 4)])


def stars_instances(
    *,
    variant: str | None = None,
    size: int = 6,
    nights: int | None = None,
    mandatory_instants: bool = False,
) -> st.SearchStrategy[StarsInstance]:
    """Instances of up to `size` targets, of one variant or of any.

    They have windows that touch, that are wide, or that are too short; zero and rational profits;
    empty nights; and targets that are never visible. The IPAG variants may be infeasible.

    With `mandatory_instants`, an observation takes more than half of its window, as in the thesis's
    Pure SOSP. It then covers the window's `meridian`, which fixes a night's order. The variant is
    pure unless another is given.
    """
    if variant is not None and variant not in VARIANTS:
        raise InputError(f"variant is {quoted(variant)}, not one of {', '.join(VARIANTS)}")
    variant = variant or ("pure" if mandatory_instants else None)
    variants = st.sampled_from(VARIANTS if variant is None else [variant])
    counts = st.integers(1, max(3, size // 4)) if nights is None else st.just(nights)
    instances = st.tuples(variants, counts).flatmap(lambda drawn: _instances(*drawn, size))
    return instances.map(_with_mandatory_instants) if mandatory_instants else instances


def with_a_mandatory_instant(window: Window, flex: Flex | None) -> Window:
    """The nearest window that is long enough for an observation, but not for two."""
    shortest = min(duration for _, _, duration in window.stretches())
    widest = math.ceil(2 * shortest * (flex.factor if flex else 1)) - 1
    width = min(max(window.deadline - window.release, window.duration), widest)
    release = window.release
    narrow: Window = replace(window, deadline=release + width, meridian=release + width // 2)
    return narrow


def _with_mandatory_instants(instance: StarsInstance) -> StarsInstance:
    targets = (
        replace(t, windows=[with_a_mandatory_instant(w, instance.flex) for w in t.windows])
        for t in instance.targets
    )
    narrow: StarsInstance = replace(instance, targets=targets)
    return narrow


@st.composite
def _instances(draw: st.DrawFn, variant: str, nights: int, size: int) -> StarsInstance:
    flex = None
    if variant not in ("pure", "ipag"):
        flex = Flex("continuous" if variant == "continuous" else "discrete", draw(_FACTORS))
    target = _targets(nights, variant.startswith("ipag"))
    targets = [draw(target) for _ in range(draw(lengths(size)))]
    return StarsInstance(nights, tuple(targets), flex)


@st.composite
def _targets(draw: st.DrawFn, nights: int, is_ipag: bool) -> Target:
    drawn = [draw(st.integers(0, nights - 1)) for _ in range(draw(_WINDOWS))]
    visible = drawn if is_ipag else set(drawn)
    windows = tuple(draw(_windows(night, is_ipag)) for night in sorted(visible))
    is_mandatory = is_ipag and draw(st.integers(0, 4)) == 4
    return Target(draw(_PROFITS), windows, mandatory=is_mandatory)


@st.composite
def _windows(draw: st.DrawFn, night: int, is_ipag: bool) -> Window:
    release, duration = draw(st.integers(0, 6)), draw(st.integers(1, 5))
    deadline = release + duration + draw(st.sampled_from([0, 1, 2, 3, 5, 8, -1]))
    if not is_ipag:
        return Window(night, release, deadline, duration)
    delays = sorted(draw(st.sets(st.integers(1, 5), max_size=2)))
    steps = tuple(Step(release + delay, draw(st.integers(1, 5))) for delay in delays)
    return Window(night, release, deadline, duration, draw(st.none() | _PROFITS), steps=steps)
