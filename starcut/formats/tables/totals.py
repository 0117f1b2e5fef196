"""Telling a row of totals from a row of data."""

import re
from pathlib import Path

from starcut.formats.tables.sheet import Line
from starcut.formats.tables.units import split_amount
from starcut.formats.tables.workbook import UNCALCULATED
from starcut.instances.errors import warn

_LABEL = re.compile(
    r"((grand|sub|sous|zwischen|gesamt)[ -]?)?"
    r"(total[es]?|sum|summe|gesamt|ergebnis|somme|suma|totaal|razem|итого|合计|合計|Σ):?",
    re.IGNORECASE,
)


def without_totals(path: Path, lines: list[Line], needed: list[int]) -> list[Line]:
    """A row is one if it says so, and adds up or lacks `needed` cells. The last need not say so."""
    kept: list[Line] = []
    since = 0  # the rows that the last subtotal did not cover begin here
    for line in lines:
        number, cells = line
        is_last = line is lines[-1]
        is_labelled = bool(_LABEL.fullmatch(cells[0] or next(filter(None, cells), "")))
        is_named = " " in cells[0] and _is_named_total(cells, len(kept) - since)
        if (
            is_labelled
            or is_named
            or (is_last and (not cells[0] or any(map(_LABEL.fullmatch, cells))))
        ):
            sums, others = max(_compare(cells, kept[since:]), _compare(cells, kept))
            is_complete = all(position < len(cells) and cells[position] for position in needed)
            is_nameless = not cells[0] and all(above[0] for _, above in kept)
            is_marked = any(map(_LABEL.fullmatch, cells)) or (is_nameless and sums > 1)
            adds_up = sums and not others and (is_named or (is_marked and len(kept) > 1))
            if adds_up or (is_labelled and (sums or not is_complete)):
                warn(f"{path}, line {number}: skipped this row of totals")
                since = len(kept)
                continue
            if is_labelled:
                warn(f"{path}, line {number}: read this row as data, since it does not add up")
        kept.append(line)
    return kept


def _is_named_total(cells: list[str], rows_above: int) -> bool:
    """Such as "Oak Total". A row that just repeats the one above adds up too, so it needs more."""
    words = cells[0][:100].split()
    return any(map(_LABEL.fullmatch, words if rows_above > 1 else words[-1:])) and all(
        not cell or cell.startswith(UNCALCULATED) or _number(cell) for cell in cells[1:]
    )


def _compare(cells: list[str], above: list[Line]) -> tuple[int, int]:
    """How many of the row's numbers are the sums of their columns, and how many are not."""
    sums = others = 0
    for position, cell in enumerate(cells):
        if cell.startswith(UNCALCULATED):
            sums += 1
        elif value := _number(cell):
            total = 0.0
            for _, other in above:
                total += _number(other[position]) if position < len(other) else 0
            is_sum = abs(total - value) <= 1e-9 * abs(value)
            sums, others = sums + is_sum, others + (not is_sum)
    return sums, others


def _number(cell: str) -> float:
    try:
        return float(split_amount(cell)[0].replace(",", "."))
    except ValueError:
        return 0
