"""A fuzzing campaign: batches of examples for each solver, spread over a pool."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from starcut.harness.answers import answer_of
from starcut.harness.contestants import LOADING, Allowance, Contestant, OurMethod
from starcut.harness.isolated import Isolated
from starcut.harness.judging import ground_truths
from starcut.harness.pool import Pool
from starcut.instances import Instance
from starcut.instances.errors import InputError
from starcut.problems import PROBLEMS
from starcut.verify.fuzz.answer import Answer, SolverError
from starcut.verify.fuzz.judge import Expectation, Failure, Judge
from starcut.verify.fuzz.scope import Scope
from starcut.verify.fuzz.trial import Example, Finding, examples_for, shrunk, try_examples

_BATCH = 25


@dataclass(frozen=True)
class Entry:
    """One solver, with the class it is tried on and what is expected of it."""

    contestant: Contestant
    scope: Scope
    expect: Expectation
    seconds: float

    def admits(self, instance: Instance) -> bool:
        if isinstance(self.contestant, OurMethod):
            method = PROBLEMS[self.scope.problem].method(self.contestant.name)
            if method.objection(instance):
                return False
        return self.scope.admits(instance)


class Outcome(NamedTuple):
    entry: Entry
    tried: int
    failures: list[Failure]


def entry_for_method(name: str, scope: Scope, expect: Expectation | None, seconds: float) -> Entry:
    method = PROBLEMS[scope.problem].method(name)
    options = method.narrowing()
    equal = {*options.get("equal", ()), *scope.options.get("equal", ())}
    options |= scope.options | ({"equal": sorted(equal)} if equal else {})
    return Entry(OurMethod(name), Scope(scope.domain, options), expect or method.guarantee, seconds)


def run_campaign(entries: Sequence[Entry], count: int, seed: int, pool: Pool) -> Iterator[Outcome]:
    """Findings are taken in the order of the examples, so the workers' pace changes nothing."""
    for entry in entries:
        with_large = entry.contestant != OurMethod("enumeration")
        examples = examples_for(entry.scope, entry.admits, count, seed, with_large)
        batches = [
            (entry, examples[start : start + _BATCH]) for start in range(0, len(examples), _BATCH)
        ]
        reports = _in_order(pool(_try_batch, batches))
        firsts: dict[str, Finding] = {}
        for _, findings in reports:
            for finding in findings:
                firsts.setdefault(finding.failure.kind, finding)
        failures = _in_order(pool(_shrink, [(entry, finding) for finding in firsts.values()]))
        yield Outcome(entry, sum(tried for tried, _ in reports), failures)


def replay(entry: Entry, instance: Instance, pool: Pool) -> Outcome:
    if not entry.admits(instance):
        raise InputError(f"the instance is outside the class of {entry.contestant.name}")
    for is_large in (False, True):
        ((_, findings),) = _in_order(pool(_try_batch, [(entry, [Example(instance, is_large)])]))
        if findings:
            break
    return Outcome(entry, 1, [finding.failure for finding in findings])


def _in_order(outcomes: Iterator[tuple[int, Any]]) -> list[Any]:
    results = {}
    for position, outcome in outcomes:
        if isinstance(outcome, Exception):
            raise outcome
        results[position] = outcome
    return [results[position] for position in sorted(results)]


def _try_batch(task: tuple[Entry, list[Example]]) -> tuple[int, list[Finding]]:
    return try_examples(_judge(task[0]), task[1])


def _shrink(task: tuple[Entry, Finding]) -> Failure:
    return shrunk(_judge(task[0]), task[1])


class _PerThread(threading.local):
    """A worker keeps its solver's process from batch to batch, since starting one is slow."""

    def __init__(self) -> None:
        self.process = Isolated()
        self.prepared: Contestant | None = None


_own = _PerThread()


def _judge(entry: Entry) -> Judge:
    contestant, problem = entry.contestant, PROBLEMS[entry.scope.problem]
    is_heuristic = (
        isinstance(contestant, OurMethod)
        and problem.method(contestant.name).guarantee == "feasible"
    )
    allowance = Allowance(
        entry.seconds, iterations=problem.fuzz_iterations if is_heuristic else None
    )

    def solver(instance: Instance) -> Answer:
        try:
            if _own.prepared != contestant:
                _own.process.call(LOADING, contestant.prepare)
                _own.prepared = contestant
            returned = _own.process.call(
                entry.seconds + contestant.patience, contestant.run, instance, allowance
            )
        except SolverError:
            _own.prepared = None
            raise
        return answer_of(returned, problem.name)

    return Judge(entry.scope.domain, solver, ground_truths(), entry.expect, entry.admits)
