"""Holding what each run of a benchmark claims against what the others found."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from msgspec.structs import replace

from starcut.harness.runs import Row
from starcut.instances.numbers import Rational, from_exact_text
from starcut.problems import problem_named
from starcut.verify.fuzz.answer import Claim, claim_text, is_better

FALSE_CLAIM = "false claim"


def with_refutations(rows: Sequence[Row], earlier: Iterable[Row] = ()) -> list[Row]:
    """A row whose claim a checked solution disproves gets that status, and loses its bound.

    The solution may also be that of an `earlier` run on the very same instance.
    """
    best: dict[str, Row] = {}
    instances = {(row.instance, row.fingerprint) for row in rows if row.fingerprint}
    for row in (*rows, *(r for r in earlier if (r.instance, r.fingerprint) in instances)):
        if row.instance not in best or _beats(row, best[row.instance].number("objective")):
            best[row.instance] = row
    return [_refuted(row, best[row.instance]) for row in rows]


def doubts(rows: Sequence[Row], references: Mapping[str, Rational]) -> Iterator[str]:
    """Claims that a reference contradicts. It is no checked solution, so either may be wrong."""
    for row in rows:
        value = references.get(row.instance)
        if value is not None and row.status != FALSE_CLAIM and (claim := _false_claim(row, value)):
            reference = claim_text(value)
            yield f"{row.instance}: {row.method} claims {claim}, but the reference is {reference}"


def _refuted(row: Row, best: Row) -> Row:
    value = best.number("objective")
    if value is None or (claim := _false_claim(row, value)) is None:
        return row
    message = (
        f"it claims {claim}, but {best.method} (seed {best.seed}) has a valid solution of "
        f"{claim_text(value)}: {best.solution_file}"
    )
    return replace(row, status=FALSE_CLAIM, message=message, bound=None, certified=None)


def _false_claim(row: Row, value: Rational) -> str | None:
    """What the row claims that a solution of this value would disprove."""
    beats = partial(is_better, problem_named(row.problem).maximise, value)
    status = row.claimed_status or row.status
    if status == "infeasible":
        return "that there is no solution"
    if status == "optimal" and beats(row.number("objective")):
        return f"that {claim_text(row.number('objective'))} is optimal"
    bound = row.number("bound") if row.claimed_bound is None else stored_claim(row.claimed_bound)
    if bound is not None and beats(bound):
        return f"a bound of {claim_text(bound)}"
    return None


def stored_claim(stored: str | float) -> Claim:
    if isinstance(stored, float) or stored.lstrip("-") in ("inf", "nan"):
        return float(stored)
    return from_exact_text(stored)


def _beats(row: Row, value: Claim | None) -> bool:
    return is_better(problem_named(row.problem).maximise, row.number("objective"), value)
