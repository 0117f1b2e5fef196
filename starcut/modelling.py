"""The front door of the raw models."""

from functools import partial
from typing import Any

from starcut.engine.run import Budget, Run
from starcut.problems import problem_of
from starcut.problems.own.model import Model
from starcut.result import Result
from starcut.solving import budget_of, checked, run_of


class Solvable(Model):
    def solve(self, *, time_limit: float = 60, workers: int | None = None, seed: int = 0) -> Result:
        """A checked result. Its status and bound are about the model, with all that was added."""
        problem = problem_of(self.instance)
        check = partial(problem.check, self.instance)
        budget = budget_of(time_limit, workers, seed, None, 1024)
        run = run_of(problem, lambda _, run: self.optimise(check, run), self.instance, budget)
        return checked(problem, self.instance, run, self._solver)


def model(instance: Any, solver: str = "cpsat") -> Solvable:
    """The model of an instance for "cpsat" or "pulp". docs/own-problems.md names its variables."""
    return Solvable(instance, solver, Run(Budget(seconds=1e9)))
