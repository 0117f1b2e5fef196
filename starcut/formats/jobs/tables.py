"""Jobs and their schedules as tables."""

from msgspec.structs import astuple

from starcut.formats.output import csv_text
from starcut.formats.schema import ENABLED, NO, ONCE, QUANTITY, YES, Limit, Schema
from starcut.formats.table import Row, Table
from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.jobs.model import Assignment, Job, JobsInstance, JobsSolution, Piece
from starcut.instances.numbers import rational

JOBS = Schema(
    "table of jobs",
    {
        "name": ("job name",),
        "id": ("job", "job id"),
        "release": ("release date", "r"),
        "deadline": ("due", "due date", "d"),
        "p_min": (),
        "p_max": (),
        "w_min": (),
        "rate": ("b", "growth rate"),
        "pieces": (),
        "machines": (),
        "preemptive": (),
    },
    required=("deadline",),
    measures=("release", "deadline", "p_min", "p_max"),
    unsupported={
        **dict.fromkeys(QUANTITY, ONCE),
        **dict.fromkeys(ENABLED, ("", *YES)),
        **dict.fromkeys(("mandatory", "required", "setup", "setup time"), NO),
        **dict.fromkeys(("predecessor", "predecessors", "depends on"), ("",)),
    },
    limit=Limit(limits.JOBS, "jobs"),
)
_ASSIGNMENT = ("job", "machine", "start", "end")
ASSIGNMENTS = Schema(
    "schedule of jobs",
    dict.fromkeys((*_ASSIGNMENT, "name"), ()),
    _ASSIGNMENT,
    measures=("start", "end"),
)
_UNBOUNDED = ("", "inf", "infinity", "∞", "none", "null")


def parse_jobs(table: Table) -> JobsInstance:
    if not {"rate", "w_min", "pieces"} & set(table.positions):
        raise InputError(f"{table.path}, line {table.line}: no column rate, w_min or pieces")
    if len(table) == 0:
        raise InputError(f"{table.path}, line {table.line}: there are no jobs; is it cut short?")
    jobs = []
    lines: dict[str, int] = {}
    setting, last_written = None, ("", "")
    for row in table:
        with row.located():
            jobs.append(_job(row))
            if (name := row.text("id")) and lines.setdefault(name, row.line) != row.line:
                raise InputError(f"id {quoted(name)} is also on line {lines[name]}")
            written = row.text("machines"), row.text("preemptive")
            if written != last_written and any(written):
                own = JobsInstance(
                    jobs=(), machines=row.whole("machines", 1), preemptive=row.truth("preemptive")
                )
                if setting not in (None, own):
                    raise InputError("machines and preemptive differ from an earlier row")
                setting, last_written = own, written
    setting = setting or JobsInstance(jobs=())
    with located(table.path):
        return JobsInstance(
            jobs=tuple(jobs), machines=setting.machines, preemptive=setting.preemptive
        )


def _job(row: Row) -> Job:
    return Job(
        release=row.whole("release", 0),
        deadline=row.whole("deadline"),
        p_min=row.whole("p_min", 0),
        p_max=None if row.text("p_max").lower() in _UNBOUNDED else row.whole("p_max"),
        w_min=row.number("w_min", 0),
        rate=row.number("rate", 0),
        pieces=tuple(map(_piece, pieces.split())) if (pieces := row.text("pieces")) else None,
        name=row.text("name") or row.text("id") or None,
    )


def _piece(text: str) -> Piece:
    numbers = text.replace(",", ".").split(":")
    with located("pieces"):
        if len(numbers) != 3 or not isinstance(start := rational(numbers[0]), int):
            raise InputError(f"{quoted(text)} is not start:profit:rate, with a whole start")
        return Piece(start, rational(numbers[1]), rational(numbers[2]))


def jobs_text(instance: JobsInstance) -> str:
    header = [column for column in JOBS.columns if column != "id"]
    setting = instance.machines, "yes" if instance.preemptive else "no"
    rows = (
        (
            job.release,
            job.deadline,
            job.p_min,
            job.p_max,
            job.w_min,
            job.rate,
            _pieces(job),
            *setting,
            job.name,
        )
        for job in instance.jobs
    )
    # Names go last: a line that starts with "#" would be taken for a comment.
    return csv_text([[*header[1:], header[0]], *rows])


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
