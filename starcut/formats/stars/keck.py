"""Keck starlists for a schedule, and the offset and guide stars in those that we read."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress

from starcut.formats.stars.motions import KEYS, licks_motion
from starcut.formats.stars.starlist import keywords_of
from starcut.instances.numbers import Rational
from starcut.instances.stars.almanac import Almanac
from starcut.instances.stars.model import Observation, OffsetStar, StarsInstance, Target
from starcut.instances.stars.motion import julian_year
from starcut.instances.stars.notation import hours, signed_degrees

_NAME_WIDTH = 15
_NEAR = 3  # arcseconds, between a target and where an offset leads
_GUIDING = 120  # arcseconds, within which a guide star lies


def starlist_text(instance: StarsInstance, almanac: Almanac, night: Sequence[Observation]) -> str:
    """One night's targets in order, each after its time and followed by its other stars."""
    lines, taken = [], set[str]()
    for seen in sorted(night, key=lambda seen: seen.start):
        target = instance.targets[seen.target]
        start, end = almanac.moment(seen.start), almanac.moment(seen.end)
        whole = _ascii(target.name or "")
        remark = f", {whole}" * (len(whole) > _NAME_WIDTH)
        lines.append(f"# {start:%Y-%m-%d %H:%M} to {end:%H:%M} UT{remark}")
        stars: tuple[Target | OffsetStar, ...] = (target, *target.offset_stars)
        for star in stars:
            name = next(n for n in _names(star.name or f"target {seen.target}") if n not in taken)
            taken.add(name)
            lines.append(f"{name.ljust(_NAME_WIDTH)} {_fields(star, julian_year(start.date()))}")
    return "".join(f"{line}\n" for line in lines)


def _fields(star: Target | OffsetStar, year: float) -> str:
    """A stored instance may have keywords with a motion in Lick's units, which is applied here."""
    ra, dec, keywords = star.ra or 0, star.dec or 0, _ascii(star.keywords or "")
    place: tuple[float | Rational, ...] = ra, dec
    if motion := licks_motion(keywords_of(keywords), float(dec)):
        place, keywords = motion.carry(float(ra), float(dec), year), without_motion(keywords) or ""
    pairs = (f"{key}={value}" for key, value in keywords_of(keywords).items())
    return " ".join([hours(place[0], " "), signed_degrees(place[1], " "), "2000.0", *pairs])


def without_motion(keywords: str) -> str | None:
    return re.sub(rf"(?i)(?:^|\s+)(?:{'|'.join(KEYS)})=\S*", "", keywords).strip() or None


def _ascii(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[^ -~]|#", "_", "".join(letters))


def _names(name: str) -> Iterator[str]:
    """As much as fits, then the same with a number."""
    stem = " ".join(re.sub("[!=]", "_", _ascii(name)).split()) or "_"
    yield stem[:_NAME_WIDTH].strip()
    for number in range(2, 10**7):
        yield f"{stem[: _NAME_WIDTH - len(str(number)) - 1]}_{number}"


def offset_of(keywords: str | None) -> tuple[float, float] | None:
    """The arcseconds east and north from an offset star to its target."""
    given = keywords_of(keywords or "")
    keys = [("raoffset", "raoff"), ("decoffset", "decoff")]
    with suppress(ValueError):
        east, north = (float(given.get(key) or given.get(short) or 0) for key, short in keys)
        return (east, north) if (east or north) and math.isfinite(east + north) else None
    return None


def leads_to(
    star: tuple[float, float],
    offset: tuple[float, float],
    target: tuple[float, float],
    within: float = _NEAR,
) -> bool:
    east = math.remainder(target[0] - star[0], 360) * 3600 * math.cos(math.radians(star[1]))
    return math.hypot(east - offset[0], (target[1] - star[1]) * 3600 - offset[1]) < within


def is_guide_star(
    star: tuple[float, float], own: str | None, target: tuple[float, float], its: str | None
) -> bool:
    """Whether a line is a tip-tilt star of the target above it. `own` and `its` are keywords."""
    keys, above = set(keywords_of(own or "")), set(keywords_of(its or ""))
    is_for_ao = "lgs" in above and not keys & {"lgs", "exptime", "pri", "priority"}
    is_marked = "sep" in keys - above or (is_for_ao and bool(keys & {"rmag", "vmag", "b-v", "b-r"}))
    return is_marked and leads_to(star, (0, 0), target, _GUIDING)
