"""List lengths for the strategies of all three problems."""

from hypothesis import strategies as st


def lengths(most: int, least: int = 0) -> st.SearchStrategy[int]:
    """Mostly long, so that the elements compete, and rarely empty. They shrink towards 1."""
    weighted = [length for length in range(1, most + 1) for _ in range(min(length, 4))]
    return st.sampled_from([*weighted, least])
