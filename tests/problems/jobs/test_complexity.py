"""The derived complexity map, against the tables of the thesis that are legible."""

from itertools import combinations, product

import pytest

from starcut.instances.jobs.traits import MODELS, PARAMETERS
from starcut.problems.jobs import complexity as module
from starcut.problems.jobs.complexity import ANY, FIXED, ONE, JobClass, complexity

LETTERS = {"polynomial": "P", "weakly NP-hard": "w", "strongly NP-hard": "s", "open": "?"}


def implied(model):
    parts = {"p_min": "ST", "p_max": "B", "w_min": "IP"}
    return {name for name, part in parts.items() if part not in model}


@pytest.mark.parametrize(
    ("model", "equal", "row"),
    [
        ("LPST", "", "?PPPPP"),
        ("LPST", "rate", "PPPPPP"),
        ("LPST", "p_min", "?PPPPP"),
        ("LBP", "", "sswwPP"),
        ("LBP", "rate", "sswwPP"),
        ("LBP", "p_max", "?PPPPP"),
        ("LBP", "w_max", "sswwPP"),
        ("LPSTIP", "", "sswwww"),
        ("LPSTIP", "p_min", "?PPPPP"),
        ("LPSTIP", "w_min", "ssww?P"),
        ("LPSTIP", "rate", "sswwww"),
        ("LPSTIP", "p_min w_min", "?PPPPP"),
        ("LPSTIP", "p_min rate", "PPPPPP"),
        ("LPSTIP", "w_min rate", "sswwPP"),
    ],
)
def test_tables_15_17_and_19(model, equal, row):
    kinds = (
        JobClass(machines, model, frozenset({*equal.split(), *implied(model), *deadline}))
        for machines in (ANY, FIXED, ONE)
        for deadline in ([], ["deadline"])
    )
    assert "".join(LETTERS[complexity(kind).verdict] for kind in kinds) == row


def test_no_class_is_both_polynomial_and_hard():
    subsets = [set(c) for size in range(7) for c in combinations(PARAMETERS, size)]
    for machines, model, equal in product((ONE, FIXED, ANY), MODELS[:-1], subsets):
        kind = JobClass(machines, model, frozenset(equal | implied(model)))
        reductions = module._KNAPSACK if machines == ONE else module._MAKESPAN
        assert not (module._solved_by(kind) and module._reduction(kind, reductions)), kind
