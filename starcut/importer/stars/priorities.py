"""Priorities that are words or letters."""

import re

from starcut.formats.tables.table import Table
from starcut.formats.tables.words import meaning
from starcut.instances.errors import warn


def are_ranks(cells: list[str]) -> bool:
    return any(cells) and all(_rank(cell) is not None for cell in cells if cell)


def _rank(cell: str) -> int | None:
    """Of a priority such as "high", "A" or "P1". Larger is better."""
    if letter := re.fullmatch(r"([A-F])([+-]?)", cell.upper()):
        return 3 * (ord("A") - ord(letter[1])) + {"+": 1, "-": -1}.get(letter[2], 0)
    if tier := re.fullmatch(r"(?i)(?:p|tier|priority) ?(\d)", cell):
        return -int(tier[1])
    word = None if cell.isdigit() else meaning("priorities", re.sub(r"^\d\W+(?=\D)", "", cell))
    return int(word) if word else len(cell) if set(cell) <= {"*", "\u2605"} else None


def with_ranks_as_profits(table: Table) -> Table:
    if not are_ranks(cells := table.cells_of("priority")):
        return table
    order = sorted({_rank(cell) or 0 for cell in cells if cell})
    profits = {cell: str(1 + order.index(_rank(cell) or 0)) for cell in sorted(set(cells) - {""})}
    taken = ", ".join(f"{cell} for {profit}" for cell, profit in profits.items())
    warn(f"{table.path}: took the priorities {taken}")
    return table.converted("priority", lambda cell: profits.get(cell, ""))
