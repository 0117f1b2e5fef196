"""One row of a problem's method table."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from starcut.engine.run import Run
from starcut.instances.condition import Condition

MethodFunction = Callable[[Any, Run], None]
"""Takes an instance, and tells the run what it finds."""


@dataclass(frozen=True)
class Method:
    """`guarantee` is what the method delivers given enough time and memory.

    Our own `function`s are "module:name" below `starcut`, so that only the one in use is imported.
    The name defaults to `solve`. `work` is written the same way, and estimates the running time.
    """

    problem: str
    name: str
    source: str
    guarantee: Literal["optimal", "feasible"]
    function: str | MethodFunction
    conditions: tuple[Condition, ...] = ()
    work: str | None = None

    def objection(self, instance: Any) -> str | None:
        """The first condition that the instance fails."""
        return next((c.text for c in self.conditions if not c.holds(instance)), None)

    def load(self) -> MethodFunction:
        function: MethodFunction = (
            _imported(self.function) if isinstance(self.function, str) else self.function
        )
        return function

    def estimate(self, instance: Any) -> float | None:
        """Roughly how many seconds the method needs, if it has an estimate and applies."""
        if self.work is None or self.objection(instance) is not None:
            return None
        return float(_imported(self.work)(instance))

    def narrowing(self) -> dict[str, Any]:
        """Options for the problem's strategy that make it draw instances of the method's class."""
        pairs = [condition.narrowing for condition in self.conditions if condition.narrowing]
        equal = [value for option, value in pairs if option == "equal"]
        return dict(pairs) | ({"equal": equal} if equal else {})


@dataclass(frozen=True)
class Late:
    """A function of ours, written as in a `Method`, that is imported when it is called."""

    address: str

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return _imported(self.address)(*arguments, **keywords)


def _imported(address: str) -> Any:
    module, _, name = address.partition(":")
    return getattr(importlib.import_module(f"starcut.{module}"), name or "solve")
