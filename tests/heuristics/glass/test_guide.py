"""The fitted weights only rank nodes, so no checker would notice if they were wrong."""

import numpy as np
import pytest

import starcut
from starcut.heuristics.glass import guide, lookahead
from starcut.instances import generate_glass

BATCHES = [generate_glass(120, seed=seed) for seed in range(1, 13)]
MOST_WASTE = 99_400_000  # 1.2% above what it is, for processors that round otherwise


def waste():
    limits = {"workers": 1, "iterations": 20_000, "time_limit": 600}
    return sum(starcut.solve(batch, **limits).objective for batch in BATCHES)


def test_the_guide_keeps_the_waste_low():
    assert waste() <= MOST_WASTE


@pytest.mark.parametrize("module", [lookahead, guide], ids=["lookahead", "traits"])
def test_scrambled_weights_would_not(module, monkeypatch):
    weights = module.fitted_weights().copy()
    np.random.default_rng(0).shuffle(weights.reshape(-1))
    monkeypatch.setattr(module, "fitted_weights", lambda: weights)
    assert waste() > MOST_WASTE
