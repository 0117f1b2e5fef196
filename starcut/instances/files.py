"""Reading and writing any of our files. Problem and format are recognised from the content."""

import os
import re
from pathlib import Path
from typing import Any

from starcut.instances.document import document_text, is_json, parse_document
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.output import write_file
from starcut.instances.record import replace
from starcut.instances.stars import catusse
from starcut.instances.stars.model import Certificate, Flex, StarsInstance, StarsSolution
from starcut.instances.text import read_text

Instance = StarsInstance
Solution = StarsSolution
Stored = Instance | Solution | Certificate
PathLike = str | os.PathLike[str]

# Within a problem, the kind of a JSON file is told by a key that only that kind has.
_KINDS: dict[str, dict[str, type[Stored]]] = {
    "stars": {"targets": StarsInstance, "observations": StarsSolution, "prices": Certificate},
}


def read(path: PathLike, *, flex: str | None = None) -> Any:
    """The instance, solution or certificate in a file.

    `flex`, such as "discrete:0.95", lets the observations of a stars instance be shortened.
    """
    path = Path(path)
    data = _read(path)
    if flex is None:
        return data
    with located(f"{path}: flex"):
        if not isinstance(data, StarsInstance):
            raise InputError("only a stars instance takes it")
        return replace(data, flex=Flex.parse(flex))


def _read(path: Path) -> Stored:
    text = read_text(path)
    if is_json(text):
        return _read_json(path, text)
    if catusse.is_instance(text):
        return catusse.parse_instance(path, text)
    if re.match(r"\s*\d+\s*(\n[\d\s.,/]*)?$", text[:200]):
        return catusse.parse_schedule(path, text)
    raise InputError(f"{path}, line 1: not a file that starcut knows")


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
    else:
        text = document_text(data.problem, data)
    write_file(path, text)
