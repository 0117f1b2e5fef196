"""Calling the functions that define a problem, so that a mistake says which of them did what."""

import math
import numbers
import traceback
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

from starcut.engine.run import RunIsOver
from starcut.instances.errors import DefinitionError, Invalid, NotApplicableError, quoted
from starcut.instances.numbers import Approximate, Rational, rational
from starcut.verify.verdict import Verdict

_PACKAGE = str(Path(__file__).parents[2])


def call(role: str, function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except (Invalid, NotApplicableError, DefinitionError, RunIsOver):
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = [
            f
            for f in frames
            if not (f.filename.startswith(_PACKAGE) or "site-packages" in f.filename)
        ]
        place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
        raise DefinitionError(f"{role} raised {type(error).__name__}: {error}{place}") from None


def exact_number(role: str, value: Any) -> Rational:
    """A float stays approximate, so that the order of a sum does not make one optimum two."""
    is_number = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
    if not is_number or not math.isfinite(value):
        raise DefinitionError(f"{role} returned {quoted(value)}, but must return a number")
    is_float = not isinstance(value, numbers.Rational | Decimal) and value != int(value)
    return Approximate(f"{value:.12g}") if is_float else rational(value)


def verdict_of(check: Callable[[Any, Any], Any], instance: Any, solution: Any) -> Verdict | None:
    """None if `check` returns nothing. One that trips over a solution has not accepted it."""
    try:
        found = call("check", check, instance, solution)
    except Invalid as fault:
        return Verdict((str(fault) or "check raised Invalid",))
    except DefinitionError as fault:
        return Verdict((f"{fault}, on the solution {quoted(solution)}",))
    if found is None or isinstance(found, Verdict):
        return found
    return Verdict((), exact_number("check", found))
