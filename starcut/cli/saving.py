"""Writing what a solve has found, so that the work is not lost."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import starcut
from starcut.cli.console import tell
from starcut.cli.options import uninterrupted
from starcut.files import require_format


def save_certificate(path: Path, result: starcut.Result) -> None:
    """Ctrl-C gives up on one that is still to be worked out, but not on writing it."""
    try:
        certificate = result.certificate
    except KeyboardInterrupt:
        certificate = None
    if certificate is None:
        advice = "a longer --time-limit" if result.method == "bound" else "`starcut bound`"
        outcome = "is left as it was" if path.exists() else "is not written"
        tell(f"note: this run gave no certificate, so {path} {outcome}; try {advice}")
        return
    with uninterrupted():
        save(path, certificate)


def save(
    path: Path, data: Any, instance: Any = None, write: Callable[..., None] | None = None
) -> None:
    """If the disk has filled up during the solve, try to keep the work somewhere else."""
    if write is None:
        require_format(path, type(data))
    write = write or starcut.write
    try:
        write(path, data, instance=instance)
    except starcut.InputError as error:
        try:
            refuge = Path(tempfile.mkdtemp(prefix="starcut-")) / path.name
            write(refuge, data, instance=instance)
        except (OSError, starcut.InputError):
            raise error from None
        raise starcut.InputError(f"{error}; saved as {refuge} instead") from None
