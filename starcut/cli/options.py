"""Arguments that several commands share, and what is done with them."""

import os
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from starcut.files import files_of, kind_of, read
from starcut.formats.output import require_writable
from starcut.instances import AnyCertificate, Instance
from starcut.instances.errors import InputError, warn
from starcut.problems import PROBLEMS, problem_named, problem_of
from starcut.problems.description import Problem as Description

if TYPE_CHECKING:
    Problem = str
else:
    Problem = Literal[tuple(PROBLEMS)]
OwnProblem = Annotated[
    str | None,
    typer.Option("--problem", metavar="FILE.py:NAME", help="Your own problem, or a variant."),
]
InstancePath = Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance file.")]
SolutionPath = Annotated[Path, typer.Argument(metavar="SOLUTION", help="The solution file.")]
Output = Annotated[Path, typer.Option("--output", "-o", help="The file to write.")]
TimeLimit = Annotated[float, typer.Option(help="Seconds of wall-clock time.")]
Seed = Annotated[int, typer.Option(min=0, help="Seed of the random choices.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
FlexText = Annotated[
    str | None, typer.Option("--flex", help="Stars: discrete:0.95 or continuous:0.95.")
]
Machines = Annotated[
    int | None, typer.Option(help="Jobs: so many machines, whatever the file says.")
]
Preemptive = Annotated[bool | None, typer.Option(help="Jobs: allow preemption, or not.")]
Equal = Annotated[
    list[str] | None,
    typer.Option(help="Jobs share this: p_min, p_max, w_min, w_max, rate or deadline. Repeatable."),
]
Defects = Annotated[Path | None, typer.Option(help="Glass: the defects, if not beside the batch.")]
Parameters = Annotated[
    Path | None, typer.Option(help="Glass: global_param.csv, if not beside the batch.")
]
Plot = Annotated[
    Path | None, typer.Option(help="Draw the solution: .png, .svg, .pdf; a night sheet also .html.")
]
Catusse = Annotated[
    bool, typer.Option("--catusse", help="Stars: hand --command catusse2016 files.")
]
Processes = Annotated[
    int | None, typer.Option(min=1, max=256, help="Local runs at a time. [default: by the cores]")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster instead.")
]
Columns = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN=TITLE", help="Take this title for a column. Repeatable."),
]
CertificateOutput = Annotated[
    Path | None, typer.Option("--certificate", help="Write the bound's certificate here.")
]


def read_instance(path: Path, **changes: Any) -> Instance:
    instance = read(path, **changes)
    if not isinstance(instance, Instance):
        raise InputError(f"{path}: this is {kind_of(instance)}, not an instance")
    return instance


def read_posed(path: Path, name: str | None, **changes: Any) -> tuple[Description, Any]:
    """An instance with its problem, which --problem may `name`."""
    if name is None:
        return problem_of(instance := read_instance(path, **changes)), instance
    return (problem := problem_named(name)), problem.read_instance(path, **changes)


def read_solution(path: Path, instance: Any, problem: Description | None = None) -> Any:
    solution = (problem := problem_of(instance, problem)).read_solution(path)
    if problem.goes_by_number(instance, solution):
        warn(f"{path} has no names, so its numbers are taken as the instance's rows, from 0")
    return solution


def read_certificate(path: Path, instance: Instance) -> AnyCertificate:
    certificate = read(path)
    name = getattr(instance, "problem", "fitting")
    if not isinstance(certificate, AnyCertificate) or certificate.problem != name:
        raise InputError(f"{path}: this is {kind_of(certificate)}, not a {name} certificate")
    return certificate


def prepare_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work, outputs that cannot be written or that would overwrite an input."""
    taken = {file.resolve() for path in filter(None, inputs) for file in files_of(path)}
    for path in filter(None, outputs):
        if path.resolve() in taken and (path.is_file() or not path.exists()):
            raise InputError(f"{path}: is also an input or another output of this command")
        require_writable(path)
        taken.add(path.resolve())


def prepare_folder(folder: Path) -> None:
    """Refuse, before any work, a folder that could not be filled. It is not made yet."""
    nearest = next(
        path for path in (folder.absolute(), *folder.absolute().parents) if path.exists()
    )
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{folder}: cannot be written as a folder")


def require_time_limit(seconds: float) -> None:
    if not 0 < seconds < 1e9:
        raise InputError(f"--time-limit is {seconds}, but must be above 0 and below 1e9")


def time_left(limit: float, started: float) -> float:
    """Reading and imports count towards the limit, but never leave a method with nothing."""
    return max(limit - (time.monotonic() - started), min(limit, 0.25))


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C and SIGTERM while results are being saved."""
    is_main = threading.current_thread() is threading.main_thread()
    kinds = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = [signal.signal(kind, signal.SIG_IGN) for kind in kinds]
    try:
        yield
    finally:
        for kind, handler in zip(kinds, handlers, strict=True):
            signal.signal(kind, handler)


def titles(choices: list[str] | None) -> dict[str, str]:
    """The titles that --column gives, by column."""
    for choice in choices or ():
        if "=" not in choice:
            raise InputError(f"--column: {choice!r} is not of the form name=pl_name")
    pairs = (choice.partition("=") for choice in choices or ())
    return {column.strip(): title.strip() for column, _, title in pairs}
