"""Our own methods, as the fuzzer's source of optima."""

import zlib
from collections.abc import Iterator
from itertools import chain
from typing import Any

from starcut.instances.errors import DefinitionError, InternalError, NotApplicableError
from starcut.problems import problem_of
from starcut.problems.built_in import BuiltIn
from starcut.problems.description import Problem
from starcut.solving import solve
from starcut.verify.fuzz.answer import Truth, claim_text, is_better

_REMEMBERED = 5000  # instances
_SECONDS = 2
_TINY_SECONDS = 10
_PULP_TURN = 6  # PuLP is the slowest, so it is asked for one tiny instance in so many
_DELEGATING = ("auto", "mirror")  # hand their work to other methods


_known: dict[tuple[object, ...], Truth] = {}


def oracle(
    under_test: str | None, instance: Any, is_thorough: bool, problem: Problem | None = None
) -> Truth:
    """If thorough, two ground truths must agree. The method `under_test` is never asked."""
    problem = problem_of(instance, problem)
    if (key := (problem, under_test, repr(instance), is_thorough)) not in _known:
        if len(_known) == _REMEMBERED:
            del _known[next(iter(_known))]
        _known[key] = ask_afresh(problem, under_test, instance, is_thorough)
    return _known[key]


def ask_afresh(problem: Problem, under_test: str | None, instance: Any, is_thorough: bool) -> Truth:
    best, said, is_ours = Truth(), {}, isinstance(problem, BuiltIn)
    proofs: dict[str, Truth] = {}
    for name in dict.fromkeys(_methods(problem, instance, is_thorough, under_test)):
        truth = _ask(problem, name, instance, _TINY_SECONDS if is_thorough else _SECONDS)
        if truth.dispute:
            return truth
        if is_better(problem.maximise, truth.objective, best.objective):
            best = truth
        said[name] = truth.objective
        if truth.is_proven:
            proofs[name] = truth
        if any(is_better(problem.maximise, best.objective, p.objective) for p in proofs.values()):
            return Truth(dispute=", ".join(f"{n} says {claim_text(v)}" for n, v in said.items()))
        if len(proofs) > (is_thorough if is_ours else 2 * is_thorough):  # all of a user's, if tiny
            break
    try:
        bound = problem.own_bound(instance)
    except DefinitionError as error:
        return Truth(dispute=str(error))
    if bound is not None and is_better(problem.maximise, best.objective, bound):
        worth = claim_text(best.objective)
        return Truth(dispute=f"bound says {claim_text(bound)}, but a solution is worth {worth}")
    return next(iter(proofs.values()), best)


def _methods(
    problem: Problem, instance: Any, is_thorough: bool, under_test: str | None
) -> Iterator[str]:
    if not isinstance(problem, BuiltIn):
        yield from (name for name in problem.quickest(instance) if name != under_test)
        return
    turn = zlib.crc32(repr(instance).encode())
    domain = problem.load_domain()
    size = domain.size_of(instance)
    names = list(problem.ground_truths(instance)) if is_thorough else []
    if is_thorough and turn % _PULP_TURN == 0:
        names = ["pulp", *names[:: 1 if turn // _PULP_TURN % 2 else -1]]
    if under_test in _DELEGATING and size <= domain.provable_size:
        names.append("cpsat")  # the quickest method is likely the one that did their work
    for name in chain(names, problem.quickest(instance), ["pulp"] * (under_test == "cpsat")):
        if name != under_test and not (under_test == "cpsat" and name in _DELEGATING):
            yield name


def _ask(problem: Problem, name: str, instance: Any, seconds: float) -> Truth:
    is_heuristic = problem.method(name).guarantee == "feasible"
    iterations = problem.fuzz_iterations if is_heuristic else None
    try:
        result = solve(
            instance, name, time_limit=seconds, workers=1, iterations=iterations, problem=problem
        )
    except NotApplicableError:
        return Truth()
    except (InternalError, DefinitionError) as error:
        return Truth(dispute=str(error))
    if result.interrupted:
        raise KeyboardInterrupt
    return Truth(result.objective, result.solution, result.status in ("optimal", "infeasible"))
