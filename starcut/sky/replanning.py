"""Keeping what a schedule has done so far, and planning the rest again."""

import dataclasses
from collections.abc import Collection
from typing import Any

from starcut.checking import check
from starcut.instances.errors import InternalError
from starcut.instances.record import replace
from starcut.instances.stars.model import StarsInstance, StarsSolution
from starcut.result import Result
from starcut.sky.remainder import Moment, remainder
from starcut.solving import solve
from starcut.verify.verdict import relative_gap


class Replanning:
    """`failed` targets are wanted again, and `lost` nights cannot be used after `now`."""

    def __init__(
        self,
        instance: StarsInstance,
        plan: StarsSolution,
        now: Moment,
        failed: Collection[int],
        lost: Collection[int],
    ) -> None:
        self._instance = instance
        self.kept, self._rest = remainder(instance, plan, now, failed, lost)

    def solve(self, **limits: Any) -> Result:
        """A whole plan, past included. Its bound is for plans that keep the same past."""
        rest = solve(self._rest, **limits)
        if not isinstance(rest.solution, StarsSolution):
            return rest
        whole = StarsSolution(self.kept + rest.solution.observations)
        verdict = check(self._instance, whole)
        if verdict.objective is None or rest.objective is None:
            raise InternalError(f"the new plan is invalid: {verdict.violations}")
        bound = None if rest.bound is None else rest.bound + verdict.objective - rest.objective
        gap = relative_gap(verdict.objective, bound)
        return dataclasses.replace(
            rest, objective=verdict.objective, bound=bound, gap=gap, solution=whole
        )

    def as_it_stands(self) -> StarsInstance:
        """The instance for a timetable, whose reasons must speak of the time that is left."""
        targets = list(self._rest.targets)
        for seen in self.kept:
            targets[seen.target] = self._instance.targets[seen.target]
        standing: StarsInstance = replace(self._instance, targets=tuple(targets))
        return standing
