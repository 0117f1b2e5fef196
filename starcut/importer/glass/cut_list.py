"""From a cut list and a workshop's rules to a batch with a saw."""

import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from starcut.formats.tables.table import Table
from starcut.formats.tables.units import unit_word
from starcut.importer.assigning import Choices, flag
from starcut.importer.glass.bins import bins_beside, read_bins
from starcut.importer.glass.layouts import SIDES
from starcut.importer.glass.lengths import parse_length
from starcut.importer.glass.parts import CUT_LIST, Part, parts_in, table_of_parts
from starcut.importer.understood import FIRST_ROWS, conclude
from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.glass.model import GlassInstance, Item, Parameters, Saw
from starcut.instances.glass.wording import misfits
from starcut.instances.numbers import Rational, common_denominator, show

Length = Rational | float | str
FirstCut = Literal["cross", "rip", "any"]
_LONGEST = {"in": 800, "cm": 2000, "ft": 70, "m": 20}  # a longer sheet is surely in millimetres
_AREAS = {"mm": ("m²", 10**6), "cm": ("m²", 10**4), "m": ("m²", 1), "in": ("ft²", 144)}


@dataclass(frozen=True)
class Workshop:
    """The arguments of `read_cut_list`."""

    sheet: str | Sequence[Length] | None = None
    kerf: Length = 0
    trim: Length | None = None
    first_cut: FirstCut = "any"
    sheets: int | None = None
    min_strip: Length = 0
    min_waste: Length = 0
    bins: Path | None = None


def read_cut_list(
    path: str | os.PathLike[str],
    sheet: str | Sequence[Length] | None = None,
    *,
    kerf: Length = 0,
    trim: Length | None = None,
    first_cut: FirstCut = "any",
    material: str | None = None,
    sheets: int | None = None,
    min_strip: Length = 0,
    min_waste: Length = 0,
    bins: str | os.PathLike[str] | None = None,
    columns: Mapping[str, str] | None = None,
    strict: bool = False,
    on_read: Callable[[dict[str, Any]], None] | None = None,
) -> GlassInstance:
    """The batch for a workshop's cut list, to be cut from a `sheet` such as "2440x1220".

    The other arguments are the flags of `starcut cutlist`. Lengths are in the list's unit, as
    numbers or as text such as "1/8". A list of several materials needs one `material` chosen.
    `on_read` gets what was understood, as `cutlist --json` gives it.
    """
    table = None if bins is None else Path(bins)
    workshop = Workshop(sheet, kerf, trim, first_cut, sheets, min_strip, min_waste, table)
    jobs = jobs_of(Path(path), workshop, material, Choices(columns or {}, strict, on_read))
    if len(jobs) > 1:
        raise InputError(f"{path}: choose a material: {', '.join(map(quoted, jobs))}")
    return next(iter(jobs.values()))


def jobs_of(
    path: Path, workshop: Workshop, material: str | None, choices: Choices
) -> dict[str, GlassInstance]:
    """By material, under its first spelling."""
    parts, unit = parts_in(table := table_of_parts(path, choices))
    lengths, count, unit = _lengths(path, workshop, unit)
    groups = _by_material(path, parts := _with_axes_settled(table, parts, lengths), material)
    shown = ("name", "length", "width", "quantity", "oriented", "material")
    first = [{field: getattr(part, field) for field in shown} for part in parts[:FIRST_ROWS]]
    moot = ["grain", "rotate"] * ("grain" in table or "rotate" in table)
    moot += ["thickness"] * (sum(side in table for side in SIDES) > 2)
    conclude(table, choices, first, [_totals(own, unit) for own in groups], *moot)
    with located(path):
        return {
            own[0].material: _job(own, lengths, count, unit, workshop.first_cut) for own in groups
        }


def _by_material(path: Path, parts: list[Part], material: str | None) -> list[list[Part]]:
    groups: dict[str, list[Part]] = {}
    stocks: dict[str, str] = {}  # "MDF 18mm" is one material, whether in one column or in two
    for part in parts:
        groups.setdefault(stocks.setdefault(part.material.casefold(), part.stock), []).append(part)
    if material is None:
        return list(groups.values())
    wanted = " ".join(material.split()).casefold()
    wanted = next((p.stock for p in parts if p.material.casefold() == wanted), wanted)
    thicknesses = {key: own for key, own in groups.items() if key.startswith(f"{wanted} ")}
    chosen = {wanted: groups[wanted]} if wanted in groups else thicknesses
    others = ", ".join(quoted(own[0].material) for key, own in groups.items() if key not in chosen)
    if not chosen:
        raise InputError(f"{path}: there is no material {quoted(material)}, only {others}")
    if others:
        warn(f"{path}: left out the parts of {others}")
    return list(chosen.values())


def _totals(parts: list[Part], unit: str | None) -> dict[str, object]:
    area = sum(part.length * part.width * part.quantity for part in parts)
    name, size = _AREAS.get(unit or "", ("", 1))
    count = sum(part.quantity for part in parts)
    totals = {"material": parts[0].material or None, "parts": count}
    return totals | {"area": round(float(area / size), 2), "area_unit": name or None}


def _with_axes_settled(
    table: Table, parts: list[Part], lengths: Mapping[str, Rational]
) -> list[Part]:
    """Programs differ on which size a vertical grain follows. Parts that fit only one way tell."""
    if not (held := [part for part in parts if part.is_by_axis]):
        return parts
    room = [lengths[side] - 2 * lengths["trim"] for side in ("sheet length", "sheet width")]
    fit, fit_turned = (
        all(part.length <= length and part.width <= width for part in held)
        for length, width in (room, room[::-1])
    )
    if is_turned := fit_turned and not fit:
        parts = [p._replace(length=p.width, width=p.length) if p.is_by_axis else p for p in parts]
    part = next(part for part in parts if part.is_by_axis)
    first, second = [table.title(side) for side in SIDES if side in table][:2]
    swapped = " ".join(flag(CUT_LIST, c, t) for c, t in (("length", second), ("width", first)))
    warn(
        f"{table.path}: took the grain of {part.name} to run along its {show(part.length)}"
        + (", as only then do the parts fit" if is_turned else f"; {swapped} turns that round")
    )
    return parts


def _lengths(
    path: Path, workshop: Workshop, unit: str | None
) -> tuple[dict[str, Rational], int | None, str | None]:
    """The sheet's and the saw's lengths, the number of sheets, and the unit of them all."""
    sheet, trim, count = workshop.sheet, workshop.trim, workshop.sheets
    if sheet is not None and workshop.bins is not None:
        raise InputError("give either a sheet or a table of bins")
    if sheet is None:
        if (table := workshop.bins or bins_beside(path)) is None:
            raise InputError("give the sheet's size, as in --sheet 2440x1220")
        bins = read_bins(table)
        sheet, trim, count = bins[:2], bins.trim if trim is None else trim, count or bins.copies
        warn(f"{table}: took sheets of {show(bins.length)} x {show(bins.width)} from it")
    sides = re.split(r"[xX*\u00d7]", sheet) if isinstance(sheet, str) else list(sheet)
    if len(sides) != 2:
        raise InputError(f"sheet: {quoted(sheet)} is not a size such as 2440x1220")
    if isinstance(sheet, str) and re.fullmatch(r"[\d. ]+\D[\d. ]+(ft|feet|')", sheet.strip()):
        sides[0] = f"{sides[0]}ft"
    given = {
        "sheet length": sides[0],
        "sheet width": sides[1],
        "kerf": workshop.kerf,
        "trim": trim or 0,
    }
    given |= {"min strip": workshop.min_strip, "min waste": workshop.min_waste}
    lengths, is_sure = {}, unit is not None
    for name, value in given.items():
        with located(name):
            lengths[name], own = parse_length(value)
            if lengths[name] < 0 or (lengths[name] == 0 and name.startswith("sheet")):
                raise InputError(f"{quoted(value)} is too small")
            if own is not None and own != (unit := unit or own):
                own, unit = unit_word(own), unit_word(unit or own)
                raise InputError(f"it is in {own}, but other lengths are in {unit}; use one unit")
            is_sure |= own == "mm" and name.startswith("sheet")
    if max(lengths["sheet length"], lengths["sheet width"]) > _LONGEST.get(unit or "", math.inf):
        size = f"{show(lengths['sheet length'])} x {show(lengths['sheet width'])} {unit}"
        raise InputError(
            f"sheet: other lengths are in {unit_word(unit or '')}, "
            f"but no sheet measures {size}; use one unit"
        )
    if unit is not None and not is_sure:
        warn(f"took all lengths that have no unit to be in {unit_word(unit)}")
    return lengths, count, unit


def _job(
    parts: list[Part],
    lengths: Mapping[str, Rational],
    count: int | None,
    unit: str | None,
    first_cut: FirstCut,
) -> GlassInstance:
    every = [*lengths.values(), *(side for part in parts for side in (part.length, part.width))]
    scale = common_denominator(every)
    if (max(every) + lengths["kerf"]) * scale > limits.LENGTH:
        finest = max(every, key=lambda length: length.denominator)
        lines = [part.line for part in parts if finest in (part.length, part.width)]
        place = f" (line {lines[0]})" if lines and finest.denominator > 1 else ""
        raise InputError(
            f"lengths as fine as {float(finest):.12g}{place} and as large as "
            f"{show(max(every))} need over {limits.LENGTH:,} steps; round them"
        )
    length, width, kerf, trim, strip, waste = (int(each * scale) for each in lengths.values())
    items: list[Item] = []
    stacks: dict[object, int] = {}
    for part in sorted(parts, key=lambda part: part.order):
        for _ in range(part.quantity):
            stack = stacks.setdefault(part.stack or len(items), len(stacks))
            sides = int(part.length * scale), int(part.width * scale)
            items.append(Item(len(items), *sides, stack, len(items) + 1, part.oriented, part.name))
    if min(length, width) - 2 * trim < max(1, strip, waste):
        raise InputError("the trim and the least sizes leave nothing of the sheet")
    plates = Parameters(
        len(items) if count is None else count,
        length,
        width,
        strip,
        max(length, width),
        strip,
        waste,
    )
    saw = Saw(kerf, trim, first_cut, scale, unit, parts[0].material or None)
    instance = GlassInstance(tuple(items), (), plates, saw)
    if too_large := list(misfits(instance, saw)):
        raise InputError("\n  ".join(["these parts do not fit:", *too_large]))
    return instance
