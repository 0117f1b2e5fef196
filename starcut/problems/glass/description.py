"""Guillotine glass cutting (thesis Chapter III)."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from starcut.engine.run import Run
from starcut.instances.glass.model import GlassInstance, GlassSolution
from starcut.problems.description import Problem
from starcut.problems.glass.methods import METHODS
from starcut.problems.method import MethodFunction
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.drawing.canvas import Drawing
    from starcut.engine.mip import Mip
    from starcut.verify.fuzz.domain import Domain

_WIDEST_ENUMERATED = 12  # plate width; enumeration tries every cut at every position
_MOST_PROVEN = 7  # items


class Glass(Problem):
    instance_type = GlassInstance
    solution_type = GlassSolution
    methods = METHODS
    objective_name = "waste"
    instance_ending = "_batch.csv"
    solution_ending = ".csv"
    fuzz_iterations = 20_000

    def check(self, instance: GlassInstance, solution: GlassSolution) -> Verdict:
        from starcut.verify.glass.checker import check

        return check(instance, solution)

    def load_bound(self) -> MethodFunction:
        from starcut.exact.glass.bound import bound

        return bound

    def formulate(self, instance: GlassInstance, run: Run) -> "Mip":
        from starcut.exact.glass.mip import formulate

        return formulate(instance, run)

    def load_domain(self) -> "Domain":
        from starcut.verify.glass.domain import GlassDomain

        return GlassDomain()

    def load_drawing(self) -> "Drawing":
        from starcut.drawing.glass import DRAWING

        return DRAWING

    def ground_truths(self, instance: GlassInstance) -> tuple[str, ...]:
        if instance.parameters.width > _WIDEST_ENUMERATED:
            return "cpsat", "pulp"
        return super().ground_truths(instance)

    def quickest(self, instance: GlassInstance) -> Iterable[str]:
        return ("cpsat",) if len(instance.items) <= _MOST_PROVEN else ("beam", "mba")

    def program_files(self, as_text: bool) -> dict[str, str]:
        return {
            "instance": "glass_batch.csv",
            "solution": "glass_solution.csv",
            "defects": "glass_defects.csv",
            "parameters": "global_param.csv",
            "prefix": "glass",
        }
