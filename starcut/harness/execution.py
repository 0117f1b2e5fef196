"""Running an outside program, and noting when it prints each of its reports."""

import re
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from starcut.instances.errors import InputError

_KEPT_OUTPUT = 2**24  # bytes, from the end
_REPORT = re.compile(rb'(?m)^\{.*"report": ?true.*')
_SHORTEST_NAP, _LONGEST_NAP = 0.0005, 0.02  # seconds; between them, a hundredth of the time so far

Line = tuple[float, bytes]
"""The seconds from the program's start until we saw it, and its text."""


class Execution(NamedTuple):
    code: int
    seconds: float
    output: str
    errors: str
    reports: list[Line]


def execute(words: list[str], folder: Path) -> Execution:
    """Output goes to files, because a pipe would wait for children that the program left."""
    with open(folder / "stdout.txt", "w+b") as output, open(folder / "stderr.txt", "w+b") as errors:
        started = time.monotonic()
        try:
            process = subprocess.Popen(words, stdout=output, stderr=errors)
        except OSError as error:
            raise InputError(f"--command: {words[0]} cannot be run: {error.strerror}") from None
        reports, seconds = _follow(process, folder / "stdout.txt", started)
        for file in (output, errors):
            file.seek(max(0, file.seek(0, 2) - _KEPT_OUTPUT))
        printed, said = (file.read().decode(errors="replace") for file in (output, errors))
    return Execution(process.returncode, seconds, printed, said, reports)


def _follow(
    process: "subprocess.Popen[bytes]", path: Path, started: float
) -> tuple[list[Line], float]:
    """The lines that may be reports, and the seconds until the program ended."""
    reports: list[Line] = []
    unfinished = b""
    with path.open("rb") as file:
        while True:
            has_ended = process.poll() is not None
            new, seconds = file.read(_KEPT_OUTPUT), time.monotonic() - started
            if new:
                lines, _, unfinished = (unfinished + new.replace(b"\r", b"\n")).rpartition(b"\n")
                reports += ((seconds, line) for line in _REPORT.findall(lines))
                if not unfinished.startswith(b"{"):
                    unfinished = unfinished[:1]  # enough to know that the line is no report
            if has_ended:
                return reports, seconds
            time.sleep(min(max(seconds / 100, _SHORTEST_NAP), _LONGEST_NAP))
