"""The models of jobs with named variables. No job is left out, for a rule may need any."""

from collections import defaultdict
from typing import Any

from starcut.engine.run import Run
from starcut.exact.formulation import Formulation, Reader, Values
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.slots import on_machines
from starcut.instances.jobs.model import Assignment, JobsInstance, JobsSolution


def for_cpsat(instance: JobsInstance, run: Run) -> Formulation:
    from ortools.sat.python import cp_model

    from starcut.engine.cpsat import Term, set_objective
    from starcut.exact.jobs.cpsat import length_and_profit, share_with_preemption

    scaled, model, terms = Scaled(instance), cp_model.CpModel(), list[Term]()
    lengths = {job: length_and_profit(model, job, scaled.scale, terms, True) for job in scaled.jobs}
    named: dict[str, dict[Any, Any]] = {"length": {j.index: v for j, v in lengths.items()}}
    named["runs"] = {index: model.new_bool_var(f"runs_{index}") for index in named["length"]}
    for index, runs in named["runs"].items():
        model.add(named["length"][index] > 0).only_enforce_if(runs)
        model.add(named["length"][index] == 0).only_enforce_if(~runs)
    unit = set_objective(model, terms, True)
    if instance.preemptive:
        slots = share_with_preemption(model, lengths, scaled.machines)
        return Formulation(
            model, lambda v: on_machines(slots(v), scaled.machines), named, _values, unit
        )
    named |= _on_named_machines(model, instance, named, run)

    def decode(value: Reader) -> JobsSolution:
        used = (pair for pair, on in named["on"].items() if value(on))
        start, end = named["start"], named["end"]
        return JobsSolution(
            tuple(Assignment(j, m, value(start[j]), value(end[j])) for j, m in used)
        )

    return Formulation(model, decode, named, _values, unit)


def _on_named_machines(
    model: Any, instance: JobsInstance, named: Values, run: Run
) -> dict[str, Any]:
    starts, ends, on, intervals = {}, {}, {}, defaultdict(list)
    horizon = max((job.deadline for job in instance.jobs), default=0)
    for index, job in enumerate(instance.jobs):
        run.check()
        starts[index], ends[index] = (model.new_int_var(0, horizon, "") for _ in range(2))
        for within in (starts[index] >= job.release, ends[index] <= job.deadline):
            model.add(within).only_enforce_if(named["runs"][index])
        times = starts[index], named["length"][index], ends[index]
        model.add(times[0] + times[1] == times[2])
        for machine in range(instance.machines):
            on[index, machine] = model.new_bool_var("")
            intervals[machine].append(
                model.new_optional_interval_var(*times, on[index, machine], "")
            )
        model.add(sum(on[index, m] for m in range(instance.machines)) == named["runs"][index])
    for own in intervals.values():
        model.add_no_overlap(own)
    return {"start": starts, "end": ends, "on": on}


def for_pulp(instance: JobsInstance, run: Run) -> Formulation:
    from pulp import lpSum

    from starcut.exact.jobs.mip import formulate

    mip, running = formulate(instance, run, with_every_job=True)
    named: dict[str, dict[Any, Any]] = {"running": running, "runs": {}, "length": {}}
    for index, job in enumerate(instance.jobs):
        own = [running[index, time] for time in range(job.release, job.deadline)]
        length = named["length"][index] = mip.equal_to(f"length_{index}", lpSum(own), len(own))
        runs = named["runs"][index] = mip.variable(f"runs_{index}", 1)
        mip.require(runs <= length)
        mip.require(length <= len(own) * runs)

    def decode(value: Reader) -> JobsSolution:
        slots = ((index, time, time + 1) for (index, time), v in running.items() if value(v))
        return on_machines(slots, min(instance.machines, len(instance.jobs)))

    return Formulation(mip.problem, decode, named, _values, mip.set_objective())


def _values(solution: JobsSolution) -> Values:
    values: dict[str, dict[Any, Any]] = defaultdict(dict)
    for each in solution.assignments:
        values["length"][each.job] = values["length"].get(each.job, 0) + each.end - each.start
        values["start"][each.job], values["end"][each.job] = each.start, each.end
        values["runs"][each.job] = values["on"][each.job, each.machine] = 1
    return values
