"""The instances and solutions of users' own problems, which are any JSON data."""

import json
import math
import numbers
from collections.abc import Mapping, Set
from pathlib import Path
from typing import Any

from starcut.formats.document import parse_json
from starcut.formats.text import read_bytes, read_text
from starcut.instances.errors import InputError, quoted


def as_data(value: Any) -> Any:
    """A copy that is just as it would come back from a file: tuples and sets are lists."""
    if value is None or type(value) in (bool, str):
        return value
    if hasattr(value, "tolist"):  # numpy's
        return as_data(value.tolist())
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, Mapping):
        for key in (key for key in value if not isinstance(key, str)):
            raise InputError(f"the key {quoted(key)} is not text, as JSON needs; use a list")
        return {key: as_data(each) for key, each in value.items()}
    if isinstance(value, Set):
        return sorted(map(as_data, value), key=lambda each: (type(each).__name__, each))
    if isinstance(value, list | tuple | range):
        return [as_data(each) for each in value]
    raise InputError(f"{quoted(value)}, a {type(value).__name__}, is not JSON data")


def read_data(path: Path) -> Any:
    text = read_text(path, read_bytes(path))
    parse_json(path, text)  # which says where a fault is
    return json.loads(text)


def data_text(data: Any) -> str:
    """With one key of an object a line."""
    if not isinstance(data, dict) or not data:
        return json.dumps(data) + "\n"
    return "{" + ",\n ".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in data.items()) + "}\n"
