"""A property of instances, with words for it."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Condition(NamedTuple):
    """`narrowing` is an option of the problem's strategy, and a value that makes this likely."""

    text: str
    holds: Callable[[Any], bool]
    narrowing: tuple[str, Any] | None = None
