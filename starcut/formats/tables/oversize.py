"""Telling that a file holds too many records, in a fraction of the time that parsing it takes.

These counts never err upwards. The records themselves have the last word.
"""

import io
import re
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

import msgspec

from starcut.formats.tables.schema import Schema
from starcut.formats.tables.words import entry
from starcut.instances import limits
from starcut.instances.errors import InputError

# Each label that `without_totals` knows holds one of these.
_IN_TOTALS = ("tota", "sum", "somme", "gesamt", "ergebnis", "razem", "итого", "合", "\u03c3")
_SHARED_STRING = re.compile(rb't="s"[^>]*><v>(\d+)')


def require_short_lists(path: Path, text: str, most: Mapping[str, int]) -> None:
    """For JSON: the lists under the keys of `most` are skimmed, and their elements not read."""
    if text.count("{") <= min(most.values()):
        return
    lists = msgspec.defstruct("Lists", [(key, tuple[msgspec.Raw, ...], ()) for key in most])
    try:
        found = msgspec.json.decode(text, type=lists)
    except (ValueError, RecursionError):
        return  # the parser says where
    for key, limit in most.items():
        if (count := len(getattr(found, key))) > limit:
            raise InputError(f"{path}: {count:,} {key} are above the limit of {limit:,}")


def require_few_rows(
    path: Path, schema: Schema, header: Sequence[str], text: str, line: int, delimiter: str
) -> None:
    """For delimited text, whose `header` is on this `line`."""
    if schema.limit is None or (lines := text.count("\n")) < schema.limit.most:
        return
    most, noun = schema.limit
    enough = 10**5 + len(text) * 2 * most // lines  # characters, of a file that is far too long
    body = text[:enough].split("\n", line)[-1] + "\n"
    rows = _row_pattern(schema, header, delimiter).findall(body)
    count = len(rows) - rows.count("")
    if count > most and count - sum(map(body.casefold().count, _IN_TOTALS)) > most:
        raise InputError(f"{path}: has more {noun} than the limit of {most:,}")


def _row_pattern(schema: Schema, header: Sequence[str], delimiter: str) -> re.Pattern[str]:
    """Matches any row, and captures a letter of one that is surely a record or a total."""
    gap, found = re.escape(delimiter), schema.match(header)
    cell = rf' *+(?:"[^"]*+")*+[^{gap}\n]*+'
    needed = [column for column in (*schema.required, *schema.measures) if column in found]
    signs = dict.fromkeys(needed[:1], r"\d")
    # Rows that such a column turns off are no records. These cells leave them on.
    yes, no = ("|".join(map(re.escape, entry("answers")[word])) for word in ("yes", "no"))
    on = {"quantity": "0*[1-9]", "enabled": rf"(?i:{yes})\b", "disabled": rf"(?i:{no})\b"}
    signs |= {column: on[column.lower()] for column in found if column.lower() in on}
    is_record = "".join(
        rf'(?=(?:{cell}{gap}){{{found[column][0]}}} *"?{sign})' for column, sign in signs.items()
    )
    row = rf'#.*|[^"\n]*+|{cell}(?:{gap}{cell})*+'
    return re.compile(rf'(?:(?= *"?(\w)){is_record})?(?:{row})\n')


def workbook_head(data: bytes, rows: int) -> bytes | None:
    """The workbook with only so many rows on each sheet; None if that would leave none out."""
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
            return None
        whole = {name: archive.read(name) for name in archive.namelist()}
    except Exception:  # reading it in full says what is damaged
        return None
    parts = {name: _cut(xml, b"</row>", rows, b"</sheetData>") for name, xml in whole.items()}
    if parts == whole:
        return None
    last = max((int(n) for xml in parts.values() for n in _SHARED_STRING.findall(xml)), default=0)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as head:
        for name, xml in parts.items():
            head.writestr(name, _cut(xml, b"</si>", last + 1, b"</sst>"))
    return buffer.getvalue()


def _cut(xml: bytes, element_end: bytes, count: int, list_end: bytes) -> bytes:
    ends = [end.end() for end in islice(re.finditer(element_end, xml), count + 1)]
    return xml[: ends[-2]] + xml[xml.rfind(list_end) :] if len(ends) > count else xml
