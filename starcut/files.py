"""Reading and writing any of our files. Problem and format are recognised from the content."""

import os
import re
import shlex
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from starcut.formats.document import Document, document_text, is_json, parse_document
from starcut.formats.glass.batch import (
    BATCH,
    DEFECTS,
    PARAMETERS,
    batch_of_prefix,
    files_beside,
    parse_instance,
    write_instance,
)
from starcut.formats.glass.plan import PLAN, parse_plan, plan_text
from starcut.formats.jobs.tables import (
    ASSIGNMENTS,
    assignments_text,
    jobs_text,
    parse_assignments,
)
from starcut.formats.output import require_ending, write_file
from starcut.formats.stars import catusse
from starcut.formats.stars.timetable import TIMETABLE, parse_timetable, timetable_text
from starcut.formats.tables.columns import strictly
from starcut.formats.tables.finding import find_table, load_sheets
from starcut.formats.tables.oversize import require_short_lists
from starcut.formats.tables.schema import Schema
from starcut.formats.tables.sheet import split_sheet_name
from starcut.formats.tables.table import Table
from starcut.importer.assigning import Choices
from starcut.importer.glass.cut_list import read_cut_list as read_cut_list
from starcut.importer.glass.parts import CUT_LIST
from starcut.importer.jobs.job_list import JOBS, jobs_in
from starcut.instances import AnyCertificate, Instance, Stored, limits
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.glass.model import GlassCertificate, GlassInstance, GlassSolution
from starcut.instances.jobs.matching import with_names
from starcut.instances.jobs.model import JobsCertificate, JobsInstance, JobsSolution
from starcut.instances.record import replace
from starcut.instances.stars.matching import listing
from starcut.instances.stars.model import Certificate, Flex, StarsInstance, StarsSolution

PathLike = str | os.PathLike[str]

# Within a problem, the kind of a JSON file is told by a key that only that kind has.
_KINDS: dict[str, dict[str, type[Stored]]] = {
    "jobs": {"jobs": JobsInstance, "assignments": JobsSolution, "prices": JobsCertificate},
    "stars": {"targets": StarsInstance, "observations": StarsSolution, "prices": Certificate},
    "glass": {"items": GlassInstance, "nodes": GlassSolution, "prices": GlassCertificate},
}
_LONGEST_LISTS = {"jobs": limits.JOBS, "targets": limits.TARGETS, "items": limits.ITEMS}
# The first is what a file gets whose name does not say. Certificates are JSON only.
_ENDINGS: dict[type[Stored], tuple[str, tuple[str, ...]]] = {
    JobsInstance: ("a jobs instance", (".json", ".csv")),
    JobsSolution: ("a schedule of jobs", (".json", ".csv")),
    StarsInstance: ("a stars instance", (".json", ".txt")),
    StarsSolution: ("a star schedule", (".json", ".csv", ".ecsv")),
    GlassInstance: ("a batch", (".csv", ".json")),
    GlassSolution: ("a cutting plan", (".csv", ".json")),
}
# By its exact titles only, or it would take the place of a batch.
_CUT_LIST = Schema(
    CUT_LIST.name, CUT_LIST.columns, (), limit=CUT_LIST.limit, measures=CUT_LIST.measures
)
_TABLES: tuple[tuple[Schema, Callable[[Table], Stored]], ...] = (
    (ASSIGNMENTS, parse_assignments),
    (TIMETABLE, parse_timetable),
    (PLAN, parse_plan),
)


def read(
    path: PathLike,
    *,
    flex: str | None = None,
    machines: int | None = None,
    preemptive: bool | None = None,
    defects: PathLike | None = None,
    parameters: PathLike | None = None,
) -> Any:
    """The instance, solution or certificate in a file.

    For stars, `flex` such as "discrete:0.95" lets observations be shortened. For jobs, `machines`
    and `preemptive` replace what the file says. A glass batch is named by its file or its
    prefix, and `defects` and `parameters` are looked for beside it unless given.
    """
    path = _named_by(Path(path))
    data = _read(path, *(None if other is None else Path(other) for other in (defects, parameters)))
    with located(path):
        if (defects or parameters) and not isinstance(data, GlassInstance):
            raise InputError("defects and parameters apply only to a glass batch")
        with located("flex"):
            changes = {"flex": None if flex is None else Flex.parse(flex)}
        for name, value in (changes | {"machines": machines, "preemptive": preemptive}).items():
            if value is not None and not hasattr(data, name):
                owner = "stars" if name == "flex" else "jobs"
                raise InputError(f"{name} applies only to a {owner} instance")
            if value is not None:
                data = replace(data, **{name: value})
    return data


def kind_of(data: Any) -> str:
    if isinstance(data, AnyCertificate):
        return f"a {data.problem} certificate"
    return f"a {data.problem} {'instance' if isinstance(data, Instance) else 'solution'}"


def files_of(path: Path) -> list[Path]:
    """Every file that `read` may open for this name."""
    path = split_sheet_name(_named_by(path))[0]
    return [path, *filter(None, files_beside(path))]


def _named_by(path: Path) -> Path:
    return path if os.path.isfile(path) else batch_of_prefix(path) or path


def _read(path: Path, defects: Path | None, parameters: Path | None) -> Stored:
    schemas = [JOBS, *(schema for schema, _ in _TABLES), BATCH, DEFECTS, PARAMETERS, _CUT_LIST]
    sheets = load_sheets(path, schemas)
    text = sheets[0].text
    if is_json(text):
        if defects or parameters:
            raise InputError(f"{path}: defects and parameters apply only to a glass batch in CSV")
        require_short_lists(path, text, _LONGEST_LISTS)
        try:
            return record_of(parse_document(path, text))
        except RecursionError:  # just shallow enough for the parser, but not for the records
            raise InputError(
                f"{path}: nested deeper than the limit of {limits.JSON_DEPTH}"
            ) from None
    if catusse.is_instance(text):
        return catusse.parse_instance(path, text)
    if re.fullmatch(r"\s*\d[\d\s./]*", text[:200]):
        return catusse.parse_schedule(path, text)
    table = find_table(sheets, schemas)
    if table is None:
        raise InputError(f"{path}, line 1: not a file that starcut knows; see docs/formats.md")
    if table.schema is _CUT_LIST:
        command = f"starcut cutlist {shlex.quote(str(path))} --sheet 2440x1220 --kerf 3 -o job.json"
        raise InputError(f"{path}: this is a cut list; make a job of it first, as with: {command}")
    if table.schema is JOBS:
        return jobs_in(table, Choices())
    table = strictly(table)
    for schema, parse in _TABLES:
        if table.schema is schema:
            return parse(table)
    if table.schema is BATCH:
        return parse_instance(table, defects, parameters)
    raise InputError(f"{path}: this is a {table.schema.name}; name the batch that goes with it")


def record_of(document: Document) -> Stored:
    path = document.path
    if document.problem not in _KINDS:
        problem = quoted(document.problem)
        raise InputError(f"{path}, line 1: problem is {problem}, not one of {', '.join(_KINDS)}")
    kinds = _KINDS[document.problem]
    for key, kind in kinds.items():
        if key in document.fields:
            return document.as_record(kind)
    raise InputError(f"{path}, line 1: missing key: one of {', '.join(map(repr, kinds))}")


def solution_in(fields: Mapping[str, Any], problem: str, source: str) -> Stored | None:
    """The solution that a dictionary spells out as our JSON files do, if it has one."""
    listed = {
        key: fields[key]
        for key in ("assignments", "observations", "nodes", "rips")
        if key in fields
    }
    return record_of(Document(Path(source), "", problem, listed)) if listed else None


def require_format(path: Path | None, kind: type[Stored]) -> None:
    """Refuse a name such as plan.dxf, which `write` would fill with another format."""
    if path is not None:
        require_ending(path, *_ENDINGS.get(kind, ("a certificate", (".json",))))


def write(path: PathLike, data: Stored, *, instance: Instance | None = None) -> None:
    """Write an instance, a solution or a certificate, replacing any earlier file atomically.

    The suffix picks among the formats of docs/formats.md. A star schedule as .csv or .ecsv is a
    timetable with names and dates, which needs the `instance`. The suffix of any other format, such
    as .dxf, is refused.
    """
    path = Path(path)
    require_format(path, type(data))
    if isinstance(data, GlassInstance) and path.suffix.lower() != ".json":
        write_instance(path, data)
        return
    if isinstance(data, JobsSolution) and isinstance(instance, JobsInstance):
        data = with_names(instance, data)
    with located(path):
        text = _text(data, path.suffix.lower(), instance)
    write_file(path, text)


def _text(data: Stored, suffix: str, instance: Instance | None) -> str:
    if isinstance(data, GlassSolution) and suffix != ".json":
        if data.rips or getattr(instance, "saw", None):
            raise InputError(
                "a cut list's plan is written as .json; `starcut report` gives a table"
            )
        return plan_text(data)
    if isinstance(data, StarsInstance) and suffix in ("", ".txt"):
        return catusse.instance_text(data)
    if isinstance(data, StarsSolution) and suffix in (".csv", ".ecsv"):
        if not isinstance(instance, StarsInstance):
            raise InputError("a timetable needs the schedule's instance")
        return timetable_text(instance, data, as_ecsv=suffix == ".ecsv")
    if isinstance(data, JobsInstance) and suffix == ".csv":
        return jobs_text(data)
    if isinstance(data, JobsSolution) and suffix == ".csv":
        return assignments_text(data)
    if isinstance(data, StarsSolution) and isinstance(instance, StarsInstance):
        is_listed = data.for_targets or data.for_nights
        data = data if is_listed else replace(data, **listing(instance))
    return document_text(data.problem, data, _oldest_version(data))


def _oldest_version(data: Stored) -> int:
    """A file says the oldest version that holds it, so that older releases read what they can."""
    if isinstance(data, StarsInstance):
        is_plain = not (
            data.timezone
            or any(night.dark is not None or night.unallocated for night in data.calendar or ())
            or any(t.reason or t.keywords or t.offset_stars for t in data.targets)
        )
        return 1 if is_plain else 2
    if isinstance(data, StarsSolution):
        if data.for_targets or data.for_nights:
            return 3
        return 2 if data.observed or data.expired else 1
    if isinstance(data, Certificate):
        return 2 if data.tree else 1
    if isinstance(data, JobsSolution):
        return 3 if data.names else 1
    return 1 if isinstance(data, JobsInstance) else 2
