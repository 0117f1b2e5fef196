"""The fuzzer's batches."""

from random import Random

from starcut.verify.glass.examples import with_ties


def test_near_copies_of_defects_stay_on_the_plate():
    batches = [with_ties(Random(seed), {}, 3, 72) for seed in range(600)]
    assert any(d.x == batch.parameters.width - 1 for batch in batches for d in batch.defects)
