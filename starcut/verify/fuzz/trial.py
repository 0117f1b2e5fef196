"""Trying a solver on many examples, and keeping one small counterexample of each kind."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from starcut.instances import Instance
from starcut.verify.fuzz.judge import Failure, Judge
from starcut.verify.fuzz.scope import Scope, draw_examples
from starcut.verify.fuzz.shrink import shrink

_LARGE_SHARE = 10  # one example in so many is beyond ground truth
_MOST_HANGS = 3


class Example(NamedTuple):
    instance: Instance
    is_large: bool


class Finding(NamedTuple):
    failure: Failure
    is_large: bool


def examples_for(
    scope: Scope, admits: Callable[[Instance], bool], count: int, seed: int, with_large: bool = True
) -> list[Example]:
    """The small examples come first, so that a fault is shown against an optimum if it can be."""
    large = count // _LARGE_SHARE * with_large
    return [
        Example(instance, is_large)
        for is_large, number in ((False, count - large), (True, large))
        if number
        for instance in draw_examples(scope.strategy(is_large).filter(admits), number, seed)
    ]


def try_examples(judge: Judge, examples: Iterable[Example]) -> tuple[int, list[Finding]]:
    """How many were tried, and the first failure of each kind.

    Hangs are dear, so each one rules out other examples of its size, and a few end the batch.
    """
    found: dict[str, Finding] = {}
    hung_sizes: set[int] = set()
    tried = 0
    for instance, is_large in examples:
        if judge.domain.size_of(instance) in hung_sizes or len(hung_sizes) == _MOST_HANGS:
            continue
        failure = _examiner(judge, is_large)(instance)
        tried += 1
        if failure is not None and failure.kind == "hang":
            hung_sizes.add(judge.domain.size_of(instance))
        # An exact solver may simply be slow on a large example.
        if failure is not None and not (is_large and failure.kind == "hang"):
            found.setdefault(failure.kind, Finding(failure, is_large))
    return tried, list(found.values())


def shrunk(judge: Judge, finding: Finding) -> Failure:
    failure = shrink(
        judge.domain, finding.failure, _examiner(judge, finding.is_large), judge.admits
    )
    if finding.is_large and (again := judge.against_ground_truth(failure.instance)):
        return replace(failure, optimum=again.optimum)
    return failure


def _examiner(judge: Judge, is_large: bool) -> Callable[[Instance], Failure | None]:
    return judge.against_relations if is_large else judge.against_ground_truth
