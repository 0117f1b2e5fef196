"""Rows of a target list that cannot be used."""

from pathlib import Path

from starcut.instances.errors import InputError, warn


class Unusable:
    """Around the reading of one row: an error ends the reading, or on request only that row."""

    def __init__(self, path: Path, line: int, skips: bool) -> None:
        self._place, self._skips = f"{path}, line {line}", skips

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        if not isinstance(error, InputError):
            return False
        if not self._skips:
            advice = "--skip-unusable leaves out such rows"
            raise InputError(f"{self._place}: {error} ({advice})") from None
        warn(f"{self._place}: skipped: {error}")
        return True
