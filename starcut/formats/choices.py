"""How a list is to be read, saved for the next list of its kind."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Literal

import msgspec

from starcut.formats.text import read_bytes, read_text
from starcut.instances.errors import InputError, quoted

Flags = dict[str, bool | float | str]


class _Saved(msgspec.Struct, forbid_unknown_fields=True):
    choices: str  # the command
    version: Literal[3]
    columns: dict[str, str] = {}
    flags: Flags = {}


def choices_text(command: str, columns: Mapping[str, str], flags: Flags) -> str:
    saved = msgspec.to_builtins(_Saved(command, 3, dict(columns), flags))
    return json.dumps(saved, indent=2, ensure_ascii=False) + "\n"


def read_choices(path: Path, command: str, flags: Collection[str]) -> tuple[dict[str, str], Flags]:
    try:
        saved = msgspec.json.decode(read_text(path, read_bytes(path)), type=_Saved)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path}: not a file of choices: {error}") from None
    if saved.choices != command:
        raise InputError(
            f"{path}: these choices are for {quoted(saved.choices)}, not for {command}"
        )
    for flag in set(saved.flags) - set(flags):
        raise InputError(f"{path}: {quoted(flag)} is not one of {', '.join(flags)}")
    return saved.columns, saved.flags
