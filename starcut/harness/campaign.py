"""Fuzzing a solver that runs in a process of its own, with the work spread over a pool."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from starcut.engine.worker import Worker
from starcut.harness.answers import answer_of
from starcut.harness.contestants import Allowance, Contestant, OurMethod, Program
from starcut.harness.in_process import LOADING
from starcut.harness.oracles import oracle
from starcut.harness.pool import Pool
from starcut.instances import Instance, Solution
from starcut.instances.errors import NotApplicableError, SolverError
from starcut.problems import PROBLEMS
from starcut.verify.fuzz.answer import Answer, Truth
from starcut.verify.fuzz.explain import call_afresh
from starcut.verify.fuzz.judge import Expectation, Finding, Judge
from starcut.verify.fuzz.ladder import Example
from starcut.verify.fuzz.scope import Scope
from starcut.verify.fuzz.trial import Spread

_MEMORY = 2**31  # bytes that a solver may take
_REMEMBERED_CALLS = 200


@dataclass(frozen=True)
class Entry:
    """One solver, with the instances that it is tried on and what is expected of it."""

    contestant: Contestant
    scope: Scope
    expect: Expectation
    seconds: float
    within: Fraction | None = None

    def spread_over(self, pool: Pool) -> Spread:
        def spread(function: Callable[[Judge, Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
            return _in_order(pool(partial(_with_judge, self, function), tasks))

        return spread


def narrowed_to(name: str, scope: Scope) -> Scope:
    """The part of a scope that one of our methods is meant for."""
    method = PROBLEMS[scope.domain.name].method(name)
    options = method.narrowing()
    equal = {*options.get("equal", ()), *scope.options.get("equal", ())}
    options |= scope.options | ({"equal": sorted(equal)} if equal else {})
    return replace(scope, options=options, objection=partial(_objection, method.problem, name))


def _objection(problem: str, method: str, instance: Instance) -> str | None:
    """By name, because a row's conditions cannot be sent to another process."""
    return PROBLEMS[problem].method(method).objection(instance)


def replay(judge: Judge, task: tuple[Instance, Sequence[Instance], Solution | None]) -> Finding:
    """Judge one instance, after any earlier calls, with a solution that is known for it.

    A broken relation may have been saved as the instance on which the solver is right.
    """
    instance, earlier, best = task
    domain, options = judge.scope.domain, judge.scope.options
    known = None if best is None else Truth(domain.check(instance, best).objective, best)
    call_afresh(judge, earlier)
    example = Example(instance, known=known, is_tiny=domain.is_tiny(instance, options))
    return judge.examine(example, with_relations=True)


def _in_order(outcomes: Iterator[tuple[int, Any]]) -> Iterator[Any]:
    waiting, due = {}, 0
    for position, outcome in outcomes:
        if isinstance(outcome, Exception):
            raise outcome
        waiting[position] = outcome
        while due in waiting:
            yield waiting.pop(due)
            due += 1


class _Solver(threading.local):
    """A worker keeps its solver's process from batch to batch, since starting one is slow."""

    def __init__(self) -> None:
        self._process = Worker(_MEMORY)
        self._prepared: Contestant | None = None
        self.history: deque[Instance] = deque(maxlen=_REMEMBERED_CALLS)

    def call(self, contestant: Contestant, allowance: Allowance, instance: Instance) -> Answer:
        try:
            if self._prepared != contestant:
                self._process.call(LOADING, contestant.prepare)
                self._prepared = contestant
            self.history.append(instance)
            patience = allowance.seconds + contestant.patience
            returned = self._process.call(patience, contestant.run, instance, allowance)
        except NotApplicableError as error:
            raise SolverError("refusal", str(error)) from None
        except SolverError:
            if self._process.process is None:
                self.restart()
            raise
        return answer_of(returned, instance.problem)

    def restart(self) -> None:
        self._process.close()
        self._prepared = None
        self.history.clear()


_solver = _Solver()


def _with_judge(entry: Entry, function: Callable[[Judge, Any], Any], task: Any) -> Any:
    contestant, problem = entry.contestant, PROBLEMS[entry.scope.domain.name]
    ours = contestant.name if isinstance(contestant, OurMethod) else None
    is_heuristic = ours is not None and problem.method(ours).guarantee == "feasible"
    allowance = Allowance(
        entry.seconds, iterations=problem.fuzz_iterations if is_heuristic else None
    )
    solver = partial(_solver.call, contestant, allowance)
    judge = Judge(
        entry.scope, solver, partial(oracle, ours), entry.expect, entry.seconds, entry.within
    )
    if not isinstance(contestant, Program):  # which starts afresh for each instance
        judge = replace(judge, restart=_solver.restart, history=lambda: _solver.history)
    return function(judge, task)
