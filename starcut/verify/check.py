"""The front door of the checkers."""

from dataclasses import replace

from starcut.instances.errors import InputError
from starcut.instances.files import Instance, Solution
from starcut.instances.glass.model import GlassInstance, GlassSolution
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.stars.model import Certificate, StarsInstance, StarsSolution
from starcut.verify.glass import checker as glass
from starcut.verify.jobs import checker as jobs
from starcut.verify.stars import checker as stars
from starcut.verify.stars.certificate import check_certificate
from starcut.verify.verdict import Verdict


def check(
    instance: Instance, solution: Solution, certificate: Certificate | None = None
) -> Verdict:
    """List every rule that a solution or certificate breaks, or else say what they are worth."""
    verdict = _check_solution(instance, solution)
    if certificate is None:
        return verdict
    if not isinstance(instance, StarsInstance):
        raise InputError(f"only stars have certificates, and this is a {instance.problem} instance")
    proof = check_certificate(instance, certificate)
    return replace(verdict, violations=verdict.violations + proof.violations, bound=proof.bound)


def _check_solution(instance: Instance, solution: Solution) -> Verdict:
    if isinstance(instance, JobsInstance) and isinstance(solution, JobsSolution):
        return jobs.check(instance, solution)
    if isinstance(instance, StarsInstance) and isinstance(solution, StarsSolution):
        return stars.check(instance, solution)
    if isinstance(instance, GlassInstance) and isinstance(solution, GlassSolution):
        return glass.check(instance, solution)
    raise InputError(f"a {type(solution).__name__} is no solution for a {type(instance).__name__}")
