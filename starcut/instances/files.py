"""Reading and writing any of our files. Problem and format are recognised from the content."""

import os
import re
from pathlib import Path
from typing import Any

from starcut.instances.document import document_text, is_json, parse_document
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.jobs.files import JOBS, jobs_text, parse_jobs
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.output import write_file
from starcut.instances.record import replace
from starcut.instances.sheet import load_sheets
from starcut.instances.stars import catusse
from starcut.instances.stars.model import Certificate, Flex, StarsInstance, StarsSolution
from starcut.instances.table import find_table

Instance = JobsInstance | StarsInstance
Solution = JobsSolution | StarsSolution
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
) -> Any:
    """The instance, solution or certificate in a file.

    For stars, `flex` such as "discrete:0.95" lets observations be shortened. For jobs, `machines`
    and `preemptive` replace what the file says.
    """
    path = Path(path)
    data = _read(path)
    with located(path):
        with located("flex"):
            changes = {"flex": None if flex is None else Flex.parse(flex)}
        for name, value in (changes | {"machines": machines, "preemptive": preemptive}).items():
            if value is not None and not hasattr(data, name):
                owner = "stars" if name == "flex" else "jobs"
                raise InputError(f"{name} applies only to a {owner} instance")
            if value is not None:
                data = replace(data, **{name: value})
    return data


def _read(path: Path) -> Stored:
    sheets = load_sheets(path)
    text = sheets[0].text
    if is_json(text):
        return _read_json(path, text)
    if catusse.is_instance(text):
        return catusse.parse_instance(path, text)
    if re.fullmatch(r"\s*\d+\s*(\n[\d\s.,/]*)?", text[:200]):
        return catusse.parse_schedule(path, text)
    table = find_table(sheets, [JOBS])
    if table is None:
        raise InputError(f"{path}, line 1: not a file that starcut knows; see docs/formats.md")
    return parse_jobs(table)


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
    if isinstance(data, StarsInstance) and path.suffix.lower() in ("", ".txt"):
        with located(path):
            text = catusse.instance_text(data)
    elif isinstance(data, JobsInstance) and path.suffix.lower() == ".csv":
        text = jobs_text(data)
    else:
        text = document_text(data.problem, data)
    write_file(path, text)
