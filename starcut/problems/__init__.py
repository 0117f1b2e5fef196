"""The problems, each with one description that shared code asks for whatever differs."""

from starcut.instances.errors import InputError, quoted
from starcut.problems.description import Problem
from starcut.problems.glass.description import Glass
from starcut.problems.jobs.description import Jobs
from starcut.problems.stars.description import Stars

PROBLEMS: dict[str, Problem] = {problem.name: problem for problem in (Jobs(), Stars(), Glass())}
METHODS = tuple(method for problem in PROBLEMS.values() for method in problem.methods)


def problem_named(name: str) -> Problem:
    if name not in PROBLEMS:
        raise InputError(f"problem is {quoted(name)}, not one of {', '.join(PROBLEMS)}")
    return PROBLEMS[name]


def problem_of(instance: object) -> Problem:
    for problem in PROBLEMS.values():
        if isinstance(instance, problem.instance_type):
            return problem
    raise InputError(f"expected an instance, as `read` gives, not a {type(instance).__name__}")
