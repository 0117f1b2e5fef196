"""Where the generators get their random numbers."""

from random import Random
from typing import Any


def seeded(seed: Any) -> Random:
    """Also from one of numpy's integers, which `Random` refuses."""
    return Random(seed.item() if hasattr(seed, "item") else seed)
