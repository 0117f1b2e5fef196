"""One of our problems with one more rule."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from starcut.engine.run import Run, RunIsOver
from starcut.instances.errors import DefinitionError, InputError, Invalid, quoted
from starcut.instances.numbers import show
from starcut.problems import problem_named
from starcut.problems.built_in import BuiltIn
from starcut.problems.description import Problem
from starcut.problems.method import MethodFunction
from starcut.problems.own.functions import verdict_of
from starcut.problems.own.model import Model
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.verify.fuzz.domain import Domain

Restriction = Callable[[Any, Model], object]

_BOUNDS_SHARE = 0.25  # of the time
_INHERITED = (
    *("instance_type", "solution_type", "certificate_type", "objective_name", "fuzz_iterations"),
    *("instance_ending", "solution_ending", "required_ending", "program_files"),
    *(
        "read_instance",
        "read_solution",
        "write",
        "require_format",
        "instance_from",
        "solution_from",
    ),
    *("match", "goes_by_number", "load_drawing", "figures"),
    # A rule only forbids, so what bounds the problem bounds its variant.
    *("check_certificate", "certify"),
)


def variant(
    base: str,
    name: str,
    *,
    check: Callable[[Any, Any], object],
    cpsat: Restriction | None = None,
    pulp: Restriction | None = None,
    **options: Any,
) -> Problem:
    """The problem `base`, such as "stars", with a rule that forbids some of its solutions.

    `check(instance, solution)` gets solutions that are otherwise valid, and raises `Invalid` if one
    breaks the rule. `cpsat(instance, model)` or `pulp` adds the same rule to a `starcut.model`.
    `options`, such as preemptive=False, narrow the instances that the fuzzer draws.
    """
    if not isinstance(problem := problem_named(base), BuiltIn):
        raise InputError(f"{quoted(base)} is not one of starcut's own problems")
    own = _Variant(problem, name, check, {"cpsat": cpsat, "pulp": pulp})
    own.narrowing = options
    return own


class _Variant(Problem):
    def __init__(self, base: BuiltIn, name: str, rule: Any, models: dict[str, Any]) -> None:
        self._base, self._users_rule = base, rule
        for hook in _INHERITED:
            setattr(self, hook, getattr(base, hook))
        super().__init__(
            name, maximise=base.maximise, instances=base.instances, check=rule, **models
        )
        best = self.methods[1].load()
        self.methods = (
            replace(self.methods[0], function=partial(self._auto, best)),
            *self.methods[1:],
        )

    def check(self, instance: Any, solution: Any) -> Verdict:
        if not (verdict := self._base.check(instance, solution)).valid:
            return verdict
        ticks = self._base.ticks(instance) or 1
        for time in (time for time in self._base.times_in(solution) if time * ticks % 1):
            return Verdict(
                (f"the time {show(time)} is too fine: a variant is {self.rule(instance)}",)
            )
        own = verdict_of(self._only_forbidding, instance, solution)
        return verdict if own is None else own

    def rule(self, instance: Any) -> str:
        """Finer times gain nothing in our problems, but may under a rule, and no model has them."""
        if (ticks := self._base.ticks(instance)) is None:
            return self._base.rule(instance)
        return (
            "in whole units of time" if ticks == 1 else f"in steps of 1/{ticks} of a unit of time"
        )

    def _only_forbidding(self, instance: Any, solution: Any) -> None:
        if (said := self._users_rule(instance, solution)) is False:
            raise Invalid("check returned False")
        if said not in (None, True):
            raise DefinitionError(
                f"a variant's check only raises Invalid, but returned {quoted(said)}"
            )

    def ground_truth(self, role: str, restrict: Any) -> MethodFunction:
        def solve(instance: Any, run: Run) -> None:
            Model(instance, role, run).restricted(restrict).optimise(
                partial(self.check, instance), run
            )

        return solve

    def _auto(self, best: MethodFunction, instance: Any, run: Run) -> None:
        """Our own search gives a bound, and now and then a solution that keeps the rule."""
        side = run.side_run()
        side.budget = replace(side.budget, seconds=_BOUNDS_SHARE * run.remaining)
        with suppress(RunIsOver):
            self._base.adapted(self._base.method("auto").load(), instance)(instance, side)
        if side.refutation is not None:
            return run.refute(side.refutation)
        if side.certificate is not None:
            run.prove(side.certificate.bound, side.certificate)
        if side.bound is not None:
            run.prove(side.bound)
        if side.objective is not None and self.check(instance, side.solution).valid:
            run.offer(side.objective, side.solution)
        run.check()
        return best(instance, run)

    def load_bound(self) -> MethodFunction:
        return lambda instance, run: self._base.adapted(self._base.load_bound(), instance)(
            instance, run
        )

    def load_domain(self) -> "Domain":
        from starcut.verify.fuzz.restricted import Restricted

        return Restricted(self._base.load_domain(), self)
