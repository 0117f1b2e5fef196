"""Writing files so that a failure never destroys an earlier one."""

import csv
import io
import os
import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from starcut.instances.errors import InputError

# An ending that is not listed, such as .sol, .out or .txt, promises nothing about the content.
_NAMED_FORMATS = {
    "tables": "csv ecsv tsv tab xls xlsb xlsm xlsx ods numbers parquet feather arrow dbf",
    "data": "json jsonl ndjson yaml yml toml ini xml db sqlite h5 hdf5 mat npy npz pkl pickle rds",
    "the sky": "fit fits vot votable ipac tbl edb ics",
    "documents": "pdf htm html doc docx odt rtf md rst tex ppt pptx ipynb",
    "pictures": "png svg svgz jpg jpeg gif bmp tif tiff webp eps ps ai emf wmf",
    "machines": "dxf dwg stp step igs iges stl skp nc ngc cnc gcode tap plt hpgl mpr ptx saw",
    "models": "lp mps",
    "archives": "zip gz tgz bz2 xz zst 7z rar tar",
}


def require_ending(path: Path, what: str, endings: Sequence[str]) -> None:
    """Refuse a name that promises another format than those in which `what` is written.

    The first of the `endings` is the format of a file whose name promises none.
    """
    ending = path.suffix.lower()
    is_named = any(ending[1:] in names.split() for names in _NAMED_FORMATS.values())
    is_yaml = ending in (".yaml", ".yml") and endings[0] == ".json"  # JSON is valid YAML
    if is_named and ending not in endings and not is_yaml:
        choices = " or ".join(filter(None, (", ".join(endings[:-1]), endings[-1])))
        raise InputError(f"{path}: {what} is written as {choices}, not as {ending}")


def write_file(path: Path, content: str | bytes) -> None:
    """Replace `path` atomically: readers see the old file or the whole new one."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if _is_stream(path):
            path.write_bytes(data)
            return
        destination = path.resolve()
        draft = _draft_beside(destination)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if destination.exists():
                shutil.copymode(destination, draft)
            draft.replace(destination)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def require_writable(path: Path) -> None:
    """Fail now, rather than after a long solve, if `path` cannot be written."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        if not _is_stream(path):
            draft = _draft_beside(path.resolve())
            try:
                draft.write_bytes(b"\n")
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made a folder: {error.strerror}") from None


def csv_text(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator="\n")
    for row in rows:
        writer.writerow([_inert(cell) for cell in row])
    return buffer.getvalue()


FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

_BREAKS_CSV = re.compile("[\0\r]|\n(?=#)")  # these end a row, or the reading, even within quotes
_DECLINATION = re.compile(r"[+-]\d\d:\d\d:\d\d\.\d")  # signed, but harmless


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    cell = _BREAKS_CSV.sub(" ", cell)
    is_formula = cell.lstrip(" ").startswith(FORMULA_STARTS) and not _DECLINATION.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.tmp")
