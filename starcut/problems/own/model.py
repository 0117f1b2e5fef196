"""Our CP-SAT and PuLP models, for users to add to."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from starcut.engine.run import Run, RunIsOver
from starcut.instances.errors import InputError, quoted
from starcut.problems import problem_of
from starcut.problems.own.functions import call
from starcut.problems.own.optimising import optimise
from starcut.verify.verdict import Verdict


class Model:
    """`raw` is a `CpModel` or an `LpProblem`, with its objective set.

    `variables` has its decision variables by name, each a dictionary. They are attributes too.
    """

    def __init__(self, instance: Any, solver: str, run: Run) -> None:
        if solver not in ("cpsat", "pulp"):
            raise InputError(f"solver is {quoted(solver)}, but must be cpsat or pulp")
        if isinstance(instance, dict | list):
            raise InputError("starcut has models only for the instances of its own problems")
        self.instance, self._solver, self._hinted = instance, solver, None
        self._model = problem_of(instance).formulation(instance, solver, run)
        self.raw, self.variables = self._model.raw, self._model.variables

    def __getattr__(self, name: str) -> Any:
        if name not in (known := vars(self).get("variables", {})):
            raise AttributeError(
                f"this instance's model has no {name}; it has raw, {', '.join(known)}"
            )
        return known[name]

    def hint(self, solution: Any) -> None:
        """Start from this solution. It may break the constraints that were added."""
        problem = problem_of(self.instance)
        self._hinted = problem.match(self.instance, problem.solution_from(solution))[0]

    def restricted(self, restrict: Callable[[Any, Self], object]) -> Self:
        call(self._solver, restrict, self.instance, self)
        return self

    def optimise(self, check: Callable[[Any], Verdict], run: Run) -> None:
        start = run.solution if self._hinted is None else self._hinted
        settings = [] if start is None else list(self._model.settings(start))
        if self._solver == "cpsat" and settings:
            self.raw.clear_hints()
            for variable, value in settings:
                self.raw.add_hint(variable, value)
        elif settings and run.solution is None:
            self._complete(settings, check, run)
        optimise(self._solver, self._model, check, run)

    def _complete(self, settings: list[tuple[Any, int]], check: Any, run: Run) -> None:
        """PuLP gives HiGHS no start, so the hinted variables are fixed for a first solve."""
        bounds, side = [(v, v.lowBound, v.upBound) for v, _ in settings], run.side_run()
        try:
            for variable, value in settings:
                if variable.lowBound <= value <= variable.upBound:
                    variable.lowBound = variable.upBound = value
            with suppress(RunIsOver):
                optimise(self._solver, self._model, check, side)
        finally:
            for variable, low, high in bounds:
                variable.lowBound, variable.upBound = low, high
        if side.objective is not None:
            run.offer(side.objective, side.solution)
