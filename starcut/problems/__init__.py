"""The problems, each with one description that shared code asks for whatever differs."""

from starcut.formats.source import Source
from starcut.instances.errors import InputError, quoted
from starcut.problems.built_in import BuiltIn
from starcut.problems.description import DEFINED, Problem
from starcut.problems.glass.description import Glass
from starcut.problems.jobs.description import Jobs
from starcut.problems.stars.description import Stars

ENTRY_POINTS = "starcut.problems"
PROBLEMS: dict[str, BuiltIn] = {problem.name: problem for problem in (Jobs(), Stars(), Glass())}
METHODS = tuple(method for problem in PROBLEMS.values() for method in problem.methods)


def problem_named(name: str | Problem) -> Problem:
    """One of ours, FILE.py:NAME, one that a package has registered, or the last one so defined."""
    if isinstance(name, Problem):
        return name
    if not isinstance(name, str):
        raise InputError(f"problem is {quoted(name)}, but must be a name or a starcut.Problem")
    if name in PROBLEMS:
        return PROBLEMS[name]
    if ".py" in name:
        return _from(Source.parse(name, "problem"))
    if name in DEFINED and DEFINED[name].address is not None:
        return DEFINED[name]
    from importlib.metadata import entry_points

    installed = entry_points(group=ENTRY_POINTS)
    if name in installed.names:
        try:
            problem = installed[name].load()
        except Exception as error:
            raise InputError(f"{installed[name].value}: cannot be loaded: {error}") from None
        if not isinstance(problem, Problem):
            raise InputError(f"{installed[name].value}: is no starcut.Problem")
        problem.address = problem_named, name
        return problem
    if name not in DEFINED:
        known = ", ".join([*PROBLEMS, *sorted(installed.names)])
        raise InputError(f"problem is {quoted(name)}, not one of {known}, or FILE.py:NAME")
    return DEFINED[name]


def _from(source: Source) -> Problem:
    problem: Problem = source.load("starcut.Problem", Problem)
    problem.address = _from, source
    return problem


for _ours in PROBLEMS.values():
    _ours.address = problem_named, _ours.name


def problem_of(instance: object, given: str | Problem | None = None) -> Problem:
    """The one that is `given`, or else the one of ours whose instance this is."""
    if given is not None:
        return problem_named(given)
    for problem in PROBLEMS.values():
        if isinstance(instance, problem.instance_type):
            return problem
    advice = "; for a problem of your own, give problem=" * isinstance(instance, dict | list)
    kind = type(instance).__name__
    raise InputError(f"expected an instance, as `read` gives, not a {kind}{advice}")
