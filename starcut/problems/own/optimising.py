"""Solving a model that is not all ours. Each solution is held against the checker as it comes."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from starcut.engine.run import Run
from starcut.exact.formulation import Formulation, Reader
from starcut.instances.errors import DefinitionError, warn
from starcut.instances.numbers import Rational, rational, show, simplest
from starcut.verify.fuzz.answer import exceeds, is_better
from starcut.verify.verdict import Verdict

_LEAST_COST = 1e-5  # HiGHS takes a much smaller one for 0
_LARGEST = 2**48  # CP-SAT gives its objective as a float


class _Keeper:
    """`role` is the function that built the model, for messages."""

    def __init__(
        self, role: str, model: Formulation, check: Callable[[Any], Verdict], run: Run
    ) -> None:
        self._role, self._model, self._check, self._run = role, model, check, run
        self.fault: Exception | None = None

    def require_sense(self, maximises: bool) -> None:
        if maximises != self._run.maximise:
            sense = "maximise" if maximises else "minimise"
            raise DefinitionError(f"{self._role} makes the model {sense}, but the problem does not")

    def offer(self, value: Reader, raw: float | int, is_optimal: bool = False) -> None:
        """Short of the optimum, a model may undervalue its solution, through slack."""
        verdict = self._check(solution := self._model.decode(value))
        if (worth := verdict.objective) is None:
            raise DefinitionError(
                f"the model of {self._role} allows {_shown(solution)}, "
                f"but check refuses that: {verdict.violations[0]}"
            )
        said = self._objective(raw)
        differs = exceeds(said, worth) or exceeds(worth, said)
        if differs and (is_optimal or is_better(self._run.maximise, said, worth)):
            raise DefinitionError(
                f"the model of {self._role} values {_shown(solution)} at {float(said):.12g}, "
                f"but check at {show(worth)}"
            )
        (self._run.conclude if is_optimal else self._run.offer)(worth, solution)

    def offer_from_a_callback(self, value: Reader, raw: float) -> None:
        try:
            self.offer(value, raw)
        except Exception as fault:  # which must not pass through the library
            self.fault, self._run.stopped = self.fault or fault, True

    def prove(self, raw: float, is_whole: bool) -> None:
        sign = 1 if self._run.maximise else -1
        if math.isfinite(raw) and not self._run.is_settled:
            slack = sign * 1e-6 * max(1, abs(raw))
            safe = (
                sign * math.floor(sign * raw + 0.25) if is_whole else rational(f"{raw + slack:.9g}")
            )
            self._run.prove(simplest(Fraction(self._objective(safe))))

    def refute(self) -> None:
        if self._model.is_whole:
            self._run.refute(f"the model of {self._role} has no solution")
        else:
            warn("the model has no solution, but leaves out some that a rule might need")

    def _objective(self, raw: Any) -> Rational | float:
        value: Rational | float = self._model.offset + self._model.unit * raw
        return value


def optimise(role: str, model: Formulation, check: Callable[[Any], Verdict], run: Run) -> None:
    keeper = _Keeper(role, model, check, run)
    (_with_cpsat if hasattr(model.raw, "proto") else _with_highs)(model.raw, keeper, run)


def _with_cpsat(
    raw: Any, keeper: _Keeper, run: Run, adapt: Callable[[Reader], Reader] = lambda v: v
) -> None:
    from ortools.sat.python import cp_model

    from starcut.engine.cpsat import new_solver, search

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            keeper.offer_from_a_callback(adapt(self.value), number(self.objective_value))

    if reason := raw.validate():
        raise DefinitionError(f"CP-SAT rejects the model: {reason[:300]}")
    proto = raw.proto
    if is_float := proto.has_floating_point_objective():
        if len(proto.floating_point_objective.vars):
            keeper.require_sense(proto.floating_point_objective.maximize)
    elif proto.has_objective() and len(proto.objective.vars):
        keeper.require_sense(proto.objective.scaling_factor < 0)
    number = float if is_float else round
    (solver := new_solver(run)).parameters.mip_wanted_precision = 1e-15  # of a float objective
    status = search(solver, raw, run, Listener())
    if keeper.fault is not None:
        raise keeper.fault
    if status == cp_model.INFEASIBLE:
        keeper.refute()
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        is_trusted = abs(solver.objective_value) <= _LARGEST
        keeper.offer(
            adapt(solver.value),
            number(solver.objective_value),
            status == cp_model.OPTIMAL and is_trusted,
        )
        if is_trusted and (is_float or proto.has_objective()):
            keeper.prove(solver.best_objective_bound, not is_float)


def _with_highs(raw: Any, keeper: _Keeper, run: Run) -> None:
    import highspy
    import pulp

    from starcut.engine import mip

    def unrounded(expression: Any) -> float:
        if isinstance(expression, pulp.LpVariable) and expression.varValue is None:  # in no row
            low, high = expression.lowBound, expression.upBound
            return float(low if low and low > 0 else high if high and high < 0 else 0)
        if isinstance(expression, pulp.LpAffineExpression):
            return float(expression.constant + sum(c * unrounded(v) for v, c in expression.items()))
        return float(pulp.value(expression))

    def value(expression: Any) -> Any:
        number = unrounded(expression)
        return round(number) if abs(number - round(number)) < 1e-6 else number

    def objective() -> float:
        return 0.0 if raw.objective is None else unrounded(raw.objective)

    if raw.objective is not None and any(weight for _, weight in raw.objective.items()):
        keeper.require_sense(raw.sense == pulp.LpMaximize)
    if not raw.variables():  # its constraints may fail all the same
        raw += raw.add_variable("nothing", 0, 0, "Integer") >= 0
    highs = mip.run_highs(
        raw, lambda: keeper.offer_from_a_callback(value, objective()), run, run.remaining, 0
    )
    if keeper.fault is not None:
        raise keeper.fault
    status, kinds = highs.getModelStatus(), highspy.HighsModelStatus
    if status == kinds.kUnbounded:
        raise DefinitionError("the PuLP model is unbounded; is maximise right?")
    if status == kinds.kUnboundedOrInfeasible:
        warn("the PuLP model is unbounded or infeasible; give its variables bounds")
    highs.ensureColwise()
    lp, info, is_solved = highs.getLp(), highs.getInfo(), mip.has_solution(highs)
    is_trusted = mip.is_trusted(max(map(abs, lp.a_matrix_.value_), default=0), abs(objective()))
    is_trusted &= all(abs(cost) >= _LEAST_COST for cost in lp.col_cost_ if cost)
    if is_solved:
        keeper.offer(value, objective(), is_trusted and status == kinds.kOptimal)
    if not is_trusted:
        _again_in_whole_numbers(raw, lp, value, keeper, run)
    elif status == kinds.kInfeasible:
        keeper.refute()
    elif is_solved and info.mip_node_count >= 0:
        slack = abs(info.mip_dual_bound - info.objective_function_value)
        keeper.prove(objective() + (slack if run.maximise else -slack), False)


def _again_in_whole_numbers(raw: Any, lp: Any, value: Reader, keeper: _Keeper, run: Run) -> None:
    """With a big-M of some 10,000, HiGHS has proven false optima."""
    from starcut.engine.mip import in_whole_numbers

    run.check()
    variables = raw.variables()
    if (twin := in_whole_numbers(lp)) is None:
        warn(
            "nothing is proven of a PuLP model with coefficients above 1,000 or an objective above "
            "1,000,000, unless its variables are whole and bounded, and its coefficients whole"
        )
        return
    model, twins = twin
    by_name = {variable.name: own for variable, own in zip(variables, twins, strict=True)}
    terms = [
        (by_name[v.name], _plain(c)) for v, c in (raw.objective or {}).items() if v.name in by_name
    ]
    total = sum(weight * own for own, weight in terms) + _plain(
        getattr(raw.objective, "constant", 0)
    )
    (model.maximize if run.maximise else model.minimize)(total)

    def adapt(read: Reader) -> Reader:
        for variable, own in zip(variables, twins, strict=True):
            variable.varValue = read(own)
        return value

    _with_cpsat(model, keeper, run, adapt)


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


def _shown(solution: Any) -> str:
    return text if len(text := repr(solution)) < 80 else "a solution"
