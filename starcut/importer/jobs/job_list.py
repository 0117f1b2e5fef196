"""A table with one job a row."""

from starcut.formats.tables.schema import Limit, is_no
from starcut.formats.tables.table import Row, Table
from starcut.formats.tables.words import truth
from starcut.importer.assigning import Choices, advice, assigned
from starcut.importer.titles import Kind, same
from starcut.importer.understood import FIRST_ROWS, conclude
from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.jobs.model import Job, JobsInstance, Piece
from starcut.instances.numbers import rational

_TIMES = ("release", "deadline", "p_min", "p_max")
_UNSUPPORTED = {
    "quantity": ("1", "1.0", "1,0").__contains__,
    "enabled": truth,
    **dict.fromkeys(("disabled", "mandatory", "setup"), is_no),
    "predecessors": lambda _: False,
}
JOBS = Kind(
    "table of jobs",
    {"name": "job name", "id": "job id"}
    | same(*_TIMES, "w_min", "rate", "pieces", "machines", "preemptive", *_UNSUPPORTED),
    required=("deadline",),
    measures=_TIMES,
    unsupported=_UNSUPPORTED,
    limit=Limit(limits.JOBS, "jobs"),
    flag="starcut joblist --column ",
)
_UNBOUNDED = ("", "inf", "infinity", "∞", "none", "null")


def jobs_in(table: Table, choices: Choices) -> JobsInstance:
    table = assigned(table)
    if not {"rate", "w_min", "pieces"} & set(table.positions):
        raise InputError(
            f"{table.path}, line {table.line}: no column rate, w_min or pieces"
            + advice(table, "w_min")
        )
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
    first = [
        {c: getattr(job, c) for c in ("name", *_TIMES, "w_min", "rate")}
        for job in jobs[:FIRST_ROWS]
    ]
    conclude(table, choices, first, [{"jobs": len(jobs), "machines": setting.machines}])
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
