"""The kinds of table, and which titles stand for which of their columns."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum, auto
from functools import cached_property
from typing import NamedTuple

from starcut.formats.tables.units import split_unit, unit_named
from starcut.formats.tables.words import entry, key, truth

LEAST_COPIES = re.compile("copiesmin")  # PackingSolver's column, which is not copies in minutes


class Strength(IntEnum):
    """Of a title's claim to be a column, strongest first. words.toml explains them."""

    CHOSEN = auto()  # by the user
    PREFERRED = auto()
    KNOWN = auto()
    WORDED = auto()  # a known title with words beside it
    PERHAPS = auto()
    HINTED = auto()


class Claim(NamedTuple):
    strength: Strength
    rank: int  # among claims of one strength
    column: str


class Limit(NamedTuple):
    most: int
    noun: str


@dataclass(frozen=True)
class Schema:
    """A kind of table. `columns` gives each column's heading in words.toml, if it has one.

    A column's own name is its best title. Titles that match `never` are no column by themselves.
    The columns in `measures` must all have one unit. Those in `repeatable` may be there twice.
    `unsupported` columns would change the answer, unless their cells pass the test. `derived`
    titles restate the others. Each cell of the `durations` may have a unit of time of its own.
    A table with more records than its `limit` is refused before it is parsed.
    """

    name: str
    columns: Mapping[str, str]
    required: Sequence[str]
    never: re.Pattern[str] | None = None
    measures: Sequence[str] = ()
    repeatable: Sequence[str] = ()
    unsupported: Mapping[str, Callable[[str], object]] = field(default_factory=dict)
    derived: Sequence[str] = ()
    durations: Sequence[str] = ()
    limit: Limit | None = None

    @cached_property
    def spellings(self) -> dict[str, Claim]:
        return {
            key(title): Claim(Strength.KNOWN, rank, column)
            for column, heading in reversed(list(self.columns.items()))
            for rank, title in reversed([*enumerate((column, *entry(heading).get("titles", ())))])
        }

    def claims(self, title: str) -> list[Claim]:
        """What a title may stand for, strongest first."""
        if self.never and self.never.fullmatch(plain(title)):
            return []
        for text in readings(title):
            if claim := self.spellings.get(key(text)):
                # "Part #" numbers the rows that "Description" names.
                return [claim._replace(rank=claim.rank + 1000 * title.endswith("#"))]
        return []

    def match(self, header: Sequence[str]) -> dict[str, list[int]]:
        """The columns as far as their titles tell."""
        return strongest(
            [claim for claim in self.claims(title[:100]) if claim.strength <= Strength.WORDED]
            for title in header
        )


def readings(title: str) -> list[str]:
    """With and without what may be its unit. "Exposure (s)" is not "exposures"."""
    stem, unit = split_unit(title)
    if not unit_named(unit):
        return [title, stem]
    return (
        [stem] if title.endswith((")", "]")) else [title, stem] if len(unit) > 1 else [stem, title]
    )


def strongest(claims: Iterable[Sequence[Claim]]) -> dict[str, list[int]]:
    """From the claims of each position, the positions with the best claim to each column."""
    ranked: dict[str, dict[Claim, list[int]]] = {}
    for position, own in enumerate(claims):
        for claim in [c for c in own if c.strength == Strength.CHOSEN] or own[:1]:
            ranked.setdefault(claim.column, {}).setdefault(claim, []).append(position)
    return {column: ranks[min(ranks)] for column, ranks in ranked.items()}


def exactly(*columns: str) -> dict[str, str]:
    """Columns that have no other titles."""
    return dict.fromkeys(columns, "")


def is_no(cell: str) -> bool:
    return truth(cell) is False


def plain(name: str) -> str:
    """A name without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", name.lower())
