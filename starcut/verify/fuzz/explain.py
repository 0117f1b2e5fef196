"""From an example that failed to a small counterexample, with all that it takes to see it again."""

import math
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from starcut.instances import Instance
from starcut.instances.errors import SolverError
from starcut.verify.fuzz.crashes import error_of
from starcut.verify.fuzz.judge import OUR_FAULT, Failure, Finding, Judge
from starcut.verify.fuzz.ladder import Example
from starcut.verify.fuzz.scope import Scope
from starcut.verify.fuzz.shrink import shrink

SHRINKING_SECONDS = 12
_NUMBER = re.compile(r"-?\d[\d.,/]*(e[+-]?\d+)?")
_LARGE_NUMBER = 4  # times the magnitude of tiny examples


def fault_of(failure: Failure) -> str:
    """One failure is kept for each of these. A missed optimum is one however it was shown."""
    if failure.kind == "crash":
        return f"crash: {error_of(failure.message)}"
    return "missed optimum" if failure.kind == "broken relation" else failure.kind


def has_same_cause(failure: Failure, other: Failure | None) -> bool:
    """The same rule is broken, or the same error raised, though with other numbers."""
    if other is None or fault_of(other) != fault_of(failure):
        return False
    first, second = (_NUMBER.sub("#", each.message) for each in (failure, other))
    if failure.kind == "invalid":
        return first.split("; ")[0] == second.split("; ")[0]
    return True


def counterexample(judge: Judge, finding: Finding, failure: Failure) -> Failure:
    """`failure` is the finding's, with the instances that the solver had been given before it."""
    if judge.restart is None or failure.kind in ("hang", OUR_FAULT):
        return _with_optimum(judge, *_shrunk(judge, finding.example, failure))
    deadline = time.monotonic() + SHRINKING_SECONDS
    earlier = _needed_calls(judge, finding.example, failure, deadline)
    if earlier is None:
        remark = "It did not fail again in a new process; is it random, or does it keep state?"
        return replace(failure, message=f"{failure.message}\n{remark}")
    if not earlier:
        example, small = _shrunk(judge, finding.example, failure)
        if again := _again(judge, (), example, failure):
            return _with_optimum(judge, example, again)
        deadline = time.monotonic() + SHRINKING_SECONDS / 2
    share = (deadline - time.monotonic()) / (1 + len(earlier))
    example, small = _shrunk(judge, finding.example, failure, earlier, share)
    for index, instance in enumerate(earlier):

        def still_fails(simpler: Example, index: int = index) -> bool:
            calls = [*earlier[:index], simpler.base, *earlier[index + 1 :]]
            return _again(judge, calls, example, failure) is not None

        earlier[index] = shrink(judge.scope, Example(instance), still_fails, share).base
    small = _with_optimum(judge, example, _again(judge, earlier, example, failure) or small)
    if not earlier:
        return small
    remark = f"It fails only after {len(earlier)} earlier call(s): the solver keeps state."
    return replace(small, message=f"{small.message}\n{remark}", earlier=tuple(earlier))


def _shrunk(
    judge: Judge,
    example: Example,
    failure: Failure,
    earlier: Sequence[Instance] | None = None,
    seconds: float = SHRINKING_SECONDS,
) -> tuple[Example, Failure]:
    """With `earlier`, each try starts a new process and makes those calls first."""
    latest = replace(failure, earlier=())

    def still_fails(simpler: Example) -> bool:
        nonlocal latest
        found = _again(judge, earlier, simpler, failure)
        latest = found or latest
        return found is not None

    return shrink(judge.scope, example, still_fails, seconds), latest


def _again(
    judge: Judge, earlier: Sequence[Instance] | None, example: Example, failure: Failure
) -> Failure | None:
    if earlier is not None:
        call_afresh(judge, earlier)
    found = judge.examine(example, is_thorough=failure.kind == OUR_FAULT).failure
    return found if has_same_cause(failure, found) else None


def call_afresh(judge: Judge, instances: Sequence[Instance]) -> None:
    if judge.restart is not None:
        judge.restart()
    for instance in instances:
        with suppress(SolverError):
            judge.solver(instance)


def _needed_calls(
    judge: Judge, example: Example, failure: Failure, deadline: float
) -> list[Instance] | None:
    """As few of the earlier calls as still lead to the failure; None if all of them do not."""

    def fails(calls: list[Instance]) -> bool:
        return _again(judge, calls, example, failure) is not None

    calls = list(failure.earlier)
    if fails([]):
        return []
    if not fails(calls):
        return None
    for length in (2**power for power in reversed(range(len(calls).bit_length()))):
        start = 0
        while start < len(calls) and time.monotonic() < deadline:
            if (fewer := calls[:start] + calls[start + length :]) and fails(fewer):
                calls = fewer
            else:
                start += length
    return calls


def _with_optimum(judge: Judge, example: Example, failure: Failure) -> Failure:
    """An invalid answer needs no oracle, but its picture is clearer beside the optimum."""
    if failure.optimum is not None or failure.kind == OUR_FAULT:
        return failure
    truth = judge.truth_of(example)
    if (optimum := truth.solution) is None and truth.objective is not None:
        remark = (
            "Only the value of this optimum is known, from a reduction. A replay cannot use that, "
            "and may pass; run the fuzzer again with the same --seed instead."
        )
        return replace(failure, message=f"{failure.message}\n{remark}")
    if optimum is None or not judge.scope.domain.check(failure.instance, optimum).valid:
        return failure
    return replace(failure, optimum=optimum)


def with_advice(scope: Scope, failure: Failure, least_magnitude: int) -> Failure:
    """Say if the failure takes many elements or large numbers, and what would leave it out.

    `least_magnitude` is the least of any example on which the solver failed in this way.
    """
    domain, lines = scope.domain, [failure.message]
    if domain.is_drawn:
        return failure
    size, magnitude = domain.size_of(failure.instance), domain.magnitude_of(failure.instance)
    if size > domain.tiny_size:
        lines.append(
            f"The smallest case found has {size} {domain.elements}; "
            f"--size {size - 1} would leave it out."
        )
    usual = domain.least_magnitude(scope.options)
    if magnitude > _LARGE_NUMBER * usual:
        safe = max(usual, 10 ** int(math.log10(max(1, min(magnitude, least_magnitude) / 2))))
        lines.append(
            f"The smallest case found has large numbers, up to {magnitude:,}; "
            f"--magnitude {safe} would leave it out."
        )
    return replace(failure, message="\n".join(lines))
