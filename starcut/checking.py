"""The front door of the checkers."""

from dataclasses import replace
from typing import Any

from starcut.instances import AnyCertificate, Instance, Solution
from starcut.instances.errors import InputError
from starcut.instances.numbers import Rational
from starcut.problems import problem_of
from starcut.problems.description import Problem
from starcut.verify.verdict import Verdict


def check(
    instance: Any,
    solution: Any,
    certificate: AnyCertificate | None = None,
    *,
    problem: str | Problem | None = None,
) -> Verdict:
    """List every rule that a solution or certificate breaks, or else say what they are worth.

    No solver takes part, and all arithmetic is exact. A certificate may come with no solution.
    A star schedule that names its targets and nights is matched to the instance by those.
    `problem` is needed for one of your own, or a variant.
    """
    instance = (problem := problem_of(instance, problem)).instance_from(instance)
    is_alone = solution is None and certificate is not None
    if not is_alone and not isinstance(solution, problem.solution_type):
        kinds = type(solution).__name__, type(instance).__name__
        advice = "; give its .solution" * hasattr(solution, "solution")
        raise InputError("a {} is no solution for a {}".format(*kinds) + advice)
    verdict = Verdict(())
    if not is_alone:
        solution, unmatched = problem.match(instance, problem.solution_from(solution))
        verdict = problem.check(instance, solution)
        verdict = Verdict(unmatched + verdict.violations) if unmatched else verdict
    if certificate is None:
        return verdict
    if not isinstance(certificate, problem.certificate_type):
        kind = getattr(certificate, "problem", type(certificate).__name__)
        raise InputError(f"a {kind} certificate says nothing of a {problem.name} instance")
    proof = problem.check_certificate(instance, certificate)
    return replace(verdict, violations=verdict.violations + proof.violations, bound=proof.bound)


def require_valid(instance: Instance, solution: Solution) -> Rational:
    """The objective of a solution that other work is to start from."""
    verdict = check(instance, solution)
    if verdict.objective is None or verdict.violations:
        raise InputError(f"not a valid solution: {verdict.violations[0]}")
    return verdict.objective
