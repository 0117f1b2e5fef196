"""Lists for the strategies of all three problems."""

from typing import TypeVar

from hypothesis import strategies as st

_T = TypeVar("_T")


def some(elements: st.SearchStrategy[_T], most: int, least: int = 0) -> st.SearchStrategy[list[_T]]:
    """Lists that are often long, where jobs compete, and that still shrink to short ones."""
    floors = st.sampled_from([least, max(least, most // 2), max(least, most - 1)])
    return floors.flatmap(lambda floor: st.lists(elements, min_size=floor, max_size=most))
