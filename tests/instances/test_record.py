import numpy as np
import pytest

import starcut
from starcut import instances
from starcut.instances import GlassSolution, Item, JobsInstance, Target

RECORDS = {
    "preemptive": lambda value: JobsInstance(jobs=(), preemptive=value),
    "mandatory": lambda value: Target(1, (), mandatory=value),
    "oriented": lambda value: Item(0, 1, 1, 0, 1, value),
    "rips": lambda value: GlassSolution((), value),
}


@pytest.mark.parametrize("field", RECORDS)
def test_a_truth_value_is_a_bool_and_never_a_word(field):
    for value, meant in ((np.True_, True), (1, True), (0, False)):
        assert getattr(RECORDS[field](value), field) is meant
    for value in ("no", 2, np.ones(2)):
        with pytest.raises(starcut.InputError, match=f"{field} is .* must be True or False"):
            RECORDS[field](value)


@pytest.mark.parametrize("problem", ["jobs", "stars", "glass"])
def test_a_generator_takes_numpys_integers(problem):
    generate = getattr(instances, f"generate_{problem}")
    assert generate(np.int64(5), seed=np.int64(1)) == generate(5, seed=1)
