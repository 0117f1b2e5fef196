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
    if _ARE_DATES([cell]):  # under a title such as "completed"
        return True
    return status == "on" if status in ("on", "off") else truth(cell)


def names_a_material(cell: str) -> bool:
    has_thickness = re.search(r"\d ?mm \w|[^\W\d] \d+ ?mm", cell)
    return bool(has_thickness) or any(meaning("materials", word) for word in words_in(cell))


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


def _are_counts(cells: Sequence[str]) -> bool:
    """Whole numbers below 1,000, that are neither yes and no nor the numbers of the rows."""
    numbers = [number_in(cell) or 0.0 for cell in cells]
    steps = [b - a for a, b in pairwise(numbers)]
    are_running = (len(steps) > 1 and set(steps) == {1}) or (len(steps) > 3 and min(steps) > 0)
    return bool(_ARE_WHOLE(cells)) and 1 < max(numbers) < 1000 and not are_running


def _are_thicknesses(cells: Sequence[str]) -> bool:
    numbers = [number_in(cell) or 0 for cell in cells]
    return all(n in _SHEETS for n in numbers) and max(numbers) > 10


def _are_answers(cells: Sequence[str]) -> bool:
    are_words = all(is_on(cell) is not None and not _ARE_DATES([cell]) for cell in cells)
    return are_words and set(cells) != {"1"}


_ARE_NUMBERS = _matching(r"^[^\w\s]? ?\d")
_ARE_WHOLE = _matching(r"^\d+(?:[.,]0)?\s*[^\d\s.,:/]*\.?$")
_ARE_ANSWERS = _most(lambda cell: is_on(cell) is not None)
_ARE_DATES = _matching(r"^\d{4}-\d\d-\d\d|^\d\d?[./]\d\d?[./]\d{4}")
_KINDS = {
    "any": Cells(bool),
    "text": Cells(_matching(r"[^\W\d_]")),
    "number": Cells(_ARE_NUMBERS, matter=bool),
    "amount": Cells(_ARE_NUMBERS, matter=lambda cells: any(map(number_in, cells))),
    "time": Cells(_matching(r"^(?:SET )?\d"), _matching(r"^[\d.,]+ ?[a-z]*$")),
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
    "material": Cells(
        _most(lambda c: re.search(r"[^\W\d_]", c) and truth(c) is None),
        _most(names_a_material),
        _vary,
    ),
    "on": Cells(
        lambda cells: _ARE_ANSWERS(cells) or False in map(is_on, cells),
        _are_answers,
        lambda cells: False in map(is_on, cells),
    ),
    "off": Cells(_ARE_ANSWERS, _are_answers, lambda cells: any(map(is_on, cells))),
    "turn": Cells(_ARE_ANSWERS, _are_answers, lambda cells: False in map(truth, cells)),
    "grain": Cells(
        _most(lambda cell: truth(cell) is not None or direction_in(cell)),
        lambda cells: (
            set(cells) != {"1"} and all(truth(c) is not None or direction_in(c) for c in cells)
        ),
        lambda cells: any(truth(c) is not False and direction_in(c) != "free" for c in cells),
    ),
}
