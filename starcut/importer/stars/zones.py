"""The time zones that the titles of a table state."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, tzinfo
from pathlib import Path

from starcut.formats.dates import OFFSET, zone_at
from starcut.formats.tables.table import Table
from starcut.instances.errors import InputError, quoted, warn

_TITLES_OFFSET = re.compile(rf"(?:utc?|gmt|[(\[]|(?<=mm|ss)) ?{OFFSET}(?![\d:]|[.,]\d)")
_NO_OFFSET = re.compile(
    r"iso-8601|\d{4}-\d\d-\d\d|(?:utc?|gmt)/(?=utc?|gmt)|\+ ?00?(?::?00)?(?![\d:.,])"
)
_UT_OR_LAYOUT = re.compile(
    r"utc?|gmt|isot? ?\d*|date|time|mon|[\W_]"
    r"|(?<![a-z])(?:[ymdhsz]|hms|ymd|(?:yy|mmm?|dd|hh|ss|t(?=hh))+z?)(?![a-z])"
)
_ZONES_LETTERS = re.compile(r"[(\[] ?(?!UT\b|GMT|ISOT)[A-Z]{1,4}T\b")
_OTHER_TIME = re.compile(
    r"local|sidereal|jd|(?:utc?|gmt) ?\d|(?:america|europe|africa|asia|australia|pacific|atlantic)/"
    r"|\b(?:lt|lst|[hpmce][sd]t|cest|cet|cls?t|sast|ae[sd]t|[jbi]st)\b"
)
_TIMES_ARE = r"(?i:times?:? (?:are |given |in )*)"
_NONZERO = r" ?[+\u2212-] ?0?[1-9]\d?"
_ALL_IN_UT = re.compile(rf"{_TIMES_ARE}(?i:utc?|gmt)\b(?!{_NONZERO})")
_NOT_UT = re.compile(
    rf"(?i:local times?|times?\b.{{0,20}}?\b(?:local|(?:utc?|gmt){_NONZERO}))"
    rf"|{_TIMES_ARE}[A-Z]{{1,2}}[SDE]T\b"
)
_UT = re.compile(r"(?<![a-z])(?:utc?|gmt)(?![a-z])", re.IGNORECASE)
_BARE_CLOCK = re.compile(r"(?:^|[T ])\d\d?:\d\d(?::[\d.]+)?$")


def zones_of(table: Table, columns: Sequence[str]) -> dict[str, tzinfo]:
    """A column that names none is in UT, unless the file speaks of another zone elsewhere."""
    zones = {c: _zone_of_title(table.path, table.title(c), table.unit(c)) for c in columns}
    hints = [table.title(c) for c in columns if zones[c] is not UTC]
    hints += [] if _ALL_IN_UT.search(table.remarks) else _NOT_UT.findall(table.remarks)
    for column in (c for c in columns if hints and c in table.positions and zones[c] is UTC):
        cells = table.cells_at(table.positions[column])
        if not says_ut(table, column) and any(map(_BARE_CLOCK.search, cells)):
            raise InputError(
                f"the file says {quoted(hints[0])}, but {table.title(column)} names no zone; "
                f"give it one, as in '{column} (UT)' or '{column} (UTC-10)'"
            )
    return zones


def says_ut(table: Table, column: str) -> bool:
    return bool(_UT.search(f"{table.title(column)} {table.unit(column)}"))


def _zone_of_title(path: Path, title: str, unit: str) -> tzinfo:
    """The zone of a title such as "start (UTC-3)". One that names none is in UT."""
    text = re.sub("[\u2212\u2013\u2014]", "-", f"{title} ({unit})".lower()).replace("_", " ")
    text = re.sub(r"([+-]) +(?=\d)", r"\1", _NO_OFFSET.sub("", text))
    offsets, rest = set(_TITLES_OFFSET.findall(text)), _TITLES_OFFSET.sub(" ", text)
    is_plain = not re.search(r"[+-]\d", rest)
    with suppress(ValueError):
        # Beside a bare "UT", an offset may only be a remark on local time.
        if is_plain and len(offsets) == 1 and not re.search(r"\b(?:utc?|gmt)\b", rest):
            return zone_at(*offsets.pop())
        if is_plain and not (offsets or _OTHER_TIME.search(text) or _ZONES_LETTERS.search(title)):
            if _UT_OR_LAYOUT.sub("", unit.lower()):
                warn(f"{path}: took the times of {title} to be in UT")
            return UTC
    raise InputError(f"{title}: give times in UT, or with their offset, as in 'start (UTC-10)'")
