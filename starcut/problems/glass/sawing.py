"""Running any method on a batch with a saw: on its plain form, once for each first cut."""

from dataclasses import replace
from typing import Any

from starcut.engine.run import Run, RunIsOver
from starcut.exact.glass.kerf import Translation, translations
from starcut.instances.glass.model import GlassCertificate, GlassInstance, Saw
from starcut.instances.glass.wording import misfits, refusal_text
from starcut.instances.numbers import Rational
from starcut.problems.method import MethodFunction


def solve_each_direction(
    method: MethodFunction, saw: Saw, instance: GlassInstance, run: Run
) -> None:
    if any(misfits(instance, saw)):
        run.refute(refusal_text(instance, saw))
        return
    ways = translations(instance, saw)
    parts: list[_Part | None] = [None] * len(ways)
    for number, way in enumerate(ways):
        part = parts[number] = _Part(run, way, parts, len(ways) - number)
        try:
            method(way.plain, part)
        except RunIsOver:
            pass
        finally:
            run.take_iterations(part.iterations)
        run.check()
    if all(part and part.refutation for part in parts):
        run.refute(refusal_text(instance, saw))


class _Part(Run):
    """The run for one direction. It has its share of what is left, and reports in real terms."""

    _parent: Run

    def __init__(
        self, whole: Run, way: Translation, parts: "list[_Part | None]", shares: int
    ) -> None:
        limit = whole.budget.iterations
        iterations = None if limit is None else max(1, (limit - whole.iterations) // shares)
        seconds = max(whole.remaining / shares, 1e-9)
        super().__init__(replace(whole.budget, seconds=seconds, iterations=iterations), False)
        self._parent = whole
        self._way, self._parts = way, parts

    def offer(self, objective: Rational, solution: Any) -> None:
        super().offer(objective, solution)
        if self._parent.improves(waste := self._way.waste(objective)):
            self._parent.offer(waste, self._way.plan(solution))

    def prove(self, *proof: Any) -> None:
        super().prove(*proof)
        self._report_bound()

    def refute(self, reason: str) -> None:
        super().refute(reason)
        self._report_bound()

    def _report_bound(self) -> None:
        """No plan wastes less than the least of the directions' bounds."""
        parts = [part for part in self._parts if part is not None]
        alive = [part for part in parts if part.refutation is None]
        if len(parts) < len(self._parts) or not alive:
            self._parent.prove(0)
            return
        self._parent.prove(min(part._way.waste(part.bound or 0) for part in alive))
        cases = [
            part.certificate for part in parts if isinstance(part.certificate, GlassCertificate)
        ]
        if len(cases) == len(parts):
            bound = min(p._way.waste(case.bound) for p, case in zip(parts, cases, strict=True))
            self._parent.prove(bound, GlassCertificate(bound, (), cases=tuple(cases)))
