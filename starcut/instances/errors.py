"""The errors and warnings that starcut raises."""

import warnings


class InputError(ValueError):
    """Data, a file or an option is wrong. The message names the place and the cause."""


class NotApplicableError(InputError):
    """A method was asked to solve an instance outside its class, or beyond its reach."""


class DefinitionError(InputError):
    """One of the functions that define a user's problem is wrong. The message says which."""


class Invalid(Exception):
    """What a user's `check` raises, with the rule that a solution breaks."""


class InternalError(RuntimeError):
    """A method contradicted the checker. This is always a bug in starcut."""


class SolverError(Exception):
    """A solver gave no usable answer. `kind` is "crash", "hang", "invalid" or "refusal"."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(kind, message)
        self.kind, self.message = kind, message
        self.files: dict[str, bytes] = {}  # that an outside program read and wrote


class InputWarning(UserWarning):
    """Input was read under an assumption that the user should know of."""


class Doubt(InputWarning):
    """The result may well be wrong: a column that was not read looks as if it mattered."""


def warn(message: str, kind: type[InputWarning] = InputWarning) -> None:
    warnings.warn(message, kind, stacklevel=3)


class located:
    """Put `place` in front of any input error raised inside the block.

    A class, because every row of a table enters one, and `contextmanager` is slow to enter.
    """

    def __init__(self, place: object) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self._place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value for a message: short, and with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")
