"""Ground truth with CP-SAT: an interval a job, or with preemption an amount in each interval."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from starcut.engine.cpsat import Reader, Term, optimise
from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot, elementary_intervals, wrap_around
from starcut.instances.errors import NotApplicableError
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio

_MOST_AMOUNTS = 10**6
_FEW_JOBS = 40


def solve(instance: JobsInstance, run: Run) -> None:
    scaled, model = Scaled(instance), cp_model.CpModel()
    terms: list[Term] = []
    lengths = {}
    for job in scaled.useful():
        run.check()
        lengths[job] = length_and_profit(model, job, scaled.scale, terms)
    share = share_with_preemption if instance.preemptive else _share_without_preemption
    slots = share(model, lengths, scaled.machines)
    optimise(model, terms, lambda value: scaled.solution(slots(value)), run)


def length_and_profit(
    model: cp_model.CpModel, job: ScaledJob, scale: int, terms: list[Term], is_any: bool = False
) -> Any:
    """The job's length lies in exactly one piece. Unless it `is_any`, it has no unpaid excess."""
    choices, parts = [], []
    for first, last, profit, rate in job.pieces:
        chosen = model.new_bool_var("")
        choices.append(chosen)
        parts.append(first * chosen)
        terms.append(Term(ratio(profit, scale), chosen, 1))
        if (rate or is_any) and last > first:
            extra = model.new_int_var(0, last - first, "")
            model.add(extra <= (last - first) * chosen)
            parts.append(extra)
            terms.append(Term(ratio(rate, scale), extra, last - first))
    model.add_exactly_one(choices)
    length = model.new_int_var(0, job.window, "")
    model.add(length == sum(parts))
    return length


def _share_without_preemption(
    model: cp_model.CpModel, lengths: dict[ScaledJob, Any], machines: int
) -> Callable[[Reader], list[Slot]]:
    starts, intervals = {}, []
    for job, length in lengths.items():
        start, end = (model.new_int_var(job.release, job.deadline, "") for _ in range(2))
        runs = model.new_bool_var("")
        model.add(length == 0).only_enforce_if(~runs)
        model.add(length > 0).only_enforce_if(runs)
        intervals.append(model.new_optional_interval_var(start, length, end, runs, ""))
        starts[job] = start
    if machines == 1:
        model.add_no_overlap(intervals)
    else:
        model.add_cumulative(intervals, [1] * len(intervals), machines)
    # Both are implied, but they give the linear relaxation something to hold on to.
    _limit_work_by_each_deadline(model, lengths, machines)
    if len(lengths) <= _FEW_JOBS:
        share_with_preemption(model, lengths, machines)
    return lambda value: [
        (j.index, value(s), value(s) + value(lengths[j])) for j, s in starts.items()
    ]


def _limit_work_by_each_deadline(
    model: cp_model.CpModel, lengths: dict[ScaledJob, Any], machines: int
) -> None:
    work: Any = 0
    for job, length in lengths.items():
        total = model.new_int_var(0, machines * job.deadline, "")
        model.add(total == work + length)
        work = total


def share_with_preemption(
    model: cp_model.CpModel, lengths: dict[ScaledJob, Any], machines: int
) -> Callable[[Reader], list[Slot]]:
    edges = elementary_intervals(lengths)
    spans = {
        job: range(bisect_left(edges, job.release), bisect_left(edges, job.deadline))
        for job in lengths
    }
    if sum(map(len, spans.values())) > _MOST_AMOUNTS:
        raise NotApplicableError(f"the model would have over {_MOST_AMOUNTS:,} variables")
    amounts: list[dict[int, Any]] = [{} for _ in edges[1:]]
    for job, span in spans.items():
        for k in span:
            amounts[k][job.index] = model.new_int_var(0, edges[k + 1] - edges[k], "")
        model.add(sum(amounts[k][job.index] for k in span) == lengths[job])
    intervals = list(zip(pairwise(edges), amounts, strict=True))
    for (start, end), inside in intervals:
        model.add(sum(inside.values()) <= machines * (end - start))
    return lambda value: [
        slot
        for (start, end), inside in intervals
        for slot in wrap_around(start, end, ((index, value(v)) for index, v in inside.items()))
    ]
