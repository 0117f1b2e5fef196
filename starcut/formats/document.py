"""Our JSON files: a record with `problem` and `version` in front."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from starcut.instances import limits
from starcut.instances.errors import InputError, quoted
from starcut.instances.numbers import rational, show
from starcut.instances.record import Record

VERSION = 3

_R = TypeVar("_R", bound=Record)
_Step = str | int
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]{},:]|[^\s\[\]{},:"]+')
_PLAIN_WORDS = {
    "decimal.Decimal": "a decimal",
    "`int | null`": "a whole number",
    "`int`": "a whole number",
    "`str`": "text",
    "`array`": "a list",
    "`object`": "an object",
    "Object contains unknown field": "unknown key",
    "Object missing required field": "missing key",
}


@dataclass(frozen=True)
class Document:
    path: Path
    text: str
    problem: str
    fields: dict[str, Any]

    def as_record(self, kind: type[_R]) -> _R:
        try:
            return msgspec.convert(self.fields, kind, dec_hook=lambda _, value: rational(value))
        except msgspec.ValidationError as error:
            raise self._placed(str(error)) from None

    def _placed(self, message: str) -> InputError:
        cause, _, field = message.partition(" - at `$")
        field = field.strip(".`")
        if inner := re.match(r"(\w+\[\d+\][\w.\[\]]*): (.*)", cause):
            field, cause = f"{field}.{inner[1]}".strip("."), inner[2]
        steps: list[_Step] = [int(s) if s.isdigit() else s for s in re.findall(r"\w+", field)]
        if key := re.match(r"Object contains unknown field `(.*)`|(\w+)(?: is |: )", cause):
            steps.append(key[1] or key[2])
        for jargon, plain in _PLAIN_WORDS.items():
            cause = cause.replace(jargon, plain)
        place = f"{self.path}, line {_line_of(self.text, steps)}"
        return InputError(f"{place}: {field}: {cause}" if field else f"{place}: {cause}")


def is_json(text: str) -> bool:
    return text.lstrip()[:1] in ("{", "[")


def parse_document(path: Path, text: str) -> Document:
    fields = parse_json(path, text)
    if not isinstance(fields, dict) or not isinstance(fields.get("problem"), str):
        raise InputError(
            f'{path}, line 1: expected an object with "problem" and "version"'
            "; for a problem of your own, give --problem"
        )
    problem, version = fields.pop("problem"), fields.pop("version", None)
    if type(version) is not int or not 1 <= version <= VERSION:
        place = f"{path}, line {_line_of(text, ['version'])}"
        if type(version) is int and version > VERSION:
            raise InputError(
                f"{place}: format version {version} is newer than this starcut reads "
                f"({VERSION}); upgrade starcut"
            )
        raise InputError(f'{place}: "version" must be from 1 to {VERSION}')
    return Document(path, text, problem, fields)


def document_text(problem: str, record: Record, version: int) -> str:
    """A record as JSON, with one element of each top-level list a line."""
    encode = msgspec.json.Encoder(enc_hook=_encode_fraction).encode
    parts = [f'"problem": "{problem}", "version": {version}']
    for field in msgspec.structs.fields(record):
        value = getattr(record, field.name)
        if isinstance(value, tuple) and value:
            lines = ",\n  ".join(encode(element).decode() for element in value)
            parts.append(f'"{field.name}": [\n  {lines}\n ]')
        elif value is not None:
            parts.append(f'"{field.name}": {encode(value).decode()}')
    return "{" + ",\n ".join(parts) + "}\n"


def _encode_fraction(value: Fraction) -> msgspec.Raw | str:
    """Short decimals are written as numbers, which we read back exactly."""
    text = show(value)
    return text if "/" in text or len(text) > 15 else msgspec.Raw(text)


class _RepeatedKeyError(Exception):
    pass


def parse_json(path: Path, text: str) -> Any:
    try:
        return json.loads(
            text, parse_float=_decimal, parse_constant=Decimal, object_pairs_hook=_unique
        )
    except json.JSONDecodeError as error:
        ends = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file ends too soon; is it cut short?" if ends else error.msg
        raise InputError(f"{path}, line {error.lineno}: not valid JSON: {cause}") from None
    except (RecursionError, _RepeatedKeyError, ValueError, ArithmeticError):
        raise _structural_fault(path, text) from None


@lru_cache(maxsize=4096)
def _decimal(text: str) -> int | Decimal:
    value = Decimal(text)
    is_whole = abs(value.adjusted()) < limits.DIGITS and value == value.to_integral_value()
    return int(value) if is_whole else value


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise _RepeatedKeyError
    return fields


def _structural_fault(path: Path, text: str) -> InputError:
    """Find what the JSON parser gave up on without telling where."""
    seen: set[tuple[_Step, ...]] = set()
    for steps, token in _values(text):
        if len(steps) > limits.JSON_DEPTH:
            cause = f"nested deeper than the limit of {limits.JSON_DEPTH}"
        elif steps in seen:
            cause = f"the key {quoted(steps[-1])} is repeated"
        elif token[0][0] != '"' and (
            len(token[0]) > 4 * limits.DIGITS or re.search(r"\d[eE][+-]?\d{4}", token[0])
        ):
            cause = f"{quoted(token[0])} has more digits than the limit of {limits.DIGITS}"
        else:
            seen.add(steps)
            continue
        return InputError(f"{path}, line {_line_at(text, token.start())}: {cause}")
    return InputError(f"{path}: not valid JSON: a key is repeated")


def _values(text: str) -> Iterator[tuple[tuple[_Step, ...], re.Match[str]]]:
    """The path and first token of each value. Only errors need this, so it may be slow."""
    steps: list[_Step] = []
    expects_key = False
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word in ("]", "}"):
            del steps[-1:]
            expects_key = False
        elif word == "," and steps:
            if isinstance(steps[-1], int):
                steps[-1] += 1
            else:
                expects_key = True
        elif expects_key:
            steps[-1], expects_key = word.strip('"'), False
        elif word != ":":
            yield tuple(steps), token
            if word in ("[", "{"):
                expects_key = word == "{"
                steps.append("" if expects_key else 0)


def _line_of(text: str, wanted: list[_Step]) -> int:
    """The line of the value at `wanted`, or of the nearest value that contains it."""
    position, matched = 0, 0
    for steps, token in _values(text):
        if list(steps) == wanted[: len(steps)]:
            position, matched = token.start(), len(steps)
        elif len(steps) <= matched:
            break
    return _line_at(text, position)


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
