"""Writing on a rectangle, however small or thin."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from starcut.instances.glass.model import Node

_LETTER, _LINE = 0.6, 1.15  # the width of a letter and the height of a line, in font sizes
SMALLEST, _TAG, _CELL = 5, 6, 3  # points
_CENTRED = {"ha": "center", "va": "center"}
_START_FIRST = (*(k / 25 for k in range(3, 25)), 0.08, 0.04)
_MIDDLE_FIRST = sorted(_START_FIRST, key=lambda share: abs(share - 0.5))


Point = tuple[float, float]


class Tags:
    """Small boxed texts that keep clear of one another. A length of 1 takes `points`."""

    def __init__(self, axes: Any, points: float) -> None:
        self._axes, self._points = axes, points
        self._taken: set[tuple[int, int]] = set()

    def write_over(self, node: Node, text: str) -> None:
        """On a rectangle that is too small for it."""
        x, y = middle(node)
        if node.height > node.width:
            self.write_along((x, node.y), (x, node.y + node.height), text, "black", _MIDDLE_FIRST)
        else:
            self.write_along((node.x, y), (node.x + node.width, y), text, "black", _MIDDLE_FIRST)

    def write_along(
        self, start: Point, end: Point, text: str, ink: str, shares: Sequence[float] = _START_FIRST
    ) -> None:
        size = _TAG * (_LETTER * len(text) + 0.4), _TAG * _LINE
        places = [
            (start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1]))
            for share in shares
        ]
        place = min(places, key=lambda place: len(self._cells(place, *size) & self._taken))
        self.keep_clear(place, *size)
        box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": ink, "lw": 0.4}
        self._axes.text(*place, text, size=_TAG, color=ink, bbox=box, zorder=4, **_CENTRED)

    def keep_clear(self, centre: Point, width: float, height: float) -> None:
        self._taken |= self._cells(centre, width, height)

    def _cells(self, centre: Point, width: float, height: float) -> set[tuple[int, int]]:
        xs, ys = (
            range(int((at - size / 2) // _CELL), int((at + size / 2) // _CELL) + 1)
            for at, size in ((centre[0] * self._points, width), (centre[1] * self._points, height))
        )
        return set(product(xs, ys))


def write_inside(
    axes: Any,
    node: Node,
    texts: Sequence[str],
    points: float,
    largest: float,
    tags: Tags | None = None,
) -> bool:
    """The first of the texts that fits legibly, turned if need be. A length of 1 takes `points`."""
    for text in texts:
        lines = text.split("\n")
        long, high = _LETTER * max(map(len, lines)) + 0.3, _LINE * len(lines)
        flat = min(largest, points * node.width / long, points * node.height / high)
        upright = min(largest, points * node.height / long, points * node.width / high)
        if max(flat, upright) < SMALLEST:
            continue
        if flat >= max(SMALLEST, 0.8 * upright):
            axes.text(*middle(node), text, size=flat, **_CENTRED)
            extent = flat * long, flat * high
        else:
            text = text.replace("\u2194", "\u2195")  # an arrow keeps its direction on the page
            axes.text(*middle(node), text, size=upright, rotation=90, **_CENTRED)
            extent = upright * high, upright * long
        if tags is not None:
            tags.keep_clear(middle(node), *extent)
        return True
    return False


def middle(node: Node) -> Point:
    return node.x + node.width / 2, node.y + node.height / 2
