"""Understanding a solver's answer, in whichever form it came."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

from starcut.files import solution_in
from starcut.formats.tables.schema import plain
from starcut.instances.errors import InputError, SolverError
from starcut.instances.numbers import from_exact_text, rational
from starcut.problems import problem_named
from starcut.problems.description import Problem
from starcut.result import Result
from starcut.verify.fuzz.answer import Answer, Claim, is_better

_CLAIMS = ("status", "objective", "bound")
_EXACT = re.compile(r"-?[0-9]{1,1000000}(/[1-9][0-9]{0,1000000})?")


@dataclass(frozen=True)
class Reported(Answer):
    """A final answer, with those that the solver reported on its way. Their `seconds` are ours."""

    reports: tuple[Answer, ...] = ()


def with_reports(said: Answer, seconds: float, reports: Iterable[Answer]) -> Reported:
    return Reported(
        said.solution, said.status, said.objective, said.bound, seconds, reports=tuple(reports)
    )


def report_of(solution: Any, objective: Any, seconds: float, problem: Problem) -> Answer:
    """It is read at once, for the solver may go on to change its solution."""
    try:
        said = answer_of({"solution": solution, "objective": objective}, problem)
    except SolverError as error:
        raise SolverError("invalid", f"in a report: {error.message}") from None
    return Answer(said.solution, objective=said.objective, seconds=seconds)


def answer_of(returned: Any, named: str | Problem) -> Answer:
    """Takes a solution, None, a (solution, objective) pair, a `Result`, or a dictionary."""
    problem = problem_named(named)
    seconds = returned.seconds if isinstance(returned, Answer | Result) else 0
    if problem.solution_type is object and _is_bare_data(returned):
        beside = returned if isinstance(returned, Mapping) else {}
        returned = {
            k: beside[k]
            for k in _CLAIMS
            if isinstance(beside.get(k), str if k == "status" else Real)
        } | {"solution": returned}
    elif isinstance(returned, tuple) and len(returned) == 2:
        returned = {"solution": returned[0], "objective": returned[1]}
    elif hasattr(returned, "solution"):
        fields = {name: getattr(returned, name, None) for name in ("solution", *_CLAIMS)}
        for name in _bound_names(problem):
            with suppress(Exception):  # a property may fail where there is no such bound
                fields[name] = getattr(returned, name)
        returned = fields
    elif not isinstance(returned, Mapping):
        returned = {"solution": returned}
    returned = _under_usual_names(returned, problem)
    try:
        solution = _solution(returned, problem)
        objective, bound = _claim(returned, "objective"), _tightest_bound(returned, problem)
        status = _status(returned.get("status"), solution is not None)
    except InputError as error:
        raise SolverError("invalid", str(error)) from None
    return Answer(solution, status, objective, bound, seconds)


def _under_usual_names(fields: Mapping[Any, Any], problem: Problem) -> dict[Any, Any]:
    """A claim must not go unchecked for its spelling."""
    usual = {plain(name): name for name in ("solution", *_CLAIMS, *_bound_names(problem))}
    others = {usual[word]: fields[key] for key in fields if (word := plain(str(key))) in usual}
    return others | dict(fields)


def _bound_names(problem: Problem) -> tuple[str, ...]:
    side = "upper" if problem.maximise else "lower"
    return "best_bound", "dual_bound", f"{side}_bound"


def _tightest_bound(fields: Mapping[str, Any], problem: Problem) -> Claim | None:
    """If any of them is false, that one is."""
    tightest = _claim(fields, "bound")
    for name in _bound_names(problem):
        with suppress(InputError):  # under such a name, a solver may keep anything
            claim = _claim(fields, name)
            if tightest is None or (
                claim is not None and is_better(problem.maximise, tightest, claim)
            ):
                tightest = claim
    return tightest


def _status(value: Any, has_solution: bool) -> str | None:
    """One of our four. A word such as "timeout" claims no more than the solution shows.

    Nor does a number, since each library has its own. It is kept, so that we can say so.
    """
    if value is None:
        return None
    text = str(getattr(value, "name", value)).strip()
    if has_solution and re.fullmatch(r"-?[0-9]{1,9}", text):
        return text
    word = re.sub(r"^(?:.*\.)?(?:k|status|proven|proved)?[ _-]?", "", text.lower())
    known = (name for name in ("optimal", "infeasible", "feasible") if word.startswith(name))
    return next(known, "feasible" if has_solution else "unknown")


def _is_bare_data(returned: Any) -> bool:
    """Where a solution is any JSON data, it may be a pair or a dictionary itself."""
    if isinstance(returned, Mapping):
        words = {plain(str(key)) for key in returned}
        return "solution" not in words and not (words and words <= set(_CLAIMS))
    is_pair = isinstance(returned, tuple) and len(returned) == 2
    return is_pair and (isinstance(returned[0], Real | str) or not isinstance(returned[1], Real))


def _solution(fields: Mapping[Any, Any], problem: Problem) -> Any:
    """Ours may also be spelled out beside the claims, as in our JSON files."""
    value = fields.get("solution", fields)
    if problem.solution_type is object:
        value = fields.get("solution")
    elif isinstance(value, Mapping) and set(value) & {*_CLAIMS, *_bound_names(problem)}:
        value = solution_in(value, problem.solution_type.problem, "the solver's answer")
    return None if value is None else problem.solution_from(value)


def _claim(fields: Mapping[str, Any], name: str) -> Claim | None:
    value = fields.get(f"{name}_exact") or fields.get(name)
    if value is None:
        return None
    if isinstance(value, str) and _EXACT.fullmatch(value):
        return from_exact_text(value)  # a sum of many fractions is longer than any input may be
    is_inexact = isinstance(value, Decimal | Real) and not hasattr(value, "denominator")
    return float(value) if is_inexact else rational(value)
