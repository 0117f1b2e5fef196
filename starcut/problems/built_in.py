"""What our own problems have in common: records, and files in several formats."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from starcut import files
from starcut.engine.run import Run
from starcut.instances.errors import InputError, InternalError, quoted
from starcut.instances.numbers import Rational
from starcut.problems.description import Problem
from starcut.problems.method import Late
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.exact.formulation import Formulation


class BuiltIn(Problem):
    """Its checker and strategy are found by its name, and imported when they are first called."""

    fault: ClassVar[type[Exception]] = InternalError

    def __init__(self) -> None:
        name, maximise = self.instance_type.problem, self.instance_type.maximise
        instances = Late(f"verify.{name}.strategies:{name}_instances")
        super().__init__(
            name, maximise=maximise, instances=instances, check=Late(f"verify.{name}.checker:check")
        )

    def check(self, instance: Any, solution: Any) -> Verdict:
        verdict: Verdict = self._check(instance, solution)
        return verdict

    def ground_truths(self, instance: Any) -> tuple[str, ...]:
        return "enumeration", "cpsat", "pulp"

    def times_in(self, solution: Any) -> list[Rational]:
        return []

    def ticks(self, instance: Any) -> int | None:
        """The parts of a unit in which its models count time, if it has any."""
        return None

    def formulation(self, instance: Any, solver: str, run: Run) -> "Formulation":
        module = import_module(f"starcut.exact.{self.name}.formulations")
        model: Formulation = getattr(module, f"for_{solver}")(instance, run)
        return model

    def instance_from(self, value: Any) -> Any:
        if not isinstance(value, self.instance_type):
            raise InputError(f"expected a {self.name} instance, not a {type(value).__name__}")
        return value

    def solution_from(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            value = files.solution_in(value, self.name, "the solver's answer")
            if value is None:
                raise InputError("the solver's answer holds neither a solution nor a status")
        if not isinstance(value, self.solution_type):
            advice = "; give its .solution" * hasattr(value, "solution")
            raise InputError(f"{quoted(value)} is no {self.name} solution{advice}")
        return value

    def read_instance(self, path: Path, **changes: Any) -> Any:
        return self._read(path, "instance", self.instance_type, **changes)

    def read_solution(self, path: Path) -> Any:
        return self._read(path, "solution", self.solution_type)

    def _read(self, path: Path, noun: str, kind: type, **changes: Any) -> Any:
        if not isinstance(data := files.read(path, **changes), kind):
            raise InputError(f"{path}: this is {files.kind_of(data)}, not a {self.name} {noun}")
        return data

    def require_format(self, path: Path | None) -> None:
        files.require_format(path, self.solution_type)

    def write(self, path: Path, data: Any, instance: Any = None) -> None:
        files.write(path, data, instance=instance)
