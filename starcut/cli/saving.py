"""Writing what a solve has found, so that the work is not lost."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import starcut
from starcut.cli.console import tell
from starcut.instances import Instance, Stored


def save_certificate(path: Path, result: starcut.Result) -> None:
    if result.certificate is None:
        advice = "a longer --time-limit" + ", or `starcut bound`" * (result.method != "bound")
        tell(f"note: this run gave no certificate, so {path} is not written; try {advice}")
        return
    save(path, result.certificate)


def save(path: Path, data: Stored, instance: Instance | None = None) -> None:
    save_with(lambda place: starcut.write(place, data, instance=instance), path)


def save_with(write: Callable[[Path], None], path: Path) -> None:
    """If the disk has filled up during the solve, try to keep the work somewhere else."""
    try:
        write(path)
    except starcut.InputError as error:
        try:
            write(refuge := Path(tempfile.mkdtemp(prefix="starcut-")) / path.name)
        except (OSError, starcut.InputError):
            raise error from None
        raise starcut.InputError(f"{error}; saved as {refuge} instead") from None
