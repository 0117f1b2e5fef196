"""The inputs on which the printed algorithms fail."""

import json
from fractions import Fraction

import pytest

import starcut
from starcut.instances import Job, JobsInstance
from starcut.problems.jobs.methods import METHODS


def exact_methods(instance):
    return [m.name for m in METHODS if m.guarantee == "optimal" and not m.objection(instance)]


def test_every_exact_method_that_applies_gives_the_true_optimum(derived):
    cases = json.loads(derived("jobs/counterexamples.json").read_text())
    assert len(cases) > 20
    for case in cases:
        jobs = [Job(**job) for job in case["jobs"]]
        instance = JobsInstance(machines=case["machines"], preemptive=case["preemptive"], jobs=jobs)
        for method in exact_methods(instance):
            result = starcut.solve(instance, method, workers=1)
            answer = case["name"], method, result.status, result.objective
            assert answer == (case["name"], method, "optimal", Fraction(case["optimum"]))


@pytest.mark.parametrize(
    ("method", "machines", "rows", "optimum"),
    [
        ("algorithm-2", 1, [(2, 1, 3, 0, 1)], 1),
        ("algorithm-3", 1, [(1, 1, 2, 1, 1), (2, 1, 2, 0, 1)], 1),
        ("algorithm-3", 1, [(2, 1, 3, 0, 1), (3, 1, 1, 1, 1), (5, 1, 1, 1, 1)], 3),
        ("algorithm-3", 1, [(1, 1, 1, 2, 1), (1, 1, 1, 1, 1), (3, 1, 3, 0, 1)], 3),
        ("algorithm-4", 1, [(3, 1, 1, 3, 0), (3, 1, 1, 1, 0), (3, 1, 3, 0, 2)], 5),
        ("algorithm-5", 1, [(1, 2, None, 1, 0)], 0),
        ("algorithm-8", 1, [(1, 1, 3, 0, 1), (2, 1, 2, 0, 1)], 1),
        ("algorithm-10", 1, [(1, 1, 1, 1, 0)], 1),
        ("algorithm-11", 1, [(1, 1, 3, 1, 2), (3, 1, 3, 1, 2)], 5),
        ("algorithm-11", 1, [(1, 1, 1, 1, 0)] * 2, 1),
        ("matching-1", 1, [(5, 2, None, 1, 0), (5, 2, None, 0, 1)], 3),
        ("matching-1", 1, [(5, 2, None, 1, 0)] * 4, 2),
        ("matching-1", 2, [(5, 2, None, 1, 1)], 4),
        ("matching-2", 1, [(2, 1, None, 1, 1)], 2),
        ("algorithm-13", 2, [(1, 0, 2, 0, 1)], 1),
        ("algorithm-13", 2, [(1, 0, 1, 0, 1), (1, 0, 1, 0, 1), (2, 0, 2, 0, 1)], 3),
    ],
)
def test_the_repairs(method, machines, rows, optimum):
    jobs = [Job(deadline=d, p_min=p, p_max=q, w_min=w, rate=b) for d, p, q, w, b in rows]
    instance = JobsInstance(machines=machines, preemptive=method == "algorithm-13", jobs=jobs)
    assert starcut.solve(instance, method).objective == optimum


def test_a_tie_between_nested_windows_cuts_no_job_in_two():
    jobs = [Job(release=1, deadline=2, rate=1), Job(deadline=3, rate=1)]
    assert starcut.solve(JobsInstance(jobs=jobs), "no-splitting").objective == 3
