"""Standard output and error, which may lead to a full disk or to a pipe that nobody reads."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO


class Guarded:
    """A stream that notes its first `failure`, and drops all that follows.

    The command goes on, and so still writes its files.
    """

    def __init__(self, stream: TextIO | None) -> None:
        """Python gives None for a stream that was closed before it started."""
        self._stream, self._is_absent = stream or io.StringIO(), stream is None
        self.encoding = getattr(stream, "encoding", None) or "utf-8"
        self.failure: str | None = None

    def write(self, text: str) -> int:
        if self.failure is None:
            with self._noting_failure():
                self._stream.write(text)
                if text and self._is_absent:
                    raise OSError(errno.EBADF, os.strerror(errno.EBADF))
        return len(text)

    def flush(self) -> None:
        if self.failure is None:
            with self._noting_failure():
                self._stream.flush()

    def isatty(self) -> bool:
        return self.failure is None and self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = error.strerror or str(error)
            with suppress(OSError):
                self._stream.close()  # or Python would try what is left again, as it exits


@contextmanager
def guarded_streams() -> Iterator[Guarded]:
    """Gives the standard output. Of a failed standard error there is nobody to tell."""
    output: Any = Guarded(sys.stdout)
    errors: Any = Guarded(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors):
        yield output
