"""Reading and writing any of our files. Problem and format are recognised from the content."""

import os
import re
from pathlib import Path
from typing import Any

from starcut.instances.document import document_text, is_json, parse_document
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.glass.files import (
    BATCH,
    DEFECTS,
    PARAMETERS,
    batch_of_prefix,
    parse_instance,
    write_instance,
)
from starcut.instances.glass.model import GlassInstance, GlassSolution
from starcut.instances.glass.plan_file import PLAN, parse_plan, plan_text
from starcut.instances.jobs.files import JOBS, jobs_text, parse_jobs
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.output import write_file
from starcut.instances.record import replace
from starcut.instances.sheet import load_sheets
from starcut.instances.stars import catusse
from starcut.instances.stars.model import Certificate, Flex, StarsInstance, StarsSolution
from starcut.instances.table import find_table

Instance = JobsInstance | StarsInstance | GlassInstance
Solution = JobsSolution | StarsSolution | GlassSolution
Stored = Instance | Solution | Certificate
PathLike = str | os.PathLike[str]

# Within a problem, the kind of a JSON file is told by a key that only that kind has.
_KINDS: dict[str, dict[str, type[Stored]]] = {
    "jobs": {"jobs": JobsInstance, "assignments": JobsSolution},
    "stars": {"targets": StarsInstance, "observations": StarsSolution, "prices": Certificate},
}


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
    path = Path(path)
    if not os.path.isfile(path):
        path = batch_of_prefix(path) or path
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


def _read(path: Path, defects: Path | None, parameters: Path | None) -> Stored:
    sheets = load_sheets(path)
    text = sheets[0].text
    if is_json(text):
        return _read_json(path, text)
    if catusse.is_instance(text):
        return catusse.parse_instance(path, text)
    if re.fullmatch(r"\s*\d+\s*(\n[\d\s.,/]*)?", text[:200]):
        return catusse.parse_schedule(path, text)
    table = find_table(sheets, [JOBS, BATCH, PLAN, DEFECTS, PARAMETERS])
    if table is None:
        raise InputError(f"{path}, line 1: not a file that starcut knows; see docs/formats.md")
    if table.schema is JOBS:
        return parse_jobs(table)
    if table.schema is PLAN:
        return parse_plan(table)
    if table.schema is BATCH:
        return parse_instance(table, defects, parameters)
    raise InputError(f"{path}: this is a {table.schema.name}; name the batch that goes with it")


def _read_json(path: Path, text: str) -> Stored:
    document = parse_document(path, text)
    if document.problem not in _KINDS:
        problem = quoted(document.problem)
        raise InputError(f"{path}, line 1: problem is {problem}, not one of {', '.join(_KINDS)}")
    kinds = _KINDS[document.problem]
    for key, kind in kinds.items():
        if key in document.fields:
            return document.as_record(kind)
    raise InputError(f"{path}, line 1: missing key: one of {', '.join(map(repr, kinds))}")


def write(path: PathLike, data: Stored) -> None:
    """Write an instance, a solution or a certificate, replacing any earlier file atomically."""
    path = Path(path)
    if isinstance(data, GlassInstance):
        write_instance(path, data)
        return
    if isinstance(data, GlassSolution):
        text = plan_text(data)
    elif isinstance(data, StarsInstance) and path.suffix.lower() in ("", ".txt"):
        with located(path):
            text = catusse.instance_text(data)
    elif isinstance(data, JobsInstance) and path.suffix.lower() == ".csv":
        text = jobs_text(data)
    else:
        text = document_text(data.problem, data)
    write_file(path, text)
