"""The kinds of table, and which titles stand for which of their columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

_TITLE_AND_UNIT = re.compile(
    r"(.+?)\s*(?:[(\[](.*)[)\]]"
    r"|[_ ](s|secs?|seconds|mins?|minutes|h|hrs?|hours?|days|deg|degrees|mm|cm|in|inch|inches))"
)
_CHOSEN, _CHOSEN_LOOSELY = -2, -1  # ranks, before those of the usual spellings
ONCE = ("", "1", "1.0", "1,0")
QUANTITY = ("quantity", "qty", "count", "copies", "pcs", "amount", "demand", "anzahl", "menge")
LEAST_COPIES = re.compile("copiesmin")  # PackingSolver's column, which is not copies in minutes
ENABLED = ("enabled", "active", "include")
TRUTH = dict.fromkeys(("1", "1.0", "1,0", "true", "t", "yes", "y", "x", "on", "ja", "oui"), True)
TRUTH |= dict.fromkeys(
    ("", "0", "0.0", "0,0", "false", "f", "no", "n", "off", "nein", "non"), False
)
YES, NO = ([word for word, value in TRUTH.items() if value is each] for each in (True, False))


class Limit(NamedTuple):
    most: int
    noun: str


@dataclass(frozen=True)
class Schema:
    """A kind of table. `columns` gives each column's other names, the better ones first.

    A column's own name is best, unless it is listed among them. `patterns` match further titles,
    as `plain` leaves them; those that match `never` are no column by themselves. `chosen` has those
    that the user names; an empty one sets the column aside. The columns in `measures` must all have
    one unit. Those in `repeatable` may be there twice. `unsupported` has titles of columns that
    would change the answer, with the cells that do not. `derived` titles restate the others.
    Each cell of the `durations` may have a unit of time of its own. A table with more records
    than its `limit` is refused before it is parsed.
    """

    name: str
    columns: Mapping[str, Sequence[str]]
    required: Sequence[str]
    patterns: Mapping[str, re.Pattern[str]] = field(default_factory=dict)
    never: re.Pattern[str] | None = None
    chosen: Mapping[str, str] = field(default_factory=dict)
    measures: Sequence[str] = ()
    repeatable: Sequence[str] = ()
    unsupported: Mapping[str, Sequence[str]] = field(default_factory=dict)
    derived: Sequence[str] = ()
    durations: Sequence[str] = ()
    limit: Limit | None = None

    @cached_property
    def _spellings(self) -> dict[str, tuple[str, int]]:
        return {
            plain(spelling): (column, rank)
            for column, others in self.columns.items()
            for rank, spelling in enumerate((column, *others))
        }

    def match(self, header: Sequence[str]) -> dict[str, list[int]]:
        """For each column found, the positions that carry its best spelling."""
        ranked: dict[str, dict[int, list[int]]] = {}
        for position, title in enumerate(header):
            if found := self._column_of(title[:100]):
                ranked.setdefault(found[0], {}).setdefault(found[1], []).append(position)
        return {column: ranks[min(ranks)] for column, ranks in ranked.items()}

    def _column_of(self, title: str) -> tuple[str, int] | None:
        whole, stem = plain(title), plain(split_unit(title)[0])
        for column, wanted in self.chosen.items():
            if wanted and plain(wanted) in (whole, stem):
                return column, _CHOSEN if wanted == title else _CHOSEN_LOOSELY
        if self.never and self.never.fullmatch(whole):
            return None
        found = self._spellings.get(whole) or self._spellings.get(stem)
        for column, pattern in () if found else self.patterns.items():
            if pattern.fullmatch(whole) or pattern.fullmatch(stem):
                found = column, len(self._spellings)
        if found and title.endswith("#"):  # "Part #" numbers the rows that "Description" names
            found = found[0], found[1] + len(self._spellings)
        return None if found is None or found[0] in self.chosen else found


def plain(name: str) -> str:
    """A name without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", name.lower())


def split_unit(title: str) -> tuple[str, str]:
    """The two parts of a title such as "exptime (s)" or "ra_deg". The unit may be empty."""
    match = _TITLE_AND_UNIT.fullmatch(title.lower()[:100])
    return (title, "") if match is None else (match[1], (match[2] or match[3] or "").strip())
