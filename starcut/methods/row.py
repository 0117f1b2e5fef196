"""What the method table says about one method."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from starcut.exact.run import Run
from starcut.instances.condition import Condition


@dataclass(frozen=True)
class Method:
    """`guarantee` is what the method delivers given enough time and memory.

    `function` is "module:name" below `starcut`, so that only the method in use is imported.
    `work` names the function that estimates an exact method's running time.
    """

    problem: str
    name: str
    source: str
    guarantee: Literal["optimal", "feasible"]
    function: str
    conditions: tuple[Condition, ...] = ()
    work: str | None = None

    def objection(self, instance: Any) -> str | None:
        """The first condition that the instance fails."""
        return next((c.text for c in self.conditions if not c.holds(instance)), None)

    def load(self) -> Callable[[Any, Run], None]:
        function: Callable[[Any, Run], None] = load(self.function)
        return function


def load(address: str) -> Any:
    module, _, name = address.partition(":")
    return getattr(importlib.import_module(f"starcut.{module}"), name or "solve")
