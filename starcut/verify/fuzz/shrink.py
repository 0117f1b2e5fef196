"""Making a counterexample small, one simplification at a time.

This works on the instance, not on Hypothesis's choices, because an outside solver can take
seconds a call and we must get there in few of them.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from starcut.instances import Instance
from starcut.instances.errors import InputError
from starcut.instances.record import replace
from starcut.verify.fuzz.domain import Domain
from starcut.verify.fuzz.judge import Failure

_MOST_TRIES = 300
_MOST_HANGS = 6


def shrink(
    domain: Domain,
    failure: Failure,
    examine: Callable[[Instance], Failure | None],
    admits: Callable[[Instance], bool],
) -> Failure:
    """The simplest instance found that fails in the same way."""
    tried: set[Instance] = set()
    hangs, is_progress = 0, True
    while is_progress:
        is_progress = False
        for simpler in _simpler(failure.instance, domain.kept_fields):
            if len(tried) == _MOST_TRIES or hangs == _MOST_HANGS:
                return failure
            if (
                simpler in tried
                or not admits(simpler)
                or domain.size_of(simpler) < domain.least_size
            ):
                continue
            tried.add(simpler)
            found = examine(simpler)
            hangs += found is not None and found.kind == "hang"
            if found is not None and found.kind == failure.kind:
                failure, is_progress = found, True
                break
    return failure


def _simpler(record: Any, kept: tuple[str, ...]) -> Iterator[Any]:
    """Shorter lists first, since they gain most."""
    fields = [
        (name, getattr(record, name)) for name in record.__struct_fields__ if name not in kept
    ]
    for simplify in (_shorter, lambda value: _plainer(value, kept)):
        for name, value in fields:
            for new in simplify(value):
                with suppress(InputError):
                    yield replace(record, **{name: new})


def _shorter(value: Any) -> Iterator[Any]:
    size = len(value) if isinstance(value, tuple) else 0
    while size:
        size = size // 2 or 1
        yield from (value[:start] + value[start + size :] for start in range(0, len(value), size))
        size *= size > 1


def _plainer(value: Any, kept: tuple[str, ...]) -> Iterator[Any]:
    if isinstance(value, tuple):
        for index, element in enumerate(value):
            yield from (
                (*value[:index], new, *value[index + 1 :]) for new in _simpler(element, kept)
            )
    elif value is True:
        yield False
    elif isinstance(value, Fraction):
        yield from (value // 1, -(-value // 1))
    elif isinstance(value, int):
        yield from sorted(new for new in {0, value // 2, value - 1} if 0 <= new < value)
