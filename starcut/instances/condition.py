"""A property of instances, with words for it."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Condition(NamedTuple):
    text: str
    holds: Callable[[Any], bool]
