"""The layouts of target lists, each brought into the shape of a table."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from starcut.formats.sheet import Line, load_sheets
from starcut.formats.table import Schema, Table, find_table
from starcut.instances.errors import InputError, quoted, warn

TARGETS = Schema(
    "target list",
    {
        "name": (
            "target name",
            "star name",
            "object name",
            "target",
            "object",
            "star",
            "main id",
            "source",
            "id",
        ),
        "ra": ("ra2000", "raj2000", "ra icrs", "right ascension", "coord ra", "alpha"),
        "dec": (
            "de",
            "dec2000",
            "decj2000",
            "dej2000",
            "de2000",
            "dec icrs",
            "de icrs",
            "declination",
            "decl",
            "coord dec",
            "delta",
        ),
        "equinox": (),
        "priority": ("profit", "prio", "weight"),
        "duration": ("exptime", "exposure", "exposure time", "texp", "obstime"),
        "exposures": ("n exp", "num exp"),
        "mandatory": ("required",),
        "last date": ("last useful date", "last night", "deadline", "until", "expires"),
    },
    required=("ra", "dec"),
)

_THREE_FIELDS = r"\d{1,2}(?: ?[:hd°] ?| )\d{1,2}(?: ?[:m'] ?| )\d{1,2}(?:\.\d*)?[s\"]?"
_DECIMAL = r"\d{1,3}\.\d+"
_EQUINOX = r"[JB]?(?:19|20)\d\d(?:\.\d*)?"
_NO_NUMBER = r"(?: (?P<rest>[^\d+\-].*))?"
# A name may end in digits. An equinox, the line's end or a sign shows where the coordinates are.
_LINES = [
    re.compile(rf"(?P<name>.+) (?P<ra>{a}) (?P<dec>{sign}{a})(?: (?P<equinox>{_EQUINOX})){end}")
    for a in (_THREE_FIELDS, _DECIMAL)
    for sign, end in (
        (r"(?:[+-] ?)?", r"(?: (?P<rest>.*))?"),
        (r"[+-] ?", r"?(?: (?P<rest>.*))?"),
        ("", f"?{_NO_NUMBER}"),
    )
]


def read_target_table(path: Path) -> tuple[Table, dict[str, str]]:
    """The table, and the units that the file states for its columns."""
    sheets = load_sheets(path)
    text = sheets[0].text
    table = find_table(sheets, [TARGETS], complete_only=bool(text))
    if text.startswith("# %ECSV") and table is not None:
        return table, _ecsv_units(table, text)
    lines = [(n, line.expandtabs().rstrip()) for n, line in enumerate(text.split("\n"), 1)]
    lines = [
        (n, line)
        for n, line in lines
        if re.search(r"\w", line) and not line.lstrip().startswith("#")
    ]
    if table is None:
        table = _starlist(path, lines)
    elif table.delimiter == " ":
        title = text.split("\n")[table.line - 1].expandtabs()
        table = _fixed_width(table, title, [line for line in lines if line[0] > table.line])
    table.warn_of_ignored_columns()
    return table, {column: unit for column in table.positions if (unit := table.unit(column))}


def _ecsv_units(table: Table, text: str) -> dict[str, str]:
    from astropy.table.meta import YamlParseError, get_header_from_yaml

    comments = [
        line[2:] for line in text.split("\n")[1 : table.line - 1] if not line.startswith("##")
    ]
    try:
        stated = {c["name"]: c.get("unit") for c in get_header_from_yaml(comments)["datatype"]}
    except (YamlParseError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{table.path}, line 2: the ECSV header is damaged") from None
    table.warn_of_ignored_columns()
    units = {
        column: stated.get(table.header[p]) or table.unit(column)
        for column, p in table.positions.items()
    }
    return {column: str(unit) for column, unit in units.items() if unit}


def _fixed_width(spaced: Table, title: str, lines: Sequence[tuple[int, str]]) -> Table:
    """Columns end where every line has a blank, between two titles."""
    words = list(re.finditer(r"[^\s#]+(?: ?[(\[][^)\]]*[)\]])?", title))
    header = [word[0] for word in words]
    known = {places[0] for places in TARGETS.match(header).values()}
    edges = [0]
    for position, (word, following) in enumerate(pairwise(words)):
        gap = range(word.end(), following.start())
        blanks = [x for x in gap if all(line[x : x + 1] in " " for _, line in lines)]
        if not blanks and known & {position, position + 1}:
            return _unaligned(spaced, header, lines)
        edges.append((blanks or gap)[-1])
    cells = [
        (n, [line[a:b].strip().strip('"') for a, b in pairwise([*edges, len(line)])])
        for n, line in lines
    ]
    return Table(spaced.path, TARGETS, (spaced.line, header), cells, " ")


def _unaligned(spaced: Table, header: list[str], lines: Sequence[tuple[int, str]]) -> Table:
    """One word a column if the count allows; else the coordinates anchor the columns after them."""
    words = [(n, [w.strip('"') for w in re.findall(r'"[^"]*"|\S+', line)]) for n, line in lines]
    if all(len(cells) == len(header) for _, cells in words):
        return Table(spaced.path, TARGETS, (spaced.line, header), words, " ")
    found = TARGETS.match(header)
    if (found.get("ra"), found.get("dec")) != ([1], [2]):
        raise InputError(
            f"{spaced.path}, line {spaced.line}: cannot tell the "
            "columns apart; align them, or use commas"
        )
    rows = []
    for number, line in lines:
        match = _coordinates(spaced.path, number, line)
        after = f"{match['equinox'] or ''} {match['rest'] or ''}".split(
            maxsplit=max(len(header) - 4, 0)
        )
        rows.append((number, [match["name"], match["ra"], match["dec"], *after[: len(header) - 3]]))
    return Table(spaced.path, TARGETS, (spaced.line, header), rows, " ")


def _starlist(path: Path, lines: Sequence[tuple[int, str]]) -> Table:
    """No header: a name, coordinates, and perhaps an equinox and keywords, as at Keck."""
    rows: list[Line] = []
    ignored: dict[str, None] = {}
    for number, line in lines:
        match = _coordinates(path, number, line)
        rest = match["rest"] or ""
        if re.match(r"APP\b", rest):
            raise InputError(f"{path}, line {number}: apparent coordinates are not supported")
        ignored |= dict.fromkeys(
            re.findall(r"(\w+)=", rest) or ["what follows the coordinates"] * bool(rest)
        )
        rows.append((number, [match["name"], match["ra"], match["dec"], match["equinox"] or ""]))
    if ignored:
        warn(f"{path}: ignored {', '.join(ignored)}")
    return Table(path, TARGETS, (1, ["name", "ra", "dec", "equinox"]), rows, " ")


def _coordinates(path: Path, number: int, line: str) -> re.Match[str]:
    text = " ".join(
        re.sub("[,;]", " ", re.split(r"\s#", line[:1000])[0]).replace("\u2212", "-").split()
    )
    for pattern in _LINES:
        if match := pattern.fullmatch(text):
            return match
    raise InputError(
        f"{path}, line {number}: {quoted(line.strip())} is not a name and its coordinates, "
        "and no header above it has the columns ra and dec"
    )
