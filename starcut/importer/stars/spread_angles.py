"""One column for each angle, where both share one, or each is spread over several or packed."""

import re
from contextlib import suppress
from dataclasses import replace

from starcut.formats.stars.starlist import parse_line
from starcut.formats.tables.schema import plain
from starcut.formats.tables.table import Table
from starcut.importer.stars.target_columns import BOTH
from starcut.importer.stars.unusable import Unusable
from starcut.instances.errors import InputError, quoted, warn

_PART = re.compile(r"(?:ra|dec?)?(?:d|deg|m|mm|min|s|ss|sec)?")
_PACKED = re.compile(r"([+-]?)(\d{1,6})([.,]\d*)?")


def with_whole_angles(table: Table, skips: bool) -> Table:
    if "ra" not in table or "dec" not in table:
        return _parted(table, skips)
    table = table.without(BOTH)
    if _is_a_sign(table, sign := table.positions["dec"] - 1):
        signs = ("-" * (cell in ("-", "S")) for cell in table.cells_at(sign))
        table = table.with_cells(sign + 1, map(str.__add__, signs, table.cells_of("dec")))
        table = _cleared(table, sign)
    for first in (table.positions["ra"], table.positions["dec"]):
        end = first + 1
        while end < len(table.header) and _continues_an_angle(table, end):
            end += 1
        if end > first + 1:
            joined = (" ".join(filter(None, cells[first:end])) for _, cells in table.lines)
            table = _cleared(table.with_cells(first, joined), *range(first + 1, end))
    return _unpacked(table)


def _cleared(table: Table, *positions: int) -> Table:
    for position in positions:
        table = table.with_cells(position, [""] * len(table))
    return replace(table, header=["" if p in positions else t for p, t in enumerate(table.header)])


def _continues_an_angle(table: Table, position: int) -> bool:
    return (
        bool(_PART.fullmatch(title := plain(table.header[position])))
        and title not in ("ra", "de", "dec")
        and position not in table.positions.values()
        and all(re.fullmatch(r"[+-]?\d{0,3}", cell) for cell in table.cells_at(position - 1))
        and any(cells := table.cells_at(position))
        and all(re.fullmatch(r"[\d.,]*", cell) for cell in cells)
    )


def _is_a_sign(table: Table, position: int) -> bool:
    cells = set(table.cells_at(position)) if position >= 0 else set()
    is_titled = re.search(r"(?i)sign|hemi|^de|^\W*$|n/s", table.header[position])
    return bool(is_titled and cells & {"-", "S"}) and cells <= {"+", "-", "N", "S", ""}


def _parted(table: Table, skips: bool) -> Table:
    title, stars = table.title(BOTH), {}
    for row in table:
        with Unusable(table.path, row.line, skips):
            star = None
            with suppress(InputError):
                star = parse_line(f"x {row.text(BOTH)}")
            if star is None or star.name != "x" or star.rest or star.equinox:
                raise InputError(f"{title}: {quoted(row.text(BOTH))} is not two angles")
            stars[row.line] = star
    table = table.keeping(lambda row: row.line in stars)
    table = table.extended(f"ra of {title}", (star.ra for star in stars.values()), "ra")
    return table.extended(f"dec of {title}", (star.dec for star in stars.values()), "dec")


def _unpacked(table: Table) -> Table:
    """From 104500.0 to 10:45:00.0. A spreadsheet drops the first zeros, so most rows decide."""

    def is_packed(column: str, digits: int) -> bool:
        found = map(_PACKED.fullmatch, cells := list(filter(None, table.cells_of(column))))
        return 2 * sum(len(match[2]) >= digits for match in found if match) > len(cells)

    def unpacked(cell: str) -> str:
        if not (match := _PACKED.fullmatch(cell)):
            return cell
        return match[1] + ":".join(re.findall("..", match[2].zfill(6))) + (match[3] or "")

    if not is_packed("ra", 4):
        return table
    warn(f"{table.path}: took coordinates such as {table.cells_of('ra')[0]} for hhmmss")
    table = table.converted("ra", unpacked)
    return table.converted("dec", unpacked) if is_packed("dec", 3) else table
