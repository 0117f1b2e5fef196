"""FILE.py:NAME, something that the user has written in Python."""

import functools
import hashlib
import re
import sys
import traceback
import types
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from starcut.formats.text import read_bytes
from starcut.instances.errors import InputError, quoted

_IMPORT = re.compile(rb"(?m)^[ \t]*(?:from +(\w+)|import +([\w., ]+))")


@dataclass(frozen=True)
class Source:
    """The file's text travels with it to other machines; modules beside it do not."""

    name: str
    path: Path
    source: bytes

    @classmethod
    def parse(cls, text: str, flag: str = "--solver") -> Self:
        file, _, name = text.rpartition(":")
        if not file or not name.isidentifier():
            raise InputError(f"{flag}: {quoted(text)} is not of the form FILE.py:NAME")
        return cls(text, Path(file).resolve(), read_bytes(Path(file)))

    @functools.cached_property
    def helpers(self) -> list[bytes]:
        """The text of the modules and packages beside it that it imports, at any remove."""
        texts, seen, folder = [self.source], {self.path}, self.path.parent
        for text in texts:
            for name in re.findall(rb"\w+", b" ".join(map(b" ".join, _IMPORT.findall(text)))):
                stem = name.decode()
                for file in (folder / f"{stem}.py", *sorted(folder.glob(f"{stem}/**/*.py"))):
                    if file not in seen and stem != "starcut" and file.is_file():
                        seen.add(file)
                        texts.append(read_bytes(file))
        return texts[1:]

    def load(self, noun: str = "function", kind: Any = None) -> Any:
        name = self.name.rpartition(":")[-1]
        value = getattr(_module(self.path, self.source), name, None)
        if not (callable(value) if kind is None else isinstance(value, kind)):
            raise InputError(f"{self.path}: has no {noun} {name}")
        return value

    def __call__(self, *arguments: Any) -> Any:
        return self.load()(*arguments)


@functools.cache
def _module(path: Path, source: bytes) -> types.ModuleType:
    module = types.ModuleType(f"_users_{hashlib.sha256(source).hexdigest()[:8]}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    sys.path.insert(0, str(path.parent))
    try:
        exec(compile(source, path, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{place}: cannot be loaded: {cause}") from None
    return module
