"""Running a CP-SAT model for a `Run`: exact scaling, limits, and honest statuses."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from starcut.engine.run import Run
from starcut.instances.errors import InternalError, NotApplicableError
from starcut.instances.numbers import Rational, common_divisor, simplest

Reader = Callable[[Any], int]
"""Gives the value of a variable or expression in the solution at hand."""

# CP-SAT reports its bound as a float, and has given wrong answers on much larger numbers.
_LARGEST_OBJECTIVE = 2**48
_CONFLICTS_A_BISECTION = 100


class Term(NamedTuple):
    """Part of an objective: `coefficient` times an expression between 0 and `largest`."""

    coefficient: Rational
    expression: Any
    largest: int


def optimise(
    model: cp_model.CpModel,
    terms: Sequence[Term],
    decode: Callable[[Reader], tuple[Rational, Any]],
    run: Run,
    offset: Rational = 0,
) -> bool:
    """Optimise `offset` plus the terms in the run's sense. False if there is no solution at all."""
    unit, sign = set_objective(model, terms, run.maximise), 1 if run.maximise else -1
    worst = sum(min(0, sign * term.coefficient) * term.largest for term in terms)

    def prove(scaled: float) -> None:
        """A model without a solution has any bound, so none beyond the worst is passed on."""
        if math.isfinite(scaled) and abs(scaled) <= _LARGEST_OBJECTIVE:
            gain = max(unit * math.floor(sign * scaled + 0.25), worst)
            run.prove(simplest(offset + sign * gain))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            run.offer(*decode(self.value))
            prove(self.best_objective_bound)

    solver = new_solver(run)
    solver.best_bound_callback = prove
    status = search(solver, model, run, Listener())
    # Without a solution, the reported bound is a placeholder.
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        run.offer(*decode(solver.value))
        prove(solver.best_objective_bound)
    return bool(status != cp_model.INFEASIBLE)


def set_objective(model: cp_model.CpModel, terms: Sequence[Term], maximise: bool) -> Rational:
    """In whole multiples of a unit, which is returned."""
    unit = common_divisor(term.coefficient for term in terms) or 1
    weights = [int(term.coefficient // unit) for term in terms]
    if sum(abs(w) * t.largest for w, t in zip(weights, terms, strict=True)) > _LARGEST_OBJECTIVE:
        raise NotApplicableError("scaled to whole numbers, the objective is too large for CP-SAT")
    total = cp_model.LinearExpr.weighted_sum([term.expression for term in terms], weights)
    (model.maximize if maximise else model.minimize)(total)
    return unit


def new_solver(run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = run.budget.workers
    solver.parameters.random_seed = run.budget.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = 0
    # This part of the presolve adds coefficients in 32 bits, and then proves false optima
    # (google/or-tools #5293).
    solver.parameters.presolve_inclusion_work_limit = 0
    if run.budget.workers == 1:  # alone, its search can improve by one unit at a time
        solver.parameters.binary_search_num_conflicts = _CONFLICTS_A_BISECTION
    if run.budget.iterations is not None:
        solver.parameters.max_number_of_conflicts = run.budget.iterations
    if run.budget.effort is not None:
        solver.parameters.max_deterministic_time = run.budget.effort
    return solver


def search(
    solver: cp_model.CpSolver, model: cp_model.CpModel, run: Run, listener: Any = None
) -> Any:
    """Solve until the model is done or the run is over, and return the status."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.02):
            if run.is_over:
                solver.stop_search()

    solver.parameters.max_time_in_seconds = max(run.remaining, 0.05)
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        status = solver.solve(model, listener)
    finally:
        done.set()
        watcher.join()
    if status == cp_model.MODEL_INVALID:
        if "overflow" in (reason := model.validate()):
            raise NotApplicableError("its numbers are too large for CP-SAT")
        raise InternalError(f"CP-SAT rejected our model: {reason}")
    return status
