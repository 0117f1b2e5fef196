"""The words in words.toml, and those that the user adds in the file that $STARCUT_WORDS names."""

import os
import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path

from starcut.formats.text import read_bytes, read_text
from starcut.instances.errors import InputError, quoted

_OURS = Path(__file__).with_name("words.toml")
_OF_A_COLUMN = ("titles", "beside", "preferred", "perhaps", "hints")
_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "\u0131": "i", "æ": "a", "œ": "o"})

Entry = Mapping[str, tuple[str, ...]]


@lru_cache(maxsize=2**14)
def folded(text: str) -> str:
    """Without case and accents, so that Länge, Laenge and LANGE are one word."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_LETTERS)
    return re.sub("(?<=[aou])e+", "", "".join(c for c in letters if not unicodedata.combining(c)))


def key(title: str) -> str:
    """Also without blanks and punctuation."""
    return folded("".join(words_in(title)))


def words_in(title: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", folded(title))


def entry(heading: str) -> Entry:
    """The lists of words under a heading, as they are written."""
    return _entries().get(heading, {})


def meaning(heading: str, text: str) -> str | None:
    """The name of the list that has this word, or that is called so."""
    return _meanings(heading).get(folded(text))


def truth(cell: str) -> bool | None:
    """An empty cell is a no. None if the cell is neither."""
    return {"yes": True, "no": False}.get(meaning("answers", cell.replace(",", ".") or "no") or "")


def direction_in(cell: str) -> str | None:
    """One of the directions in words.toml, or "h", which may be height or horizontal."""
    if folded(cell) == "h":
        return "h"
    words = [w for w in cell.split() if meaning("fillers", w) is None]
    return meaning("directions", cell) or meaning("directions", " ".join(words) or "along")


@cache
def _meanings(heading: str) -> dict[str, str]:
    lists = reversed(list(entry(heading).items()))
    return {folded(word): name for name, words in lists for word in (name, *words)}


@cache
def _entries() -> dict[str, dict[str, tuple[str, ...]]]:
    entries, users = _parsed(_OURS), os.environ.get("STARCUT_WORDS")
    for heading, lists in _parsed(Path(users)).items() if users else ():
        for name, words in lists.items():
            if heading not in entries or name not in (*entries[heading], *_OF_A_COLUMN):
                raise InputError(f"{users}: {_OURS.name} has no {quoted(name)} under [{heading}]")
            entries[heading][name] = entries[heading].get(name, ()) + words
    return entries


def _parsed(path: Path) -> dict[str, dict[str, tuple[str, ...]]]:
    import tomllib

    try:
        return {
            heading: {name: _listed(words) for name, words in lists.items()}
            for heading, lists in tomllib.loads(read_text(path, read_bytes(path))).items()
        }
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None
    except (AttributeError, TypeError):
        raise InputError(f'{path}: give a [heading], and under it titles = "one, two"') from None


def _listed(words: str | list[str]) -> tuple[str, ...]:
    each = re.split("[,\n]", words) if isinstance(words, str) else words
    return tuple(filter(None, map(str.strip, each)))
