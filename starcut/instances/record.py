"""The base class of all problem data."""

from typing import Any

import msgspec
from msgspec.structs import force_setattr

from starcut.instances.errors import InputError, quoted


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """Immutable data that refuses bad values on construction."""


def settle_tuple(record: Any, field: str, kind: type, most: int | None = None) -> None:
    """Make a field a tuple of `kind`, so that a caller's list cannot change under us."""
    values = tuple(getattr(record, field))
    force_setattr(record, field, values)
    if most is not None and len(values) > most:
        raise InputError(f"{len(values):,} {field} are above the limit of {most:,}")
    for index, value in enumerate(values):
        if not isinstance(value, kind):
            raise InputError(f"{field}[{index}] is a {type(value).__name__}, not a {kind.__name__}")


def settle_truth(record: Any, field: str) -> None:
    """Also takes 0, 1 and numpy's booleans, but not a word such as "no", which would be true."""
    if type(value := getattr(record, field)) is not bool:
        if getattr(value, "shape", ()) != () or value not in (0, 1, None):
            raise InputError(f"{field} is {quoted(value)}, but must be True or False")
        force_setattr(record, field, bool(value))


def replace(record: Any, **changes: Any) -> Any:
    """A copy with some fields changed, validated again."""
    return type(record)(**{**msgspec.structs.asdict(record), **changes})
