"""Guillotine glass cutting (thesis Chapter III)."""

import math
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from starcut.engine.run import Run
from starcut.instances.errors import InputError
from starcut.instances.glass.model import GlassCertificate, GlassInstance, GlassSolution
from starcut.instances.glass.wording import rule_text
from starcut.instances.numbers import Rational
from starcut.problems.built_in import BuiltIn
from starcut.problems.glass.methods import METHODS
from starcut.problems.glass.sawing import solve_each_direction
from starcut.problems.method import MethodFunction
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.drawing.canvas import Drawing
    from starcut.engine.mip import Mip
    from starcut.verify.fuzz.domain import Domain

_WIDEST_ENUMERATED = 12  # plate width; enumeration tries every cut at every position
_WIDEST_FOR_PULP = 500  # beyond this its proofs are slow, since CP-SAT must repeat them
_MOST_FOR_CPSAT, _MOST_FOR_COLUMNS = 7, 14  # items, in the fuzzer's time
_MOST_STATES = 1000


class Glass(BuiltIn):
    instance_type = GlassInstance
    solution_type = GlassSolution
    certificate_type = GlassCertificate
    methods = METHODS
    objective_name = "waste"
    instance_ending = "_batch.csv"
    solution_ending = ".csv"
    fuzz_iterations = 20_000

    def check_certificate(self, instance: GlassInstance, certificate: GlassCertificate) -> Verdict:
        from starcut.verify.glass.certificate import check_certificate

        return check_certificate(instance, certificate)

    def adapted(self, method: MethodFunction, instance: GlassInstance) -> MethodFunction:
        from starcut.exact.glass import enumeration

        if instance.saw is None or method is enumeration.solve:
            return method
        return partial(solve_each_direction, method, instance.saw)

    def compile(self) -> None:
        from starcut.problems.glass import warm_up

        warm_up.compile_all()

    def load_bound(self) -> MethodFunction:
        from starcut.exact.glass.bound import bound

        return bound

    def formulate(self, instance: GlassInstance, run: Run) -> "Mip":
        from starcut.exact.glass.mip import formulate

        if instance.saw is not None:
            raise InputError(
                "a cut list has no model of its own; only a plain batch can be exported"
            )
        return formulate(instance, run)

    def load_domain(self) -> "Domain":
        from starcut.verify.glass.domain import GlassDomain

        return GlassDomain()

    def load_drawing(self) -> "Drawing":
        from starcut.drawing.glass.plates import DRAWING

        return DRAWING

    def ground_truths(self, instance: GlassInstance) -> tuple[str, ...]:
        trim = instance.saw.trim if instance.saw else 0
        if instance.parameters.width > _WIDEST_FOR_PULP:
            return ("cpsat",)
        if instance.parameters.width - 2 * trim > _WIDEST_ENUMERATED:
            return "cpsat", "pulp"
        return super().ground_truths(instance)

    def quickest(self, instance: GlassInstance) -> Iterable[str]:
        from starcut.exact.glass.columns.states import count_states

        if len(instance.items) <= _MOST_FOR_COLUMNS and count_states(instance) <= _MOST_STATES:
            yield "columns"
        yield from ("cpsat",) if len(instance.items) <= _MOST_FOR_CPSAT else ("beam", "mba")

    def rule(self, instance: GlassInstance) -> str:
        return rule_text(instance.saw) if instance.saw else ""

    def figures(
        self,
        instance: GlassInstance,
        solution: GlassSolution,
        objective: Rational,
        bound: Rational | None,
    ) -> dict[str, Any]:
        """`excess` is the most by which the glass used can exceed the best plan's, as a share."""
        square = instance.saw.scale**2 if instance.saw else 1
        waste = int(objective * square)
        used, least = instance.item_area + waste, instance.item_area + int((bound or 0) * square)
        return {
            "plates": sum(node.parent is None for node in solution.nodes),
            "waste_share": waste / max(used, 1),
            "excess": (used - least) / max(least, 1),
        }

    def summary(
        self,
        instance: GlassInstance,
        solution: GlassSolution,
        objective: Rational,
        bound: Rational | None,
    ) -> Iterable[str]:
        plates, share, excess = self.figures(instance, solution, objective, bound).values()
        most = math.ceil(excess * 1000) / 1000
        if instance.saw is None:
            guarantee = f"at most {most:.1%} more glass than the best possible plan"
            guarantee = guarantee if excess else "no plan uses less glass"
            return [f"{plates} plate(s), {share:.1%} waste; {guarantee}"]
        least = instance.item_area + (bound or 0) * instance.saw.scale**2
        fewer = (plates - 1) * instance.parameters.width * instance.parameters.height
        rule = rule_text(instance.saw)
        fewest, such = (
            (f", the fewest possible {rule}", "such plan")
            if least > fewer
            else ("", f"plan {rule}")
        )
        guarantee = f"at most {most:.1%} more material than the best {such}"
        guarantee = guarantee if excess else f"no {such} uses less material"
        return [f"{plates} sheet(s){fewest}, {share:.1%} waste; {guarantee}"]

    def required_ending(self, instance: GlassInstance) -> str:
        return ".json" if instance.saw else ""

    def program_files(self, as_text: bool) -> dict[str, str]:
        return {
            "instance": "glass_batch.csv",
            "solution": "glass_solution.csv",
            "defects": "glass_defects.csv",
            "parameters": "global_param.csv",
            "prefix": "glass",
        }
