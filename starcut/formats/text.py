"""The one way from a file's bytes to its text."""

import codecs
import re
from pathlib import Path

from starcut.instances import limits
from starcut.instances.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CHUNK = 2**20
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949"]
_LAST_RESORTS = ["cp1255", "cp1256", "cp1257", "cp874", "cp950", "cp850"]  # the last reads any byte
_HANJA = re.compile("[\u4e00-\u9fff\uf900-\ufaff]")
_RUSSIAN = re.compile(
    "[\u0401\u0410-\u042f]?[\u0430-\u044f\u0451]*"
)  # a word, perhaps with a capital


def read_bytes(path: Path) -> bytes:
    """In chunks, because a pipe does not tell its size."""
    chunks = []
    try:
        with path.open("rb") as file:
            size = path.stat().st_size
            while size <= limits.FILE_BYTES and (chunk := file.read(_CHUNK)):
                chunks.append(chunk)
                size = max(size, len(chunks) * _CHUNK)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if size > limits.FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {limits.FILE_BYTES >> 20} MiB")
    return b"".join(chunks)


def read_text(path: Path, data: bytes) -> str:
    """The text of a file in any usual encoding, with "\\n" for every line end."""
    encoding = _encoding(path, data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: not valid {encoding}; is it damaged or cut short?"
        ) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{path}: not a text file")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    return text


def _encoding(path: Path, data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) // 3:
        return "utf-16-le"
    if head[::2].count(0) > len(head) // 3:
        return "utf-16-be"
    if data.isascii():
        return "utf-8"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages hardly ever spell valid UTF-8, so text that mostly does is damaged UTF-8.
        text = data.decode("utf-8", "replace")
        accents = len(text) - len(text.encode("ascii", "ignore"))
        if 3 * text.count("\ufffd") > accents:
            return _code_page(path, data)
    return "utf-8"


def _code_page(path: Path, data: bytes) -> str:
    if b"\x00" in data:
        raise InputError(f"{path}: not a text file")
    import charset_normalizer

    # Only the lines with accents say anything about the code page.
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    matches = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES)
    plausible = [name for match in matches for name in match.could_be_from_charset]
    # In a few names, the detector takes nearly any pairs of bytes for Korean.
    if plausible[:1] == ["cp949"] and _HANJA.search(sample.decode("cp949", "replace")):
        plausible.insert(0, "gbk")
    words = re.findall(r"[^\x00-\x7f]+", sample.decode("cp1251", "replace"))
    if plausible[:1] in (["cp932"], ["gbk"], ["cp949"]) and all(map(_RUSSIAN.fullmatch, words)):
        plausible.insert(0, "cp1251")
    # Western text has accents one or two at a time; other scripts have whole words of them.
    has_words = any(min(sample[i : i + 3]) > 127 for i in range(min(len(sample), 10**5) - 2))
    pages = [*(plausible if has_words else []), *_CODE_PAGES, *_LAST_RESORTS]
    encoding = next(page for page in pages if "\ufffd" not in data.decode(page, "replace"))
    warn(f"{path}: not UTF-8, so read as {encoding}; save it as UTF-8 if names look wrong")
    return encoding
