"""Examples with repeats catch rules that break symmetry or ties wrongly."""

from itertools import combinations

import pytest

from starcut.instances import Job, JobsInstance
from starcut.instances.record import replace
from starcut.verify.fuzz.explain import counterexample
from starcut.verify.fuzz.ladder import Example, examples_on, rungs
from starcut.verify.fuzz.shrink import shrink
from tests.verify.fuzz.planted import misreading
from tests.verify.fuzz.test_bites import judge_of
from tests.verify.fuzz.test_ladder import scope_of


def tied_examples(scope):
    tied = (rung for rung in rungs(scope, 400) if rung.axis == "ties")
    return (example for rung in tied for example in examples_on(scope, rung, 0))


def sky(instance, night):
    return [[replace(w, night=0) for w in t.windows if w.night == night] for t in instance.targets]


def with_two_rules(instance):
    """The first target keeps to the first of equal nights, or the last may. Here both do."""
    skies = [sky(instance, night) for night in range(instance.nights)]
    targets = list(instance.targets)
    for index in {0, len(targets) - 1} if targets else ():
        firsts = [w for w in targets[index].windows if skies.index(skies[w.night]) == w.night]
        targets[index] = replace(targets[index], windows=firsts)
    return replace(instance, targets=targets)


def one_twin_a_machine(instance):
    """Forgets that twins can follow each other on a machine."""
    jobs = instance.jobs
    kept = (job for k, job in enumerate(jobs) if jobs[:k].count(job) < instance.machines)
    return replace(instance, jobs=kept)


def equal_heads_in_order(instance):
    """Takes stacks with equal heads for equal, and so cuts them one after the other."""
    heads = [(stack[0].length, stack[0].width) for stack in instance.stacks()]
    items = (replace(i, stack=heads.index(heads[i.stack]), sequence=i.id) for i in instance.items)
    return replace(instance, items=items)


@pytest.mark.parametrize(
    ("change", "problem", "options", "size"),
    [
        (with_two_rules, "stars", {"variant": "pure"}, 2),
        (one_twin_a_machine, "jobs", {"model": "LBPSTIP", "machines": 2, "releases": False}, 3),
        (equal_heads_in_order, "glass", {"defects": False}, 6),
    ],
)
def test_a_slip_about_symmetry_is_caught_and_shrunk(change, problem, options, size):
    judge = judge_of(misreading(change), problem, options)
    changed = (e for e in tied_examples(judge.scope) if change(e.base) != e.base)
    finding = next(found for e in changed if (found := judge.examine(e)).failure)
    assert finding.failure.kind != "crash"
    failure = finding.failure
    if problem != "glass":  # whose oracle is too slow to shrink here
        failure = counterexample(judge, finding, failure)
    assert judge.scope.domain.size_of(failure.instance) <= size


def test_equal_numbers_shrink_together():
    def has_twins(example):
        return any(a == b and a.p_min > 1 for a, b in combinations(example.base.jobs, 2))

    twin = Job(release=3, deadline=40, p_min=17, p_max=23, w_min=9, rate=5)
    start = Example(JobsInstance(jobs=[twin, Job(deadline=8), twin]))
    small = shrink(scope_of("jobs"), start, has_twins, 600).base
    assert small.jobs == (Job(deadline=0, p_min=2, p_max=2),) * 2


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ("jobs", {"model": "LBP", "releases": False, "equal": ["w_max"]}),
        ("jobs", {"model": "concave", "machines": 3}),
        ("stars", {"mandatory_instants": True, "nights": 2}),
        ("stars", {"variant": "ipag-df"}),
        ("glass", {"full_size": True, "oriented": True}),
        ("glass", {"saw": True}),
    ],
)
def test_a_narrow_class_has_repeats_too(problem, options):
    def has_twins(instance):
        elements = getattr(instance, scope.domain.elements)
        keys = [(e.length, e.width) for e in elements] if problem == "glass" else elements
        return len(set(keys)) < len(keys)

    scope = scope_of(problem, options=options)
    instances = [example.base for example in tied_examples(scope)]
    assert all(map(scope.admits, instances))
    assert sum(map(has_twins, instances)) > 30
