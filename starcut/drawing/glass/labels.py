"""Writing on a rectangle, however small or thin."""

from collections.abc import Sequence
from typing import Any

from starcut.instances.glass.model import Node

_LETTER, _LINE = 0.6, 1.15  # the width of a letter and the height of a line, in font sizes
SMALLEST = 5  # points


def write_inside(
    axes: Any, node: Node, texts: Sequence[str], points: float, largest: float
) -> bool:
    """The first of the texts that fits legibly, turned if need be. A length of 1 takes `points`."""
    for text in texts:
        lines = text.split("\n")
        long, high = _LETTER * max(map(len, lines)) + 0.3, _LINE * len(lines)
        flat = min(largest, points * node.width / long, points * node.height / high)
        upright = min(largest, points * node.height / long, points * node.width / high)
        if max(flat, upright) >= SMALLEST:
            is_flat = flat >= max(SMALLEST, 0.8 * upright)
            axes.text(
                *middle(node),
                text,
                ha="center",
                va="center",
                size=flat if is_flat else upright,
                rotation=90 * (not is_flat),
            )
            return True
    return False


def write_over(axes: Any, node: Node, text: str, turn: int) -> None:
    """A tag on a rectangle too small for it. Neighbours take `turn`s at where theirs goes."""
    is_tall, share = node.height > node.width, (0.5, 0.25, 0.75, 0.38, 0.62)[turn % 5]
    x = node.x + node.width * (0.5 if is_tall else share)
    y = node.y + node.height * (share if is_tall else 0.5)
    box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0.3}
    axes.text(x, y, text, ha="center", va="center", size=SMALLEST + 0.5, bbox=box, zorder=5)


def middle(node: Node) -> tuple[float, float]:
    return node.x + node.width / 2, node.y + node.height / 2
