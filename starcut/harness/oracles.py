"""Our own methods, as the fuzzer's source of optima."""

import zlib
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from starcut.instances import Instance
from starcut.instances.errors import InternalError, NotApplicableError
from starcut.problems import problem_of
from starcut.solving import solve
from starcut.verify.fuzz.answer import Truth, claim_text, is_better

_SECONDS = 2
_TINY_SECONDS = 10
_PULP_TURN = 6  # PuLP is the slowest, so it is asked for one tiny instance in so many
_DELEGATING = ("auto", "mirror")  # hand their work to other methods


@lru_cache(maxsize=5000)
def oracle(under_test: str | None, instance: Instance, is_thorough: bool) -> Truth:
    """If thorough, two ground truths must agree. The method `under_test` is never asked."""
    best, said = Truth(), {}
    proofs: dict[str, Truth] = {}
    for name in dict.fromkeys(_methods(instance, is_thorough, under_test)):
        truth = _ask(name, instance, _TINY_SECONDS if is_thorough else _SECONDS)
        if truth.dispute:
            return truth
        if is_better(instance.maximise, truth.objective, best.objective):
            best = truth
        said[name] = truth.objective
        if truth.is_proven:
            proofs[name] = truth
        if any(proof.objective != best.objective for proof in proofs.values()):
            return Truth(dispute=", ".join(f"{n} says {claim_text(v)}" for n, v in said.items()))
        if len(proofs) > is_thorough:
            break
    return next(iter(proofs.values()), best)


def _methods(instance: Instance, is_thorough: bool, under_test: str | None) -> Iterator[str]:
    problem, turn = problem_of(instance), zlib.crc32(repr(instance).encode())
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


def _ask(name: str, instance: Instance, seconds: float) -> Truth:
    problem = problem_of(instance)
    is_heuristic = problem.method(name).guarantee == "feasible"
    iterations = problem.fuzz_iterations if is_heuristic else None
    try:
        result = solve(instance, name, time_limit=seconds, workers=1, iterations=iterations)
    except NotApplicableError:
        return Truth()
    except InternalError as error:
        return Truth(dispute=str(error))
    if result.interrupted:
        raise KeyboardInterrupt
    return Truth(result.objective, result.solution, result.status in ("optimal", "infeasible"))
