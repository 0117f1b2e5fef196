"""A line with no header above it: a name, coordinates, and perhaps an equinox and more.

That covers the starlists of Keck and Lick and the catalogues of Magellan and the MMT. The first
coordinates on the line count; later ones are of guide stars. A name may end in digits, so where
the coordinates could begin at two places, the line is refused.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from starcut.formats.stars.angles import parse_angle, with_plain_marks
from starcut.instances.errors import InputError, quoted
from starcut.instances.stars.motion import CATALOGUE_EPOCHS

_MARKED = r"\d{1,3} ?(?::|hr?|d|°) ?\d{1,2}(?:(?: ?[:m'] ?)\d{1,2})?(?:\.\d*)?(?:[sm\"]|''?)?"
_SPACED = r"\d{1,2} \d{1,2} \d{1,2}(?:\.\d*)?"
_DECIMAL = r"\d{1,3}\.\d+(?:[eE][+-]?\d\d?)?[hd°]?"
_PAIRS = [
    re.compile(rf"(?P<ra>{ra}) ?(?P<dec>(?:[+-] ?|(?<= ))(?:{dec})(?: ?[NS](?= |$))?)(?= |$)")
    for ra, dec in ((f"{_MARKED}|{_SPACED}",) * 2, (rf"\+?{_DECIMAL}", _DECIMAL))
]
# At Lick, an angle may end at any field that has a decimal point.
_SHORT = r"(?:\d{1,2} )?\d{1,2}\.\d*"
_ANY = f"{_MARKED}|{_SPACED}|{_SHORT}"
_MIXED = re.compile(rf"(?P<ra>{_ANY}) (?P<dec>(?:[+-] ?)?(?:{_ANY}))(?= |$)")
# A bare 1800 is half an hour.
_YEAR = re.compile(
    r"(?:[JB][12]\d|18(?!00)|19|20)\d\d(?:\.\d*)?|G?APPT?|APPARENT|J?NOW|ICRS|FK[45]", re.IGNORECASE
)
_NAMED_EQUINOX = re.compile(r"[JB](?:18|19|20)\d\d(?:\.\d*)?|FK4")
_NUMBER = re.compile(r"[+-]?\d*\.?\d+")
_MAGELLAN = re.compile(r"\S+ \S+ \S+ (?:HRZ|EQU|GRV|OFF)\b", re.IGNORECASE)
_MMT_FIELDS = 5  # after the coordinates: two proper motions, magnitude, type and equinox


class Star(NamedTuple):
    """`motion` is from a catalogue's fixed fields: seconds of time and of arc a year; epoch."""

    name: str
    ra: str
    dec: str
    equinox: str
    rest: str
    motion: tuple[str, ...] = ()


def parse_line(line: str) -> Star:
    written = with_plain_marks(re.split(r"\s#", line[:1000])[0]).strip()
    if not re.search(r"\d\.\d", written) and re.search(r"\d,\d+(?:[;\s]|$)", written):
        written = re.sub(r"(?<=\d),(?=\d+(?:[;\s]|$))", ".", written)  # decimal commas
    fields = [field.split() for field in re.split(r"[,;|\t]|\s\s", written)]
    text = " ".join(word for field in fields for word in field)
    gaps = {len(" ".join(w for f in fields[:k] for w in f)) for k in range(len(fields) + 1)}
    found = _with_mixed_pair(list(_pairs(text)), text, gaps)
    name = text[: found[0].start()].strip() if found else ""
    if not found or re.search(r"\d:\d+:\d|=|(?:(?:^| )[+-]?[\d.]+){3}", name):
        raise InputError(
            f"{quoted(line.strip())} is not a name and its coordinates, "
            "and no header above it has the columns ra and dec; "
            "--column ra=TITLE --column dec=TITLE names others"
        )
    pair = _the_one(found, gaps)
    later = [
        other.start() for other in found if other.start() > pair.end() and other.re is _PAIRS[0]
    ]
    own = text[pair.end() : min(later, default=len(text))].split()
    name, rest = text[: pair.start()].strip().strip('"'), text[pair.end() :].split()
    equinox = rest.pop(0) if rest and _YEAR.fullmatch(rest[0]) else _stated_equinox(name, own)
    motion: tuple[str, ...] = ()
    if _MAGELLAN.match(" ".join(rest)):
        name = re.sub(r"^\d+ ", "", name)  # the catalogue's running number
        motion = (*rest[:2], *filter(_NUMBER.fullmatch, rest[10:11]))
    elif _is_mmts(own):
        motion = tuple(f"{float(by_century) / 100:.9f}" for by_century in own[:2])
    return Star(name, pair["ra"], pair["dec"], equinox, " ".join(rest), motion)


def _pairs(text: str) -> Iterator[re.Match[str]]:
    for word in re.finditer(r"(?<!\S)\+?\d", text):
        yield from filter(None, (pattern.match(text, word.start()) for pattern in _PAIRS))


def _with_mixed_pair(found: list[re.Match[str]], text: str, gaps: set[int]) -> list[re.Match[str]]:
    """Two decimals after a name that ends in numbers may be the end of Lick's coordinates."""
    starts = (word.start() for word in re.finditer(r"(?<= )\d", text))
    pairs = (_MIXED.match(text, start) for start in starts)
    mixed = next((pair for pair in pairs if pair and _is_in_range(pair)), None)
    if mixed is None or any(p.start() <= mixed.start() for p in found):
        return found
    whole = [p for p in found if p.re is _PAIRS[0]]
    is_closed = _is_dated(mixed) or (mixed["dec"][0] in "+-" and not whole)
    if not is_closed or (whole and whole[0].start() < mixed.end()):
        return found
    rival = next((p for p in found if p.start() < mixed.end()), None)
    if rival is None:
        return [mixed, *found]
    ra_digits, dec_digits = (len(rival[angle].partition(".")[2]) for angle in ("ra", "dec"))
    if rival.start() - 1 in gaps or ra_digits == dec_digits > 2:
        return found
    if mixed.start() - 1 in gaps or mixed["ra"].count(" ") != 1:
        return [mixed, *(p for p in found if p.start() > mixed.end())]
    # Lick needs an equinox, and a catalogue's capitals need their number.
    if not _is_dated(mixed) or text[: mixed.start()].isupper():
        return found
    raise InputError(
        f"the coordinates could be {quoted(mixed[0])} or {quoted(rival[0])}; "
        "put two blanks after the name"
    )


def _is_dated(pair: re.Match[str]) -> bool:
    return any(map(_YEAR.fullmatch, pair.string[pair.end() :].split()[:1]))


def _is_mmts(fields: list[str]) -> bool:
    is_numeric = len(fields) == _MMT_FIELDS and all(map(_NUMBER.fullmatch, fields[:3]))
    return is_numeric and bool(_YEAR.fullmatch(fields[-1]))


def _the_one(found: list[re.Match[str]], gaps: set[int]) -> re.Match[str]:
    """Of the first pair of angles and its rivals, the one that the line bears out."""
    first = found[0]
    # Two decimals might be magnitudes, with the coordinates still to come.
    is_weak = first.re is _PAIRS[1] and not any(
        _is_dated(p) for p in found if p.start() < first.end()
    )
    rivals = [p for p in found if p.start() < first.end() or (is_weak and p.re is _PAIRS[0])]
    for test in (_is_in_range, _is_dated, lambda pair: pair.start() > 0):
        rivals = list(filter(test, rivals)) or rivals
    apart = [pair for pair in rivals if pair.start() - 1 in gaps]
    if len(apart) == 1 and apart[0].end() in gaps:
        return apart[0]
    if len(rivals) > 1:
        ways = " or ".join(quoted(pair[0]) for pair in rivals[:2])
        raise InputError(f"the coordinates could be {ways}; add an equinox after them, or a header")
    return rivals[0]


def _is_in_range(pair: re.Match[str]) -> bool:
    with suppress(InputError):
        ra, dec = parse_angle(pair["ra"]), parse_angle(pair["dec"])
        return ra.value <= (24 if ra.is_sexagesimal else 360) and abs(dec.value) <= 90
    return False


def _stated_equinox(name: str, fields: list[str]) -> str:
    """One that does not stand right after the coordinates."""
    keywords = keywords_of(" ".join(fields))
    keyed = [keywords.get("equinox") or keywords.get("epoch", "")]
    year = keyed[0].lstrip("Jj")
    if not year or (
        "equinox" not in keywords and _NUMBER.fullmatch(year) and float(year) in CATALOGUE_EPOCHS
    ):
        keyed = []
    stated = {*keyed, *filter(_NAMED_EQUINOX.fullmatch, [*name.split()[1:], *fields])}
    if _is_mmts(fields):
        stated.add(fields[-1])
    if len(stated) > 1:
        raise InputError(f"the equinox could be {' or '.join(sorted(stated))}")
    if not stated and any(re.fullmatch(r"1950(\.0*)?", field) for field in fields):
        raise InputError("1950 may be the equinox; if so, put it right after the coordinates")
    return stated.pop() if stated else ""


def keywords_of(rest: str) -> dict[str, str]:
    return {key.lower(): value for key, value in re.findall(r"(\w[^\s=:]*)=(\S*)", rest)}
