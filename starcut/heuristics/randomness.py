"""Random numbers inside kernels. The state is an array, so that each search owns its own."""

import numpy as np

from starcut.engine.compiled import Array, inline


def random_state(seed: int, stream: int = 0) -> Array:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)


@inline
def uniform(state: Array) -> float:
    """A number in [0, 1), by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@inline
def below(state: Array, count: int) -> int:
    return int(uniform(state) * count)


@inline
def shuffle(state: Array, values: Array) -> None:
    for position in range(len(values) - 1, 0, -1):
        other = below(state, position + 1)
        values[position], values[other] = values[other], values[position]
