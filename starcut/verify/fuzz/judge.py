"""Whether a solver's answer to one example is at fault, and how.

A solver is only ever shown to fall short by a better solution that has passed the checker, or by
an optimum that a reduction gives.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from typing import Literal

from starcut.instances import Instance, Solution
from starcut.instances.errors import InputError, SolverError, located, quoted
from starcut.instances.numbers import Rational, rational
from starcut.verify.fuzz.answer import Answer, Oracle, Solver, Truth, audit, claim_text, is_better
from starcut.verify.fuzz.domain import Stretch
from starcut.verify.fuzz.ladder import Example, instance_of
from starcut.verify.fuzz.scope import Scope

Expectation = Literal["optimal", "feasible"]
OUR_FAULT = "ground truths disagree"
BELOW_PROMISE = "below the promise"

_OUT_OF_MEMORY = re.compile(r"MemoryError|bad_alloc|out of memory|OutOfMemory", re.IGNORECASE)
_OUT_OF_TIME = 0.9  # share of the time limit, after which an answer may have been cut short


@dataclass(frozen=True)
class Failure:
    """An `instance` on which a solver is wrong: the `kind` of fault, and a `message` on it.

    `solution` is the solver's, if it gave one. `optimum` is the best solution known, if any; the
    message says so where it is not proven optimal. `earlier` has the instances that the solver
    must be given first, if it fails only through what it keeps from them. `files` are those
    that an outside program read and wrote.
    """

    kind: str
    message: str
    instance: Instance
    solution: Solution | None = None
    optimum: Solution | None = None
    earlier: tuple[Instance, ...] = ()
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False, compare=False)


@dataclass(frozen=True)
class Finding:
    """What one example showed.

    A solver that was `slow` on it, or `refused` it, was not judged. One that `gave up` answered
    "unknown" where there is a solution. `shortfall` describes an answer, whatever its `ratio`.
    """

    example: Example
    failure: Failure | None = None
    outcome: Literal["answered", "gave up", "slow", "refused"] = "answered"
    is_proven: bool = False
    has_solution: bool = False
    seconds: float = 0
    ratio: Fraction | None = None
    shortfall: Failure | None = None
    is_beyond_proof: bool = False  # an optimum was sought, and none proven
    is_unrated: bool = False  # nothing was claimed or expected of its solution but validity


@dataclass(frozen=True)
class Judge:
    """`seconds` is the solver's time limit, and `within` the ratio to the optimum that it promises.

    Where the solver can keep state, `restart` clears it, and `history` gives the instances since.
    """

    scope: Scope
    solver: Solver
    oracle: Oracle
    expect: Expectation
    seconds: float = float("inf")
    within: Fraction | None = None
    restart: Callable[[], None] | None = None
    history: Callable[[], Sequence[Instance]] = tuple

    def examine(
        self, example: Example, is_thorough: bool = True, with_relations: bool = False
    ) -> Finding:
        """If thorough, a tiny example from the strategy meets two ground truths.

        Changed instances are tried where no optimum is proven, or on request. An example with
        repeats is always tried in reverse too, since a tie is mostly broken by position.
        """
        instance = instance_of(self.scope, example)
        try:
            answer = self.solver(instance)
        except SolverError as error:
            return self._without_answer(example, instance, error)
        objective, fault = audit(self.scope.domain, instance, answer)
        if fault is not None:
            return Finding(example, Failure(*fault, instance, answer.solution, files=answer.files))
        may_be_slow = not example.is_tiny or answer.status in ("feasible", "unknown")
        is_cut_short = may_be_slow and answer.seconds >= _OUT_OF_TIME * self.seconds
        is_slow = is_cut_short and not _claims_proof(answer) and self.expect == "optimal"
        is_exact = _claims_proof(answer) or (self.expect == "optimal" and not is_slow)
        is_lacking = objective is None and answer.status != "unknown"
        has_claim = is_exact or is_lacking or self.within is not None or answer.bound is not None
        truth = Truth()  # where nothing is claimed, a valid solution is all that can be asked
        if has_claim or example.is_tiny or example.known:
            truth = self.truth_of(example, is_thorough and has_claim and not example.is_tied)
        failure = None
        if fault := _compare(
            self.scope.domain.maximise, answer, objective, truth, is_exact, is_slow
        ):
            failure = Failure(*fault, instance, answer.solution, truth.solution, files=answer.files)
        elif is_exact and (with_relations or not truth.is_proven):
            failure = self._against_itself(instance, answer, objective)
        elif is_exact and example.is_tied:
            failure = self._against_itself(instance, answer, objective, most=1)
            if failure is not None:  # clearer against its own optimum, and quicker to shrink
                alone = self.examine(Example(failure.instance, is_tiny=example.is_tiny), False)
                if alone.failure is not None:
                    return alone
        finding = Finding(example, failure, "answered", truth.is_proven, objective is not None)
        is_beyond = has_claim and not (truth.is_proven or self.scope.domain.has_usual_reach)
        finding = replace(finding, is_unrated=not has_claim and objective is not None)
        finding = replace(finding, is_beyond_proof=is_beyond and not example.is_tiny)
        if failure is None and is_slow:
            return replace(finding, outcome="slow")
        if objective is None and truth.objective is not None:
            finding = replace(finding, outcome="gave up")
        if failure is None and self.within is not None and truth.objective is not None:
            finding = self._with_ratio(finding, instance, answer, objective, truth)
        return replace(finding, seconds=answer.seconds)

    def truth_of(self, example: Example, is_thorough: bool = False) -> Truth:
        """The optimum of the instance that the solver gets. No solution in it is unchecked."""
        domain, known = self.scope.domain, example.known or Truth()
        truth = known if known.is_proven else self._ask_oracle(example, is_thorough)
        if not truth.is_proven and is_better(domain.maximise, known.objective, truth.objective):
            truth = known
        if truth.solution is None:
            return truth
        solution = truth.solution
        if example.stretch != Stretch():
            solution = domain.stretched(solution, example.stretch)
        verdict = domain.check(instance_of(self.scope, example), solution)
        if not verdict.valid:
            return Truth(dispute=f"the optimum is invalid: {verdict.violations[0]}")
        return replace(truth, objective=verdict.objective, solution=solution)

    def _ask_oracle(self, example: Example, is_thorough: bool) -> Truth:
        domain = self.scope.domain
        if example.is_tiny:
            return self.oracle(example.base, is_thorough)
        objective: Rational = 0
        solutions, is_proven = [], True
        for indices, part in domain.parts(example.base):
            truth = self.oracle(part, False)
            if truth.objective is None or truth.dispute:
                return truth
            solutions.append((indices, truth.solution))
            objective += truth.objective
            is_proven &= truth.is_proven
        return Truth(objective, domain.joined(solutions), is_proven)

    def _without_answer(self, example: Example, instance: Instance, error: SolverError) -> Finding:
        if not example.is_tiny:
            if error.kind == "refusal":
                return Finding(example, outcome="refused")
            if error.kind == "hang" or _OUT_OF_MEMORY.search(error.message):
                return Finding(example, outcome="slow")
        kind = "crash" if error.kind == "refusal" else error.kind
        return Finding(example, Failure(kind, error.message, instance, files=error.files))

    def _against_itself(
        self,
        instance: Instance,
        answer: Answer,
        objective: Rational | None,
        most: int | None = None,
    ) -> Failure | None:
        """With no proof at hand, the solver's answer to a changed instance may still refute it."""
        domain = self.scope.domain
        for change, other, there, back in islice(self.scope.relations(instance), most):
            try:
                second = self.solver(other)
            except SolverError as error:
                return self._without_answer(Example(other), other, error).failure
            value, fault = audit(domain, other, second)
            if fault is not None:
                return Failure(*fault, other, second.solution, files=second.files)
            is_hurried = second.seconds >= _OUT_OF_TIME * self.seconds
            if _claims_proof(second) or (self.expect == "optimal" and not is_hurried):
                source = f"the instance before {change}"
                if failure := self._refuted(other, second, value, answer, there, source):
                    return failure
            source = f"the instance after {change}"
            if failure := self._refuted(instance, answer, objective, second, back, source):
                return failure
        return None

    def _refuted(
        self,
        instance: Instance,
        answer: Answer,
        objective: Rational | None,
        rival: Answer,
        carry: Callable[[Solution], Solution],
        source: str,
    ) -> Failure | None:
        with suppress(InputError):  # it cannot be carried over
            better = None if rival.solution is None else carry(rival.solution)
            worth = None if better is None else self.scope.domain.check(instance, better).objective
            if is_better(self.scope.domain.maximise, worth, objective):
                message = (
                    f"the solver gives {claim_text(objective)}, but its own solution of {source} "
                    f"is worth {claim_text(worth)} here"
                )
                return Failure(
                    "broken relation",
                    message,
                    instance,
                    answer.solution,
                    better,
                    files=answer.files,
                )
        return None

    def _with_ratio(
        self,
        finding: Finding,
        instance: Instance,
        answer: Answer,
        objective: Rational | None,
        truth: Truth,
    ) -> Finding:
        ratio = Fraction(0)
        if objective is not None and truth.objective is not None:
            ratio = min(Fraction(1), self.scope.domain.ratio(instance, objective, truth.objective))
        message = (
            f"a ratio of {ratio_text(ratio)}: "
            f"the solver gives {claim_text(objective)}, and {_truth_text(truth)}"
        )
        shortfall = Failure(
            BELOW_PROMISE, message, instance, answer.solution, truth.solution, files=answer.files
        )
        return replace(finding, ratio=ratio, shortfall=shortfall)


def promised_ratio(within: object, expect: Expectation | None) -> Fraction | None:
    if expect not in (None, "optimal", "feasible"):
        raise InputError(f"expect is {quoted(expect)}, but must be optimal or feasible")
    if within is None:
        return None
    if expect == "optimal":
        raise InputError("within is for heuristics, so it cannot go with expect optimal")
    with located("within"):
        if not 0 < (ratio := Fraction(rational(within))) <= 1:
            raise InputError(
                f"{within} is not a ratio above 0 and at most 1, such as 0.9; "
                "for twice the optimum, give 0.5"
            )
    return ratio


def ratio_text(ratio: Fraction) -> str:
    """Rounded down, so that a ratio below a promise never reads as the promise."""
    return f"{ratio * 10**4 // 1 / 10**4:g}"


def _claims_proof(answer: Answer) -> bool:
    return answer.status in ("optimal", "infeasible")


def _truth_text(truth: Truth) -> str:
    known = "the optimum is" if truth.is_proven else "the best solution known is worth"
    return f"{known} {claim_text(truth.objective)}"


def _compare(
    maximise: bool,
    answer: Answer,
    objective: Rational | None,
    truth: Truth,
    is_exact: bool,
    is_slow: bool,
) -> tuple[str, str] | None:
    if truth.dispute is not None:
        return OUR_FAULT, truth.dispute
    if truth.is_proven and is_better(maximise, objective, truth.objective):
        beaten = f"a valid solution of {claim_text(objective)} beats {claim_text(truth.objective)}"
        return OUR_FAULT, f"{beaten}, which is said to be the optimum"
    known = _truth_text(truth)
    if answer.bound is not None and is_better(maximise, truth.objective, answer.bound):
        return "false bound", f"the solver's bound is {claim_text(answer.bound)}, but {known}"
    if is_slow or not is_better(maximise, truth.objective, objective):
        return None
    if objective is None and (answer.status != "unknown" or is_exact):
        return "no solution", f"the solver gives no solution, but {known}"
    if is_exact:
        return "missed optimum", f"the solver gives {claim_text(objective)}, but {known}"
    return None
