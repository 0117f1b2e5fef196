"""Writing what a solve has found, so that the work is not lost."""

import tempfile
from pathlib import Path

import starcut
from starcut.cli.console import tell
from starcut.cli.options import uninterrupted
from starcut.files import require_format
from starcut.instances import Instance, Stored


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


def save(path: Path, data: Stored, instance: Instance | None = None) -> None:
    """If the disk has filled up during the solve, try to keep the work somewhere else."""
    require_format(path, type(data))
    try:
        starcut.write(path, data, instance=instance)
    except starcut.InputError as error:
        try:
            refuge = Path(tempfile.mkdtemp(prefix="starcut-")) / path.name
            starcut.write(refuge, data, instance=instance)
        except (OSError, starcut.InputError):
            raise error from None
        raise starcut.InputError(f"{error}; saved as {refuge} instead") from None
