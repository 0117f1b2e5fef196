"""Random stars instances that resemble the published ones."""

import random
from fractions import Fraction

from starcut.instances import limits
from starcut.instances.errors import InputError
from starcut.instances.record import replace
from starcut.instances.seeds import seeded
from starcut.instances.stars.model import StarsInstance, Step, Target, Window

_DAY = 1436  # a sidereal day, in minutes
_RUN = 10  # nights in a row
_MOST_WINDOWS = 2 * 10**7


def generate(
    targets: int = 400, nights: int | None = None, *, ipag: bool = False, seed: int = 0
) -> StarsInstance:
    """So many `targets` all round the sky, over `nights` in runs of ten through the seasons.

    There are 71 nights for each 400 targets by default. The same `seed` gives the same instance.

    With `ipag`, durations depend on the start, some windows are wide or split, some targets are
    urgent, and one in twenty is a mandatory calibration. Observations then take a quarter longer,
    or the added freedom would let nearly every target in.
    """
    nights = max(1, round(targets * 0.1775)) if nights is None else nights
    if targets < 0 or not 1 <= nights <= limits.NIGHTS or targets * nights > 3 * _MOST_WINDOWS:
        raise InputError(f"cannot generate {targets:,} targets over {nights:,} nights")
    rng = seeded(seed)
    sky = _sky(nights, rng)
    calibrations = min(targets // 20, 3 * nights) if ipag else 0
    stars = [_star(sky, 1.25 if ipag else 1, rng) for _ in range(targets - calibrations)]
    if ipag:
        stars = [_refined(star, sky, rng) for star in stars]
        stars += (_calibration(k * nights // calibrations, sky, rng) for k in range(calibrations))
    return StarsInstance(nights, tuple(stars))


def _sky(nights: int, rng: random.Random) -> list[tuple[int, int]]:
    """Each night's sidereal time at dusk, and its length."""
    sky, day = [], rng.randrange(365)
    for night in range(nights):
        day += rng.randint(30, 70) if night % _RUN == 0 else 1
        length = 500 + round(140 * abs(day % 365 - 182) / 182)
        sky.append((round(day * _DAY / 365) - length // 2, length))
    return sky


def _star(sky: list[tuple[int, int]], stretch: float, rng: random.Random) -> Target:
    ascension = rng.randrange(_DAY)
    duration, before, after = 78, 58, 50
    if rng.random() < 0.25:
        duration = rng.randint(79, 125)
        width = round(duration * rng.uniform(1.3, 1.6))
        before, after = width - width // 2, width // 2
    duration, before, after = (round(stretch * minutes) for minutes in (duration, before, after))
    windows = []
    for night, (dusk, length) in enumerate(sky):
        meridian = (ascension - dusk) % _DAY
        release, deadline = max(0, meridian - before), min(length, meridian + after)
        if deadline - release >= duration:
            windows.append(Window(night, release, deadline, duration, meridian=meridian))
    return Target(rng.choice((10, 20, 30, 40)), tuple(windows))


def _refined(star: Target, sky: list[tuple[int, int]], rng: random.Random) -> Target:
    is_wide, is_split, is_urgent = (rng.random() < share for share in (0.1, 0.05, 0.15))
    windows = []
    for window in star.windows:
        margin = window.duration if is_wide or is_split else 0
        release = max(0, window.release - margin)
        deadline = min(sky[window.night][1], window.deadline + margin)
        lateness = Fraction(10 * window.night // len(sky), 20)
        profit = star.profit * (1 - lateness) if is_urgent else None
        middle = (release + deadline) // 2
        parts = (
            [(release, middle - 5), (middle + 5, deadline)] if is_split else [(release, deadline)]
        )
        for first, last in parts:
            part = replace(window, release=first, deadline=last, profit=profit)
            windows.append(_slower_at_the_edges(part))
    return Target(star.profit, tuple(windows))


def _slower_at_the_edges(window: Window) -> Window:
    third, slow = (
        (window.deadline - window.release - window.duration) // 3,
        window.duration * 21 // 20,
    )
    if third <= 0:
        return window
    steps = Step(window.release + third, window.duration), Step(window.release + 2 * third, slow)
    slower: Window = replace(window, duration=slow, steps=steps)
    return slower


def _calibration(first_night: int, sky: list[tuple[int, int]], rng: random.Random) -> Target:
    duration, windows = rng.randint(20, 45), []
    for night in range(first_night, min(first_night + 3, len(sky))):
        length = sky[night][1]
        windows.append(Window(night, 0, length * 2 // 3, duration))
        windows.append(Window(night, length // 3, length, duration + 5))
    return Target(10, tuple(windows), mandatory=True)
