"""The challenge's batch, defects and parameter files."""

from collections import Counter
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from msgspec.structs import astuple, replace

from starcut.formats.glass.turning import orientation
from starcut.formats.output import csv_text, write_file
from starcut.formats.tables.columns import with_ticks
from starcut.formats.tables.finding import read_table
from starcut.formats.tables.schema import LEAST_COPIES, Limit, Schema, exactly, plain
from starcut.formats.tables.table import Table
from starcut.formats.tables.words import truth
from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.glass.model import (
    Defect,
    GlassInstance,
    Item,
    Parameters,
    misplacement,
    repetition,
)

_BATCH_COLUMNS = ("ITEM_ID", "LENGTH_ITEM", "WIDTH_ITEM", "STACK", "SEQUENCE")
_DEFECT_COLUMNS = ("DEFECT_ID", "PLATE_ID", "X", "Y", "WIDTH", "HEIGHT")
BATCH = Schema(
    "batch",
    exactly(*_BATCH_COLUMNS)
    | {"QUANTITY": "quantity", "NAME": "label"}
    | {column: column for column in ("grain", "rotate", "enabled")},
    _BATCH_COLUMNS,
    measures=_BATCH_COLUMNS[1:3],
    unsupported={"enabled": truth},
    never=LEAST_COPIES,
    limit=Limit(limits.ITEMS, "items"),
)
DEFECTS = Schema(
    "table of defects",
    exactly(*_DEFECT_COLUMNS),
    _DEFECT_COLUMNS[1:],
    measures=_DEFECT_COLUMNS[2:],
)
PARAMETERS = Schema("table of parameters", exactly("NAME", "VALUE"), ("NAME", "VALUE"))
_PARAMETER_NAMES = {
    "nPlates": "plates",
    "widthPlates": "width",
    "heightPlates": "height",
    "min1Cut": "min_first_cut",
    "max1Cut": "max_first_cut",
    "min2Cut": "min_second_cut",
    "minWaste": "min_waste",
}
_SUFFIXES = (".csv", ".xlsx", ".tsv", ".txt")


def batch_of_prefix(prefix: Path) -> Path | None:
    return _beside(prefix, f"{prefix.name}_batch")


def files_beside(batch: Path) -> tuple[Path | None, Path | None]:
    """The defects and the parameters that go with a batch, where they exist."""
    return _beside(batch, f"{_prefix(batch)}_defects"), _beside(batch, "global_param")


def parse_instance(batch: Table, defects: Path | None, parameters: Path | None) -> GlassInstance:
    path = batch.path
    items = _items(batch)
    found = files_beside(path)
    defects, parameters = defects or found[0], parameters or found[1]
    if parameters is None:
        warn(f"{path}: no global_param.csv beside it, so the challenge's plates are assumed")
    plates = Parameters() if parameters is None else _parameters(read_table(parameters, PARAMETERS))
    if defects is None:
        warn(
            f"{path}: no {_prefix(path)}_defects.csv beside it, so plates are taken to be flawless"
        )
    flaws = () if defects is None else _defects(read_table(defects, DEFECTS), plates)
    with located(path):
        return GlassInstance(items, flaws, plates)


def _prefix(batch: Path) -> str:
    return batch.stem[: -len("_batch")] if batch.stem.lower().endswith("_batch") else batch.stem


def _beside(path: Path, stem: str) -> Path | None:
    try:
        names = {other.name.lower(): other for other in sorted(path.parent.iterdir())}
    except OSError:
        return None
    for suffix in (path.suffix, *_SUFFIXES):
        exact = path.parent / f"{stem}{suffix}"
        if suffix.lower() in _SUFFIXES and exact.name.lower() in names:
            return exact if exact.exists() else names[exact.name.lower()]
    return None


def _items(table: Table) -> tuple[Item, ...]:
    items: list[Item] = []
    quantities: list[int] = []
    seen: dict[object, Item] = {}
    for row in with_ticks(table, "rotate"):
        with row.located():
            name, length, width, stack, sequence = map(row.whole, _BATCH_COLUMNS)
            is_oriented, is_across = orientation(row, {"length": length, "width": width})
            sides = (width, length) if is_across else (length, width)
            items.append(Item(name, *sides, stack, sequence, is_oriented, row.text("NAME") or None))
            if fault := repetition(items[-1], seen):
                raise InputError(fault)
            quantities.append(row.whole("QUANTITY", 1))
            if not 0 <= quantities[-1] <= limits.ITEMS:
                raise InputError(f"QUANTITY is {quantities[-1]}, not from 0 to {limits.ITEMS:,}")
    if not items:
        raise InputError(
            f"{table.path}, line {table.line}: the batch has no items; is it cut short?"
        )
    if table.measure not in (None, "mm"):
        warn(f"{table.path}: sizes are in {table.measure}, so plates and defects must be too")
    if set(quantities) != {1}:
        with table.located():
            items = _copies(table.path, items, quantities)
    return tuple(sorted(items, key=lambda item: item.id))


def _copies(path: Path, items: list[Item], quantities: list[int]) -> list[Item]:
    """Each item's copies follow it in its stack, and take the next free ids."""
    if sum(quantities) > limits.ITEMS:
        raise InputError(f"{sum(quantities):,} items are above the limit of {limits.ITEMS:,}")
    first = max(item.id for item in items) + 1
    ids, lengths, copies = count(first), Counter[int](), []
    rows = sorted(
        zip(items, quantities, strict=True), key=lambda row: (row[0].stack, row[0].sequence)
    )
    for item, quantity in rows:
        for copy in range(quantity):
            lengths[item.stack] += 1
            name = next(ids) if copy else item.id
            copies.append(replace(item, id=name, sequence=lengths[item.stack]))
    warn(f"{path}: the quantities make {len(copies)} items; further copies have ids from {first}")
    return copies


def _defects(table: Table, plates: Parameters) -> tuple[Defect, ...]:
    defects, ids = [], set()
    for row in table:
        with row.located():
            x, y, width, height = map(row.number, _DEFECT_COLUMNS[2:])
            if min(width, height) <= 0:
                raise InputError("WIDTH and HEIGHT must be above 0")
            # Cuts lie on whole numbers, so rounding a defect outwards changes nothing for them.
            left, bottom, right, top = x // 1, y // 1, -((-x - width) // 1), -((-y - height) // 1)
            defects.append(Defect(row.whole("PLATE_ID"), left, bottom, right - left, top - bottom))
            if fault := misplacement(defects[-1], plates):
                raise InputError(fault)
            name = row.text("DEFECT_ID")
            if name and (defects[-1].plate, name) in ids:
                raise InputError(f"defect {name} is there twice")
            ids.add((defects[-1].plate, name))
    return tuple(sorted(defects, key=astuple))


def _parameters(table: Table) -> Parameters:
    fields = {plain(name): field for name, field in _PARAMETER_NAMES.items()}
    values, lines = {}, {}
    for row in table:
        with row.located():
            name = row.text("NAME")
            if (field := fields.get(plain(name))) is None:
                raise InputError(f"{quoted(name)} is not one of {', '.join(_PARAMETER_NAMES)}")
            if field in values:
                raise InputError(f"{name} is there twice")
            values[field], lines[field] = row.whole("VALUE"), row.line
    if missing := [name for name, field in _PARAMETER_NAMES.items() if field not in values]:
        last = max(lines.values(), default=table.line)
        raise InputError(f"{table.path}, line {last}: the file ends without {', '.join(missing)}")
    try:
        return Parameters(**values)
    except InputError as error:
        field, _, cause = str(error).partition(" ")
        name = next(name for name, known in _PARAMETER_NAMES.items() if known == field)
        raise InputError(f"{table.path}, line {lines[field]}: {name} {cause}") from None


def write_instance(path: Path, instance: GlassInstance) -> None:
    """The three files of a batch, named by its prefix or its batch file."""
    if instance.saw is not None:
        raise InputError(f"{path}: the challenge's files cannot hold a kerf or trim; write .json")
    prefix = _prefix(path) if path.suffix.lower() == ".csv" else path.name
    shared = _beside(path.with_name("x.csv"), "global_param")
    if shared is None:
        rows = zip(_PARAMETER_NAMES, astuple(instance.parameters), strict=True)
        write_file(path.with_name("global_param.csv"), csv_text([("NAME", "VALUE"), *rows], ";"))
    elif _parameters(read_table(shared, PARAMETERS)) != instance.parameters:
        raise InputError(
            f"{shared}: holds other parameters, which other batches may need; choose another folder"
        )
    defects = ((number, *astuple(defect)) for number, defect in enumerate(instance.defects))
    write_file(path.with_name(f"{prefix}_defects.csv"), csv_text([_DEFECT_COLUMNS, *defects], ";"))
    batch = path if path.suffix.lower() == ".csv" else path.with_name(f"{prefix}_batch.csv")
    write_file(batch, csv_text(_batch_rows(instance.items), ";"))


def _batch_rows(items: Sequence[Item]) -> list[Sequence[object]]:
    """With the challenge's columns alone, where those are enough."""
    count = len(_BATCH_COLUMNS) + max((2 if i.name else i.oriented for i in items), default=0)
    rows = ((*astuple(item)[:5], int(item.oriented), item.name) for item in items)
    return [row[:count] for row in [(*_BATCH_COLUMNS, "ORIENTED", "NAME"), *rows]]
