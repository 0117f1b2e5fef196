"""The examples reach as far as asked and no further, and their optima are what is claimed."""

from functools import partial
from random import Random

import pytest

import starcut
from starcut.harness.oracles import oracle
from starcut.problems import PROBLEMS
from starcut.verify.fuzz.judge import Judge
from starcut.verify.fuzz.ladder import Example, Rung, examples_on, instance_of, rungs
from starcut.verify.fuzz.scope import Scope


def scope_of(problem, **limits):
    return Scope(PROBLEMS[problem].load_domain(), **limits)


def truth_of(scope, example):
    return Judge(scope, None, partial(oracle, None), "optimal").truth_of(example)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(("size", "magnitude"), [(300, 2**33), (3, 100), (20, 40_000)])
def test_examples_come_close_to_the_limits(problem, size, magnitude):
    scope = scope_of(problem, size=size, magnitude=magnitude)
    ladder = rungs(scope, 200)
    drawn = [instance_of(scope, e) for rung in ladder for e in examples_on(scope, rung, 0)]
    assert sum(rung.number for rung in ladder) == 200 >= len(drawn) > 150
    assert max(map(scope.domain.size_of, drawn)) == size
    assert magnitude / 4 < max(map(scope.domain.magnitude_of, drawn)) <= magnitude


@pytest.mark.parametrize("problem", PROBLEMS)
def test_stretching_keeps_the_optimum(problem):
    scope = scope_of(problem, size=4)
    for example in examples_on(scope, Rung("stretch", 300, 3000, 25), 1):
        direct = starcut.solve(instance_of(scope, example), "cpsat")
        assert direct.status in ("optimal", "infeasible")
        assert truth_of(scope, example).objective == direct.objective


@pytest.mark.parametrize(("problem", "size"), [("jobs", 10), ("stars", 12), ("glass", 5)])
def test_a_constructed_optimum_is_that_of_the_whole_instance(problem, size):
    scope, compared = scope_of(problem), 0
    for seed in range(24):
        instance, known = scope.domain.construct(Random(seed), {}, size, 10**4)
        truth = truth_of(scope, Example(instance, known=known))
        assert truth.dispute is None
        direct = starcut.solve(instance, "cpsat", workers=1, iterations=3000)
        if truth.is_proven and direct.status == "optimal":
            assert truth.objective == direct.objective
            compared += 1
    assert compared >= 8


def test_plates_cut_with_no_waste_are_valid_at_any_size():
    domain = PROBLEMS["glass"].load_domain()
    for seed in range(200):
        options = {"full_size": True} if seed % 3 == 0 else {}
        instance, known = domain.construct(Random(seed), options, 8 + seed, 10**8)
        if known:
            assert starcut.check(domain.tidy(instance, options), known.solution).objective == 0
