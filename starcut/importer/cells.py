"""What the cells of a column say about it. Each test gets the cells that are filled."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from starcut.formats.tables.units import split_amount
from starcut.formats.tables.words import direction_in, entry, meaning, truth, words_in

SIZE = re.compile(r"(?<=[\d\s\"mn])[xX*\u00d7\u0445]\s*(?=\d)")
"""What parts the numbers of "690 x 480"."""
_SHEETS = (2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16, 18, 19, 22, 25, 28, 30, 38, 40)  # millimetres thick
_SMALL = 50

Test = Callable[[Sequence[str]], object]


class Cells(NamedTuple):
    """Whether they `fit` a column, `tell` that they are that, and would `matter` if read as it."""

    fit: Test
    tell: Test = lambda _: False
    matter: Test = lambda _: False


def cells_for(heading: str) -> Cells:
    return _KINDS[entry(heading).get("cells", ("any",))[0]]


def is_on(cell: str) -> bool | None:
    """Of a yes or no, or of a status such as "done"."""
    status = meaning("answers", cell)
    return status == "on" if status in ("on", "off") else truth(cell)


def names_a_material(cell: str) -> bool:
    return any(meaning("materials", word) for word in words_in(cell))


def number_in(cell: str) -> float | None:
    try:
        return float(split_amount(cell)[0].replace(",", "."))
    except ValueError:
        return None


def _most(test: Callable[[str], object]) -> Test:
    """A slip in one cell is to be reported, and must not hide its column."""
    return lambda cells: 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _matching(pattern: str) -> Test:
    return _most(re.compile(pattern).search)


def _vary(cells: Sequence[str]) -> bool:
    return len({cell.casefold() for cell in cells}) > 1


def _are_running(numbers: Sequence[float]) -> bool:
    """As the numbers of rows are, even if some were deleted, or the rows sorted."""
    is_rising = len(numbers) > 4 and all(a < b for a, b in pairwise(numbers))
    return is_rising or (len(numbers) > 2 and all(b == a + 1 for a, b in pairwise(sorted(numbers))))


def _are_counts(cells: Sequence[str]) -> bool:
    numbers = [number_in(cell) or 0.0 for cell in cells]
    is_whole = all(n.is_integer() and 0 <= n < 1000 for n in numbers) and _ARE_WHOLE(cells)
    return bool(is_whole and min(numbers) <= _SMALL and not _are_running(numbers))


def _are_thicknesses(cells: Sequence[str]) -> bool:
    numbers = [number_in(cell) or 0 for cell in cells]
    return all(n in _SHEETS for n in numbers) and max(numbers) > 10


def _are_words(test: Callable[[str], object]) -> Test:
    return lambda cells: all(test(cell) and not cell[0].isdigit() for cell in cells)


_ARE_NUMBERS = _matching(r"^[^\w\s]? ?\d")
_ARE_WHOLE = _matching(r"^\d+(?:[.,]0)?\s*[^\d\s.,:/]*\.?$")
_ARE_ANSWERS = _most(lambda cell: is_on(cell) is not None)
_ARE_DATES = _matching(r"^\d{4}-\d\d-\d\d|^\d\d?[./]\d\d?[./]\d{4}")
_KINDS = {
    "any": Cells(bool),
    "text": Cells(_matching(r"[^\W\d_]")),
    "number": Cells(_ARE_NUMBERS),
    "amount": Cells(_ARE_NUMBERS, matter=lambda cells: any(map(number_in, cells))),
    "time": Cells(_matching(r"^(?:SET )?\d"), _matching(r"^\d")),
    "angle": Cells(_ARE_NUMBERS, _matching(r"\d[:h° ] ?\d|\d\.\d{3}")),
    "period": Cells(_ARE_NUMBERS, _matching(r"^\d+[.,]\d\d")),
    "date": Cells(_matching(r"\d[-:./ ]\w"), _ARE_DATES, bool),
    "length": Cells(_ARE_NUMBERS, _most(lambda cell: (number_in(cell) or 0) > 2)),
    "thickness": Cells(_ARE_NUMBERS, _are_thicknesses, _vary),
    "size": Cells(_most(SIZE.search)),
    "count": Cells(_ARE_WHOLE, _are_counts, lambda cells: any(number_in(c) != 1 for c in cells)),
    "priority": Cells(
        _most(lambda cell: len(cell) < 3 or cell[0].isdigit() or meaning("priorities", cell)),
        matter=_vary,
    ),
    "material": Cells(bool, _most(names_a_material), _vary),
    "on": Cells(
        lambda cells: _ARE_ANSWERS(cells) or False in map(is_on, cells),
        _are_words(lambda cell: is_on(cell) is not None),
        lambda cells: False in map(is_on, cells),
    ),
    "off": Cells(_ARE_ANSWERS, matter=lambda cells: any(map(truth, cells))),
    "turn": Cells(_ARE_ANSWERS, matter=lambda cells: False in map(truth, cells)),
    "grain": Cells(
        _most(lambda cell: truth(cell) is not None or direction_in(cell)),
        _are_words(lambda cell: truth(cell) is not None or direction_in(cell)),
        lambda cells: any(truth(c) is not False and direction_in(c) != "free" for c in cells),
    ),
}
