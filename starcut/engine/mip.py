"""Running a PuLP model for a `Run`, the same way on PuLP 3 and PuLP 4."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import highspy
import pulp

from starcut.engine.run import Run
from starcut.engine.stoppable import move_to_a_worker
from starcut.instances.errors import NotApplicableError
from starcut.instances.numbers import Rational, common_divisor, simplest

# HiGHS works in floats. Below these sizes its solutions still round to the right whole numbers.
_LARGEST_OBJECTIVE = 10**8
_LARGEST_VARIABLE = 10**6
# Its proofs fail much sooner, so above these they are made again in whole numbers.
_TRUSTED_OBJECTIVE = 10**6
_TRUSTED_COEFFICIENT = 1000
_UNTRUSTED_SHARE = 0.5  # of the time, that HiGHS then gets
_TOLERANCE = 1e-8
_MOST_IN_PROCESS = 3000  # variables and constraints; with more, HiGHS can be deaf for seconds


class Mip:
    """A model over variables from 0 up. Its objective is `offset` plus terms that are exact."""

    def __init__(self, name: str, maximise: bool = True, offset: int = 0) -> None:
        self.problem: Any = pulp.LpProblem(name, pulp.LpMaximize if maximise else pulp.LpMinimize)
        self._sign, self.offset = 1 if maximise else -1, offset
        self._terms: list[tuple[Rational, Any]] = []
        self._least: Rational = 0  # that the terms can add up to
        self._most: Rational = 0
        self._largest: dict[str, int] = {}
        self._size = 0
        self._widest = 0  # the largest coefficient in a constraint
        self._is_linear = True  # no variable need be whole

    def variable(self, name: str, largest: int, whole: bool = True) -> Any:
        self._grow()
        self._largest[name] = largest
        self._is_linear &= not whole
        return self.problem.add_variable(name, 0, largest, "Integer" if whole else "Continuous")

    def require(self, constraint: Any) -> None:
        self._grow()
        self._widest = max([self._widest, *(abs(weight) for _, weight in constraint.items())])
        self.problem += constraint

    def equal_to(self, name: str, expression: Any, largest: int) -> Any:
        self.require((variable := self.variable(name, largest)) - expression == 0)
        return variable

    def _grow(self) -> None:
        self._size += 1
        if self._size == _MOST_IN_PROCESS:
            move_to_a_worker()

    def count(self, coefficient: Rational, variable: Any) -> None:
        """Add a term to the objective."""
        self._terms.append((coefficient, variable))
        self._extend([coefficient * self._largest[variable.name]])

    def count_at_most_one(self, terms: Sequence[tuple[Rational, Any]]) -> None:
        """Add terms to the objective, and require that their variables add up to at most 1."""
        self.require(pulp.lpSum([variable for _, variable in terms]) <= 1)
        self._terms += terms
        self._extend([coefficient for coefficient, _ in terms])

    def _extend(self, extremes: Sequence[Rational]) -> None:
        self._least += min([0, *extremes])
        self._most += max([0, *extremes])

    def optimise(self, decode: Callable[[], tuple[Rational, Any]], run: Run) -> bool:
        """Solve, calling `decode` once variables have values. False if there is no solution."""
        unit, size = self.set_objective(), self._most - self._least
        if (
            size > _LARGEST_OBJECTIVE * unit
            or max(self._largest.values(), default=0) > _LARGEST_VARIABLE
        ):
            raise NotApplicableError("its numbers are too large to trust a floating-point solver")
        is_sure = self._is_linear or is_trusted(self._widest, size / unit)
        seconds = run.remaining * (1 if is_sure else _UNTRUSTED_SHARE)
        worst, best = (self._least, self._most)[:: self._sign]
        run.prove(simplest(self.offset + best))

        def prove(scaled: float) -> None:
            """A model without a solution has any bound, so none beyond the worst is passed on."""
            if is_sure and math.isfinite(scaled):
                gain = max(unit * math.floor(scaled + 0.25), self._sign * worst)
                run.prove(simplest(self.offset + self._sign * gain))

        highs = run_highs(self.problem, lambda: run.offer(*decode()), run, seconds, 0.5, prove)
        status, info, is_solved = highs.getModelStatus(), highs.getInfo(), has_solution(highs)
        if is_solved:
            run.offer(*decode())
        if not is_sure:
            highs.ensureColwise()
            return self._prove_exactly(highs.getLp(), is_solved, decode, run)
        if status == highspy.HighsModelStatus.kInfeasible:
            return False
        # PuLP's status can say "Optimal" after an early stop, so only HiGHS's own bound counts.
        if info.mip_node_count >= 0:
            prove(_sign_of(highs) * info.mip_dual_bound)
        elif status == highspy.HighsModelStatus.kOptimal:
            prove(_sign_of(highs) * info.objective_function_value)
        return True

    def _prove_exactly(
        self, lp: Any, is_solved: bool, decode: Callable[[], tuple[Rational, Any]], run: Run
    ) -> bool:
        """Give the very same rows to CP-SAT, which starts from the solution that HiGHS found."""
        from starcut.engine import cpsat

        run.check()
        variables, twin = self.problem.variables(), in_whole_numbers(lp)
        assert twin is not None
        model, twins = twin[0], {v.name: own for v, own in zip(variables, twin[1], strict=True)}
        for variable in variables if is_solved else ():
            model.add_hint(twins[variable.name], whole(variable))

        def decode_twins(value: cpsat.Reader) -> tuple[Rational, Any]:
            for variable in variables:
                variable.varValue = value(twins[variable.name])
            return decode()

        terms = [cpsat.Term(c, twins[v.name], self._largest[v.name]) for c, v in self._terms if c]
        return cpsat.optimise(model, terms, decode_twins, run, self.offset)

    def set_objective(self, unit: Rational | None = None) -> Rational:
        """In multiples of a unit, by default the largest that leaves them whole."""
        unit = unit or common_divisor(coefficient for coefficient, _ in self._terms) or 1
        # A model needs one variable, even for an instance with nothing to decide.
        terms = self._terms or [(0, self.variable("nothing", 1))]
        self.problem.setObjective(pulp.lpSum(float(c / unit) * variable for c, variable in terms))
        return unit


def run_highs(
    problem: Any,
    offer: Callable[[], None],
    run: Run,
    seconds: float,
    gap: float,
    prove: Callable[[float], None] = lambda _: None,
) -> Any:
    """Each better solution and bound is passed on at once, as HiGHS may be ended before it returns.

    `prove` gets upper bounds: on the objective, or on its negative if that is minimised.
    """
    kinds, variables, bound = highspy.cb.HighsCallbackType, problem.variables(), math.inf

    def listen(kind: Any, _message: Any, found: Any, inputs: Any, _data: Any) -> None:
        nonlocal bound
        if kind == kinds.kCallbackMipImprovingSolution:
            for variable, value in zip(variables, found.mip_solution, strict=False):
                variable.varValue = float(value)
            offer()
        else:
            if (latest := _sign_of(problem.solverModel) * found.mip_dual_bound) < bound:
                prove(bound := latest)
            inputs.user_interrupt = run.is_over

    solver = pulp.HiGHS(
        msg=False,
        threads=run.budget.workers,
        timeLimit=max(seconds, 0.05),
        gapRel=0,
        gapAbs=gap,
        callbackTuple=(listen, None),
        callbacksToActivate=[kinds.kCallbackMipInterrupt, kinds.kCallbackMipImprovingSolution],
        random_seed=run.budget.seed % 2**31,
        mip_feasibility_tolerance=_TOLERANCE,
    )
    # HiGHS keeps one pool of threads for each of ours, and refuses to change its size.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        problem.solve(solver)
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    return problem.solverModel


def _sign_of(highs: Any) -> int:
    return 1 if highs.getObjectiveSense()[1] == highspy.ObjSense.kMaximize else -1


def has_solution(highs: Any) -> bool:
    return bool(highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)


def is_trusted(widest: float, objective: Rational | float) -> bool:
    return widest <= _TRUSTED_COEFFICIENT and objective <= _TRUSTED_OBJECTIVE


def in_whole_numbers(lp: Any) -> tuple[Any, list[Any]] | None:
    """The rows and the variables for CP-SAT, if all are whole and bounded."""
    from ortools.sat.python import cp_model

    starts, indices, values = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    ranges = list(zip(lp.col_lower_, lp.col_upper_, strict=True))
    are_whole = list(lp.integrality_) == [highspy.HighsVarType.kInteger] * len(ranges)
    if not (are_whole and all(x.is_integer() for x in (*values, *chain(*ranges)))):
        return None
    model, rows = cp_model.CpModel(), [list[Any]() for _ in range(lp.num_row_)]
    twins = [model.new_int_var(int(low), int(high), "") for low, high in ranges]
    for column, twin in enumerate(twins):
        for entry in range(starts[column], starts[column + 1]):
            rows[indices[entry]].append(int(values[entry]) * twin)
    for row, low, high in zip(rows, lp.row_lower_, lp.row_upper_, strict=True):
        ends = math.ceil(max(low, -(2**60))), math.floor(min(high, 2**60))
        model.add_linear_constraint(cp_model.LinearExpr.sum(row), *ends)
    return model, twins


def whole(variable: Any) -> int:
    return round(variable.value() or 0)
