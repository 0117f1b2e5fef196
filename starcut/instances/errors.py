"""The errors and warnings that starcut raises."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Data, a file or an option is wrong. The message names the place and the cause."""


class NotApplicableError(InputError):
    """A method was asked to solve an instance outside its class, or beyond its reach."""


class InternalError(RuntimeError):
    """A method contradicted the checker. This is always a bug in starcut."""


class InputWarning(UserWarning):
    """Input was read under an assumption that the user should know of."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any input error raised inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value for a message: short, and with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")
