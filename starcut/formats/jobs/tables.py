"""Schedules of jobs as tables, and the table that we write of jobs."""

from operator import attrgetter

from msgspec.structs import astuple

from starcut.formats.output import csv_text
from starcut.formats.tables.schema import Schema, exactly
from starcut.formats.tables.table import Table
from starcut.instances.jobs.model import Assignment, Job, JobsInstance, JobsSolution

_JOB = ("release", "deadline", "p_min", "p_max", "w_min", "rate")
_ASSIGNMENT = ("job", "machine", "start", "end")
ASSIGNMENTS = Schema(
    "schedule of jobs",
    exactly(*_ASSIGNMENT, "name"),
    _ASSIGNMENT,
    measures=("start", "end"),
)


def jobs_text(instance: JobsInstance) -> str:
    setting = instance.machines, "yes" if instance.preemptive else "no"
    rows = ((*attrgetter(*_JOB)(job), _pieces(job), *setting, job.name) for job in instance.jobs)
    # Names go last: a line that starts with "#" would be taken for a comment.
    return csv_text([[*_JOB, "pieces", "machines", "preemptive", "name"], *rows])


def _pieces(job: Job) -> str:
    return " ".join(f"{piece.start}:{piece.profit}:{piece.rate}" for piece in job.pieces or ())


def parse_assignments(table: Table) -> JobsSolution:
    assignments = []
    for row in table:
        with row.located():
            times = row.number("start"), row.number("end")
            assignments.append(Assignment(row.whole("job"), row.whole("machine"), *times))
    names = tuple(row.text("name") or None for row in table)
    return JobsSolution(tuple(assignments), names if any(names) else None)


def assignments_text(solution: JobsSolution) -> str:
    rows = [_ASSIGNMENT, *map(astuple, solution.assignments)]
    if solution.names:
        rows = [(*row, name) for row, name in zip(rows, ("name", *solution.names), strict=True)]
    return csv_text(rows)
