"""Fuzzing a solver that runs in a process of its own, with the work spread over a pool."""

import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from starcut.engine.worker import Worker
from starcut.harness.answers import answer_of
from starcut.harness.contestants import Allowance, Contestant, OurMethod, Program
from starcut.harness.in_process import LOADING
from starcut.harness.oracles import oracle
from starcut.harness.pool import Pool
from starcut.instances import Instance, Solution
from starcut.instances.errors import NotApplicableError, SolverError
from starcut.problems import problem_named
from starcut.problems.description import Problem
from starcut.problems.own.domain import Drawn
from starcut.problems.own.functions import call
from starcut.verify.fuzz.answer import Answer, Truth
from starcut.verify.fuzz.explain import call_afresh
from starcut.verify.fuzz.judge import Expectation, Finding, Judge
from starcut.verify.fuzz.ladder import Example
from starcut.verify.fuzz.scope import MAGNITUDE, Scope
from starcut.verify.fuzz.trial import Spread

_MEMORY = 2**31  # bytes that a solver may take
_REMEMBERED_CALLS = 200
_KEPT_BYTES = 2**22  # of each file of an outside program


@dataclass(frozen=True)
class Entry:
    """One solver, with the instances that it is tried on and what is expected of it."""

    problem: Problem
    contestant: Contestant
    scope: Scope
    expect: Expectation
    seconds: float
    within: Fraction | None = None

    def spread_over(self, pool: Pool) -> Spread:
        def spread(function: Callable[[Judge, Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
            return _in_order(pool(partial(_with_judge, self, function), tasks))

        return spread


def scope_for(
    problem: Problem,
    options: dict[str, Any],
    size: int,
    magnitude: int,
    instances: Callable[[int], Any] | None = None,
    accepts: Callable[[Any], object] | None = None,
) -> Scope:
    """With the user's own strategy of `instances`, and only those that the filter `accepts`."""
    domain = problem.load_domain()
    options = options if instances else {**problem.narrowing, **options}
    if instances is not None:
        domain = Drawn(problem, instances, None if domain.is_drawn else domain)
    return Scope(domain, options, size, magnitude, accepts and partial(_filtered, accepts))


def as_published(scope: Scope, magnitude: int | None, as_text: bool) -> Scope:
    """The part of a scope that is fair to a program written for the published instances.

    `magnitude` is the one that the user asked for, if any.
    """
    if scope.domain.is_drawn:
        return scope
    options, magnitude = scope.domain.usual_class(scope.options, magnitude, as_text)
    return replace(scope, options={**options}, magnitude=magnitude or MAGNITUDE, is_usual=True)


def _filtered(accepts: Callable[[Any], object], instance: Any) -> str | None:
    return None if call("filter", accepts, instance) else "the filter"


def narrowed_to(name: str, scope: Scope, problem: Problem | None = None) -> Scope:
    """The part of a scope that one of our methods is meant for."""
    problem = problem or problem_named(scope.domain.name)
    options = {} if scope.domain.is_drawn else problem.method(name).narrowing()
    equal = {*options.get("equal", ()), *scope.options.get("equal", ())}
    options |= scope.options | ({"equal": sorted(equal)} if equal else {})
    return replace(scope, options=options, objection=partial(_objection, problem, name, scope))


def _objection(problem: Problem, method: str, wider: Scope, instance: Any) -> str | None:
    """By name, because a row's conditions cannot be sent to another process."""
    objection = problem.method(method).objection(instance)
    return objection or (wider.objection(instance) if wider.objection else None)


def replay(judge: Judge, task: tuple[Instance, Sequence[Instance], Solution | None]) -> Finding:
    """Judge one instance, after any earlier calls, with a solution that is known for it.

    A broken relation may have been saved as the instance on which the solver is right.
    """
    instance, earlier, best = task
    domain, options = judge.scope.domain, judge.scope.options
    known = None if best is None else Truth(domain.check(instance, best).objective, best)
    call_afresh(judge, earlier)
    example = Example(
        instance, known=known, is_tiny=domain.is_drawn or domain.is_tiny(instance, options)
    )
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
        self._prepared: tuple[Problem, Contestant] | None = None
        self.history: deque[Instance] = deque(maxlen=_REMEMBERED_CALLS)

    def call(
        self, problem: Problem, contestant: Contestant, allowance: Allowance, instance: Any
    ) -> Answer:
        if not isinstance(contestant, Program):
            return self._call(problem, contestant, contestant.run, allowance, instance)
        with tempfile.TemporaryDirectory(prefix="starcut-") as folder:
            run = partial(contestant.run_in, folder)
            try:
                answer = self._call(problem, contestant, run, allowance, instance)
            except SolverError as error:
                error.files = _files_in(Path(folder))
                raise
            return replace(answer, files=_files_in(Path(folder)))

    def _call(
        self,
        problem: Problem,
        contestant: Contestant,
        run: Any,
        allowance: Allowance,
        instance: Any,
    ) -> Answer:
        try:
            if self._prepared != (problem, contestant):
                self._process.call(LOADING, contestant.prepare, problem)
                self._prepared = problem, contestant
            self.history.append(instance)
            patience = allowance.seconds + contestant.patience
            returned = self._process.call(patience, run, problem, instance, allowance)
        except NotApplicableError as error:
            raise SolverError("refusal", str(error)) from None
        except SolverError:
            if self._process.process is None:
                self.restart()
            raise
        return answer_of(returned, problem)

    def restart(self) -> None:
        self._process.close()
        self._prepared = None
        self.history.clear()


def _files_in(folder: Path) -> dict[str, bytes]:
    """Of a long one, the end."""
    files = {}
    for path in filter(Path.is_file, sorted(folder.iterdir())):
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - _KEPT_BYTES))
            files[path.name] = file.read(_KEPT_BYTES)
    return files


_solver = _Solver()


def _with_judge(entry: Entry, function: Callable[[Judge, Any], Any], task: Any) -> Any:
    contestant, problem = entry.contestant, entry.problem
    ours = contestant.name if isinstance(contestant, OurMethod) else None
    is_heuristic = ours is not None and problem.method(ours).guarantee == "feasible"
    allowance = Allowance(
        entry.seconds, iterations=problem.fuzz_iterations if is_heuristic else None
    )
    solver = partial(_solver.call, problem, contestant, allowance)
    judge = Judge(
        entry.scope,
        solver,
        partial(oracle, ours, problem=problem),
        entry.expect,
        entry.seconds,
        entry.within,
    )
    if not isinstance(contestant, Program):  # which starts afresh for each instance
        judge = replace(judge, restart=_solver.restart, history=lambda: _solver.history)
    return function(judge, task)
