"""Columns that only blanks keep apart, under a header."""

import re
from collections.abc import Sequence
from itertools import pairwise

from starcut.formats.stars.starlist import parse_line
from starcut.formats.tables.schema import Schema
from starcut.formats.tables.sheet import Line
from starcut.instances.errors import InputError, located

Text = tuple[int, str]
_TITLE = re.compile(r"(?i:right ascension|(?:target|object|star) name)|[^\s#]+")
_BRACKET = re.compile(r" ?[(\[][^)\]]*[)\]]")


def split_columns(
    place: str, schema: Schema, title: Text, lines: Sequence[Text]
) -> tuple[list[str], list[Line]]:
    """Columns end where every line has a blank, between two titles. `place` names the file."""
    spans = _titles(title[1])
    header = [title[1][start:end] for start, end in spans]
    found = {column: places[0] for column, places in schema.match(header).items()}
    edges, is_aligned = [0], True
    for position, ((_, end), (start, _)) in enumerate(pairwise(spans)):
        blanks = [x for x in range(end, start) if all(line[x : x + 1] in " " for _, line in lines)]
        is_aligned &= bool(blanks) or not {position, position + 1} & set(found.values())
        edges.append(blanks[-1] if blanks else start)
    rows = [
        (n, [line[a:b].strip().strip('"') for a, b in pairwise([*edges, len(line)])])
        for n, line in lines
    ]
    angles = [found[column] for column in ("ra", "dec") if column in found]
    if is_aligned and not any(_is_torn(cells, angles) for _, cells in rows):
        return header, rows
    words = [(n, [w.strip('"') for w in re.findall(r'"[^"]*"|\S+', line)]) for n, line in lines]
    if all(len(cells) == len(header) and not _is_torn(cells, angles) for _, cells in words):
        return header, words
    if angles != [1, 2]:
        raise InputError(
            f"{place}, line {title[0]}: cannot tell the columns apart; align them, or use commas"
        )
    return header, [(n, _anchored(f"{place}, line {n}", line, header, found)) for n, line in lines]


def _titles(text: str) -> list[tuple[int, int]]:
    spans, start = [], 0
    while word := _TITLE.search(text, start):
        opening = re.search(r"[(\[]", word[0])
        unit = _BRACKET.match(text, word.start() + opening.start() if opening else word.end())
        start = max(word.end(), unit.end() if unit else 0)
        spans.append((word.start(), start))
    return spans


def _is_torn(cells: list[str], angles: list[int]) -> bool:
    """Whether an edge runs through an angle, or between it and its sign."""
    for position in angles:
        before, after = "".join(cells[position - 1 : position]), "".join(cells[position + 1 :][:1])
        is_part = re.fullmatch(r"[+-]? ?\d{1,2}(?: +\d{1,2})?", cells[position])
        is_short = re.fullmatch(r"\d\d?(?:\.\d*)?|\d\d? +\d\d?(?:\.\d*)?", cells[position])
        if (
            is_short
            and re.search(r" [+-]?\d\d?$", before)
            and (
                " " in cells[position]
                or "." not in cells[position]
                or re.search(r"(?: [+-]?\d\d?){2}$", before)
            )
        ):
            return True
        if re.search(r"(?:^| )[+-]$", before) or (
            is_part and re.match(r"\d\d?(?:\.\d*)? +\S", after)
        ):
            return True
    return False


def _anchored(place: str, line: str, header: list[str], found: dict[str, int]) -> list[str]:
    """The coordinates show where the columns after them begin."""
    with located(place):
        star = parse_line(line)
        rest = star.rest.split()
        if star.equinox and star.equinox not in rest and star.equinox not in star.name:
            rest.insert(0, star.equinox)
        if star.equinox.lstrip("J")[:4] not in ("", "2000") and not {"equinox", "epoch"} & set(
            found
        ):
            raise InputError(f"{star.equinox} may be an equinox, but the header has no such column")
        if len(rest) != len(header) - 3 and max(found.values()) > 2 and rest:
            is_remark = len(rest) > len(header) - 3 and max(found.values()) < len(header) - 1
            if not is_remark:
                raise InputError("cannot tell the columns apart; align them, or use commas")
    return [star.name, star.ra, star.dec, *rest[: len(header) - 3]]
