"""What the words of a title say about its column."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from starcut.formats.tables.schema import Claim, Schema, Strength, plain, readings
from starcut.formats.tables.units import split_unit, unit_named
from starcut.formats.tables.words import entry, key, words_in

_MOST_WORDS = 8  # a longer text is no title
_ENDINGS = ("s", "es", "n", "en", "e")  # of plurals


class _Words(NamedTuple):
    """Those of one column, as words.toml explains them."""

    titles: set[str]
    beside: set[str]
    preferred: set[str]
    perhaps: set[str]
    hints: set[str]


@dataclass(frozen=True)
class Kind(Schema):
    """A kind of list, whose titles are read word by word. Its `name` is a heading in words.toml.

    `patterns` match further titles, as `plain` leaves them. `chosen` has the titles that the user
    gives with `flag`; an empty one sets the column aside. The columns in `telltale` are suspected
    by their cells alone.
    """

    patterns: Mapping[str, re.Pattern[str]] = field(default_factory=dict)
    chosen: Mapping[str, str] = field(default_factory=dict)
    telltale: Sequence[str] = ()
    flag: str = "--column "

    def claims(self, title: str) -> list[Claim]:
        if title not in self._claims:
            self._claims[title] = sorted(self._claims_of(title[:100]))
        return self._claims[title]

    def strength(self, title: str, column: str) -> Strength | None:
        return next((c.strength for c in self.claims(title) if c.column == column), None)

    def is_unsuspected(self, title: str) -> bool:
        """Whether it says that its column is about something else."""
        is_never = self.never and self.never.fullmatch(plain(title))
        has_unit = title.endswith((")", "]")) and split_unit(title)[1] not in ("pcs", "stk")
        return (
            bool(is_never)
            or has_unit
            or self._has(title, "foreign")
            or self._has(title, "ordinary")
        )

    def _has(self, title: str, sort: str) -> bool:
        return not _keys(self.name, sort).isdisjoint(self._words_of(title))

    @cached_property
    def _claims(self) -> dict[str, list[Claim]]:
        return {}

    def _claims_of(self, title: str) -> Iterator[Claim]:
        texts = set(readings(title))
        texts |= {f"number {text[1:]}" for text in texts if text.startswith("#") and key(text)}
        keys = {key(title), *map(key, texts)} - {""}
        chosen = {c: t for c, t in self.chosen.items() if t and (t == title or key(t) in keys)}
        yield from (Claim(Strength.CHOSEN, t != title, column) for column, t in chosen.items())
        if chosen or (self.never and self.never.fullmatch(plain(title))):
            return
        claims = [*super().claims(title), *(c for text in texts for c in self._by_words(text))]
        for column, pattern in self.patterns.items():
            if any(pattern.fullmatch(plain(text)) for text in texts):
                claims.append(Claim(Strength.KNOWN, 100, column))
        yield from (claim for claim in claims if claim.column not in self.chosen)

    def _by_words(self, title: str) -> Iterator[Claim]:
        """Each run of its words may be a title or a hint, and the rest must then be harmless."""
        words, whole = self._words_of(title), key(title)
        if len(words) > _MOST_WORDS or self._has(title, "foreign"):
            return
        units = {word for word in words if len(word) > 1 and unit_named(word)}
        runs = [(a, b) for b in range(len(words) + 1) for a in range(b)]
        parts = [("".join(words[a:b]), {*words[:a], *words[b:]} - units) for a, b in runs]
        for column, own in self._lexicon.items():
            if whole in own.perhaps:
                yield Claim(Strength.PERHAPS, 0, column)
            for run, rest in parts:
                if run in own.hints:
                    yield Claim(Strength.HINTED, 0, column)
                if run in own.titles and rest <= own.beside:
                    strength = Strength.PREFERRED if rest & own.preferred else Strength.WORDED
                    yield Claim(strength, len(rest), column)

    def _words_of(self, title: str) -> list[str]:
        return [part for word in words_in(title[:100]) for part in self._parts(word) or [word]]

    def _parts(self, word: str) -> list[str] | None:
        """The known words that make it up, as in "Zuschnittlänge" or "TotalQty"."""
        for stem in (word, *(word.removesuffix(end) for end in _ENDINGS if len(word) > 4)):
            if stem in self._vocabulary:
                return [stem]
        least = 1 if word >= "\u2e80" else 3  # a Chinese character is a word
        for cut in range(len(word) - 1, least - 1, -1) if len(word) < 30 else ():
            if word[:cut] in self._vocabulary and (rest := self._parts(word[cut:])):
                return [word[:cut], *rest]
        return None

    @cached_property
    def _lexicon(self) -> dict[str, _Words]:
        lexicon = {}
        for column, heading in self.columns.items():
            titles, beside, preferred, perhaps, hints = (_keys(heading, s) for s in _Words._fields)
            for other in entry(heading).get("like", ()):
                preferred = preferred | _keys(other, "preferred")
            beside = beside | preferred | _keys(self.name, "beside")
            lexicon[column] = _Words(titles | {key(column)}, beside, preferred, perhaps, hints)
        return lexicon

    @cached_property
    def _vocabulary(self) -> set[str]:
        """Single words only, so that "gesamtanzahl" and "numberof" come apart."""
        headings = [self.name, *self.columns.values()]
        lists = [words for h in headings for sort, words in entry(h).items() if sort != "cells"]
        known = (
            word for texts in (*lists, self.columns) for text in texts for word in words_in(text)
        )
        return {*known, "mm", "cm"}


def same(*columns: str) -> dict[str, str]:
    """Columns whose headings in words.toml are their own names."""
    return {column: column for column in columns}


@cache
def _keys(heading: str, sort: str) -> set[str]:
    return set(map(key, entry(heading).get(sort, ())))
