import numba
import numpy as np
import pytest

from starcut.heuristics.glass.perceptron import UNITS, output


@pytest.mark.parametrize("count", [1, 4, 19])
def test_the_compiled_perceptron_agrees_with_numpy(count):
    compiled = numba.njit(lambda weights, inputs: output(weights, inputs))
    random = np.random.default_rng(count)
    for _ in range(20):
        weights = random.normal(size=(count + 1, UNITS)).astype(np.float32)
        inputs = tuple(random.normal(size=count).astype(np.float32))
        assert compiled(weights, inputs) == pytest.approx(output(weights, inputs), abs=1e-4)
