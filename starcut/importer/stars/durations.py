"""How long each target takes. Where the unit cannot be told, we ask."""

import re

from starcut.formats.tables.table import Row, Table
from starcut.formats.tables.units import MINUTES, split_amount, split_unit, unit_named
from starcut.formats.tables.words import key
from starcut.importer.assigning import advice, flag, is_chosen, rivals
from starcut.importer.doubts import rivalry
from starcut.importer.stars.target_columns import TARGETS
from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.numbers import Rational, ratio, rational

_NONE = "the list gives no duration; give one with --duration MINUTES"
_OF_ONE = re.compile(r"(?i)^(?!.*total).*(?:exp|sub|frame|int|itime|dit|belicht|pose|espos)")
_SERIES = re.compile(r"(\d+) ?[xX*\u00d7] ?(\d.*)|(\d.*[^\W\d]) ?[xX*\u00d7] ?(\d+)")


def with_durations(table: Table, unit: str | None, has_default: bool) -> Table:
    """With a duration that has a known unit, and a count of exposures; or with neither."""
    table = _with_series(_with_one_duration(table))
    if "duration" not in table:
        if not has_default and "width" not in table:
            raise InputError(_NONE + advice(table, "duration") * bool(table.unclaimed))
        return table.without("exposures")
    cells = [_in_full(table, cell) for cell in table.cells_of("duration")]
    if minutes_in_unit(table, unit) or all(
        not cell or split_amount(cell)[1] or cell.count(":") == 2 for cell in cells
    ):
        return table
    title = table.title("duration")
    if not has_default:
        raise InputError(
            f"the column {title} could be seconds or minutes; say which with --duration-unit"
        )
    warn(f"{table.path}: ignored the column {title} for --duration; --duration-unit would use it")
    return table.without("duration", "exposures")


def _with_one_duration(table: Table) -> Table:
    """A list may give the time of one exposure, the whole time, or both."""
    if "duration" not in table and "total duration" in table:
        total = table.positions["total duration"]
        return table.taking("duration", total).without("exposures", "total duration")
    others = [*rivals(table, "duration"), *table.places.get("total duration", ())]
    table = table.without("total duration")
    if "duration" not in table or is_chosen(table, "duration"):
        return table
    if "exposures" not in table:
        return table.doubting(rivalry(table, "duration", others[0])) if others else table
    singles = (p for p in (table.positions["duration"], *others) if _OF_ONE.search(table.label(p)))
    if (single := next(singles, None)) is not None:
        return table.taking("duration", single)
    if is_chosen(table, "exposures") or key(table.title("exposures")) in ("nexp", "exposures"):
        return table
    title = table.title("duration")
    return table.doubting(
        f"multiplied {title} by {table.title('exposures')}; if it is the whole time, "
        f"give --column exposures=, or else {flag(TARGETS, 'duration', title)}"
    )


def minutes_in_unit(table: Table, unit: str | None) -> Rational | None:
    """Of the durations that do not state their own."""
    stated = table.unit("duration") or split_unit(title := table.title("duration"))[1] or title
    return MINUTES.get(unit_named(unit or stated) or "")


def _with_series(table: Table) -> Table:
    """A cell may hold "12 x 300 s", or as at Palomar "SET 900"."""
    table = table.converted("duration", lambda cell: cell[4:] if cell[:4] == "SET " else cell)
    series = [_SERIES.fullmatch(cell) for cell in table.cells_of("duration")]
    if not any(series):
        return table
    if "exposures" in table:
        raise InputError(
            f"{table.title('duration')} and {table.title('exposures')} both count exposures; "
            "--column exposures= sets the second aside"
        )
    counts = (match[1] or match[4] if match else "1" for match in series)
    each = (
        m[2] or m[3] if m else c for m, c in zip(series, table.cells_of("duration"), strict=True)
    )
    table = table.with_cells(table.positions["duration"], each)
    return table.extended("exposures", counts, "exposures")


def _in_full(table: Table, duration: str) -> str:
    """As h:mm:ss, where the title says what the two fields of 1:30 are."""
    if fields := re.fullmatch(r"(\d\d?) ?h ?(\d\d?) ?m(?:in)?", duration):
        return f"{fields[1]}:{fields[2]:0>2}:00"
    if fields := re.fullmatch(r"(\d{1,4}):(\d\d)", duration):
        if table.unit("duration") in ("h:mm", "hh:mm", "h", "hours"):
            return f"{duration}:00"
        if table.unit("duration") in ("m:ss", "mm:ss"):
            return f"{int(fields[1]) // 60}:{int(fields[1]) % 60:02}:{fields[2]}"
    return duration


def minutes_of(row: Row, unit: Rational | None, default: Rational | None) -> Rational:
    if not (cell := _in_full(row.table, row.cell("duration"))):
        if default is None:
            raise InputError(_NONE)
        return default
    with located("duration"):
        text, own = split_amount(cell)
        if clock := re.fullmatch(r"(\d{1,5}):([0-5]\d):([0-5]\d(?:\.\d{0,9})?)", cell):
            each = 60 * int(clock[1]) + int(clock[2]) + ratio(rational(clock[3]), 60)
        elif own is not None and own not in MINUTES:
            raise InputError(f"{quoted(cell)} is not a length of time")
        else:
            each = row.parsed(text, whole=False) * (MINUTES[own] if own else unit or 0)
    exposures = row.whole("exposures", 1)
    if min(each, exposures) <= 0 or each * exposures > limits.NIGHT_SPAN // 2:
        raise InputError(
            f"the duration must be above 0, and at most {limits.NIGHT_SPAN // 2:,} minutes"
        )
    return each * exposures
