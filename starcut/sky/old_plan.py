"""The plan that a replan starts from, which may be for an earlier list or for other nights."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta

from starcut.checking import require_valid
from starcut.formats.dates import parse_date
from starcut.instances.errors import InputError, warn
from starcut.instances.record import replace
from starcut.instances.stars.matching import match, some
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution
from starcut.sky.naming import find_moment, find_night, find_target, parse_time
from starcut.sky.remainder import Moment


class OldPlan:
    """It answers in the instance's numbers."""

    def __init__(self, instance: StarsInstance, plan: StarsSolution) -> None:
        if not isinstance(instance, StarsInstance) or not isinstance(plan, StarsSolution):
            require_valid(instance, plan)
            raise InputError("only a star schedule can be planned again")
        self._instance, self._plan, self.match = instance, plan, match(instance, plan)
        if plan.for_targets is None:  # so only its fit shows that it is for this list
            self.require_valid(self.match.solution.observations, ())
        if self.match.unknown and not self.match.targets:
            raise InputError(f"made for another instance: {some(self.match.unknown, '; ')}")
        for fault in self.match.unknown:
            warn(f"left out of the new plan: {fault}")

    def moment(self, text: str) -> Moment:
        self._refuse_if_doubtful(text, r"\d+:\d+")
        return find_moment(self._instance, text)

    def targets(self, names: Iterable[str]) -> set[int]:
        numbers = {find_target(self._instance, self._plan, name) for name in names}
        if self._plan.for_targets is None:
            return numbers
        return {self.match.targets[old] for old in numbers if old in self.match.targets}

    def nights(self, names: Iterable[str]) -> tuple[set[int], set[date]]:
        """The instance's, and the evenings of those that only the plan has."""
        others = {night.evening for _, night in self.match.outside}
        numbers, evenings = set(), set()
        for name in names:
            self._refuse_if_doubtful(name, r"\d+")
            with suppress(InputError):
                if (evening := parse_date(name)) in others:
                    evenings.add(evening)
                    continue
            numbers.add(find_night(self._instance, name))
        return numbers, evenings

    def done_in_other_nights(
        self, at: str, failed: Collection[int], lost: Collection[date], missed: bool
    ) -> set[int]:
        """The targets that were observed in nights which the run no longer has."""
        plan = self.match.solution
        slotted = (*plan.observations, *(seen for seen, _ in self.match.outside))
        done = set(plan.observed) - {seen.target for seen in slotted}
        in_order = sorted(self.match.outside, key=lambda pair: pair[0].end)
        dawns = {night: seen.end for seen, night in in_order}
        for seen, night in in_order:
            minutes = (parse_time(at) - night.origin) / timedelta(minutes=1)
            is_cut_off = night.evening in lost and not seen.end <= minutes < dawns[night]
            if seen.start < minutes and not is_cut_off:
                done |= {seen.target} if seen.target in plan.observed or not missed else set()
        done = {k for k in done - set(failed) if 0 <= k < len(self._instance.targets)}
        if done and self.match.outside:
            labels = some([self._instance.label(target) for target in sorted(done)])
            warn(f"observed in nights that are not in this run, so not planned again: {labels}")
        return done

    def require_valid(self, observations: tuple[Observation, ...], earlier: Iterable[int]) -> None:
        """Targets that have since become mandatory need not be among the observations."""
        instance = self._instance
        for target in (k for k in earlier if instance.targets[k].mandatory):
            raise InputError(
                f"{instance.label(target)} is mandatory, but was observed in a night that is not "
                "in this run; make it optional, or let the run include that night"
            )
        optional = [replace(t, mandatory=False) if t.mandatory else t for t in instance.targets]
        require_valid(replace(instance, targets=optional), StarsSolution(observations))

    def _refuse_if_doubtful(self, text: str, numbered: str) -> None:
        if self.match.has_moved_nights and re.fullmatch(numbered, text):
            raise InputError(
                "the plan and the instance count their nights differently; give a date"
            )
