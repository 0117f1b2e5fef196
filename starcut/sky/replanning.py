"""Keeping what a schedule has done so far, and planning the rest again."""

import dataclasses
import math
import time
from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime
from typing import Any

from starcut.checking import check
from starcut.engine.run import Progress
from starcut.instances import limits
from starcut.instances.errors import InternalError, located, warn
from starcut.instances.numbers import common_divisor, ratio
from starcut.instances.record import replace
from starcut.instances.stars.matching import listing
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution, Window
from starcut.instances.stars.usage import OUTBID, reason_for_leaving_out
from starcut.result import Result
from starcut.sky.old_plan import OldPlan
from starcut.sky.remainder import remainder
from starcut.solving import solve
from starcut.verify.verdict import relative_gap

# Shares of the time limit by which the best profit, and then the plan nearest the old, are found.
_PROFIT_FOUND, _NEAREST_FOUND = 0.6, 0.9
_LEAST_FOR_NEAREST = 2  # seconds; it gets more only where the profit took longer


def replan(
    instance: StarsInstance,
    plan: StarsSolution,
    at: datetime | str,
    *,
    failed: Iterable[str | int] = (),
    lost: Iterable[date | str | int] = (),
    missed: bool = False,
    time_limit: float = 60.0,
    seed: int = 0,
) -> Result:
    """Keep what `plan` has begun before `at` (UT), and plan the rest again, moving little.

    `failed` targets, by name or index, are wanted again; with `missed`, all that were due before
    `at` and that the plan does not have as `observed`. `lost` nights, by evening or index, cannot
    be used. The result is a whole plan. The plan may have been made for an earlier list of targets,
    or for other nights; the indices in `failed` are the plan's.
    """
    moment = at.utc.isot if hasattr(at, "utc") else str(at)
    return Replanning(instance, plan, moment, failed, lost, missed).solve(time_limit, seed)


def _several(values: Any) -> Iterable[Any]:
    return [values] if isinstance(values, str | int | date) else values


class Replanning:
    """See `replan` for the arguments. `source` names the plan in messages."""

    def __init__(
        self,
        instance: StarsInstance,
        plan: StarsSolution,
        at: str,
        failed: Iterable[Any],
        lost: Iterable[Any],
        missed: bool,
        source: object = "plan",
    ) -> None:
        with located(source):
            old = OldPlan(instance, plan)
        with located("--at"):
            self.now = old.moment(at)
        with located("--failed"):
            names = (name if isinstance(name, str) else f"#{name}" for name in _several(failed))
            targets = old.targets(names)
        with located("--lost"):
            nights, evenings = old.nights(map(str, _several(lost)))
        plan = old.match.solution
        if missed:
            due = {s.target for s in plan.observations if (s.night, s.start) < self.now}
            targets |= due - set(plan.observed)
        self._instance = instance
        self._earlier = old.done_in_other_nights(at, targets, evenings, missed)
        self.kept, self._rest = remainder(instance, plan, self.now, targets, nights, self._earlier)
        with located(source):
            old.require_valid(self.kept, self._earlier)
        done = self._earlier | {seen.target for seen in self.kept}
        for index in set(plan.observed) - targets - done:
            if 0 <= index < len(instance.targets):
                label = instance.label(index)
                warn(
                    f"{label} is marked observed, but its slot is lost or ahead; planning it again"
                )
        self._old = {s.target: s for s in plan.observations if self._window_around(s) is not None}

    def solve(
        self, time_limit: float, seed: int, on_progress: Callable[[Progress], None] | None = None
    ) -> Result:
        """A whole plan, past included. Its bound is for plans that keep the same past."""
        from starcut.heuristics.stars.polishing import polished

        bare = replace(self._rest, calendar=None)  # which `solve` does not polish
        rest = solve(
            bare, time_limit=time_limit * _PROFIT_FOUND, seed=seed, on_progress=on_progress
        )
        if rest.reason is not None:
            advice = "to give one up, make the instance again with that target not mandatory"
            return dataclasses.replace(rest, reason=f"in the time left, {rest.reason}; {advice}")
        if not isinstance(rest.solution, StarsSolution):
            return rest
        started, future = time.monotonic() - rest.seconds, rest.solution
        if self._old and not rest.interrupted:
            seconds = min(
                time_limit * _NEAREST_FOUND - rest.seconds,
                max(_LEAST_FOR_NEAREST, 2 * rest.seconds),
            )
            nearest = solve(
                self._rewarding_the_old(bare), time_limit=max(seconds, 0.01), seed=seed
            ).solution
            if isinstance(nearest, StarsSolution) and (check(bare, nearest).objective or 0) >= (
                rest.objective or 0
            ):
                future = nearest
        future = polished(self._rest, future, started + time_limit, self._old)
        done = sorted(self._earlier | {seen.target for seen in self.kept})
        whole = StarsSolution(self.kept + future.observations, tuple(done), self._expired(done))
        total, earned = check(self._instance, whole), check(bare, future).objective
        if total.objective is None or earned is None or earned < (rest.objective or 0):
            raise InternalError(f"the new plan is invalid, or earns too little: {total.violations}")
        bound = None if rest.bound is None else rest.bound + total.objective - earned
        return dataclasses.replace(
            rest,
            status="optimal" if bound == total.objective else "feasible",
            objective=total.objective,
            bound=bound,
            gap=relative_gap(total.objective, bound),
            solution=replace(whole, **listing(self._instance)),
            seconds=time.monotonic() - started,
            certificate=None,  # the one for the rest says nothing of the whole instance
        )

    def _window_around(self, seen: Observation) -> Window | None:
        is_known = 0 <= seen.target < len(self._rest.targets)
        for window in self._rest.targets[seen.target].windows if is_known else ():
            if (
                window.night == seen.night
                and window.release <= seen.start <= seen.end <= window.deadline
            ):
                return window
        return None

    def _rewarding_the_old(self, bare: StarsInstance) -> StarsInstance:
        """Staying in its night, and more so at its time, earns a target a very small bonus."""
        unit = common_divisor(t.profit_in(w) for t in bare.targets for w in t.windows) or 1
        bonus, targets = ratio(unit, 2 * len(self._old) + 1), list(bare.targets)
        for index, seen in self._old.items():
            target, window = targets[index], self._window_around(seen)
            if window is None or window.steps or target.profit_in(window) + unit > limits.PROFIT:
                continue
            pinned = replace(window, release=math.floor(seen.start), deadline=math.ceil(seen.end))
            own = [
                replace(
                    w,
                    profit=target.profit_in(w) + bonus * ((w.night == seen.night) + (w is pinned)),
                )
                for w in (*target.windows, pinned)
            ]
            targets[index] = replace(target, windows=tuple(own))
        rewarding: StarsInstance = replace(bare, targets=tuple(targets))
        return rewarding

    def _expired(self, done: Collection[int]) -> tuple[int, ...]:
        had_time, has_time = (
            {k for k, t in enumerate(each.targets) if reason_for_leaving_out(each, t) == OUTBID}
            for each in (self._instance, self._rest)
        )
        return tuple(sorted(had_time - has_time - set(done)))
