"""Ground truth with PuLP: a start for each target, and an order for each pair that could clash."""

from itertools import combinations
from typing import Any, NamedTuple

from pulp import lpSum

from starcut.engine.mip import Mip, whole
from starcut.engine.run import Run
from starcut.engine.stoppable import stoppable
from starcut.exact.stars.schedule import Choice, cannot_all_fit, schedule
from starcut.instances.errors import NotApplicableError
from starcut.instances.numbers import ratio
from starcut.instances.stars.model import StarsInstance

_MOST_PAIRS = 500_000


class _Slot(NamedTuple):
    """A stretch of a window. Its start is `earliest + delay`, in ticks."""

    target: int
    night: int
    earliest: int
    deadline: int
    used: Any
    delay: Any
    short: int
    step: int
    extension: Any  # the length is short + step * extension

    @property
    def end(self) -> Any:
        return self.earliest + self.delay + self.short + self.step * self.extension


def formulate(instance: StarsInstance, run: Run) -> tuple[Mip, list[_Slot]]:
    mip = Mip("stars")
    slots: list[_Slot] = []
    for index, target in enumerate(instance.targets):
        own = _slots_of(mip, instance, index)
        observed = mip.variable(f"observed_{index}", 1)
        mip.require(observed == lpSum([slot.used for slot in own]))
        if target.mandatory:
            mip.require(observed >= 1)
        slots += own
    nights: dict[int, list[_Slot]] = {}
    for slot in slots:
        nights.setdefault(slot.night, []).append(slot)
    pairs = 0
    for tonight in nights.values():
        run.check()
        for one, other in combinations(tonight, 2):
            overlap = one.earliest < other.deadline and other.earliest < one.deadline
            if overlap and one.target != other.target:
                pairs += 1
                if pairs > _MOST_PAIRS:
                    raise NotApplicableError(f"over {_MOST_PAIRS:,} pairs of windows overlap")
                _keep_apart(mip, one, other, pairs)
    return mip, slots


def _slots_of(mip: Mip, instance: StarsInstance, index: int) -> list[_Slot]:
    share, target = instance.shortest_share, instance.targets[index]
    ticks, slots = share.denominator, []
    for position, window in enumerate(target.windows):
        for first, after, duration in window.stretches():
            earliest, deadline = first * ticks, window.deadline * ticks
            short, full = duration * share.numerator, duration * ticks
            slack = min(after * ticks - 1, deadline - short) - earliest
            if slack < 0:
                continue
            name = f"{index}_{position}_{first}"
            step = 1 if instance.is_continuous else max(full - short, 1)
            used = mip.variable(f"used_{name}", 1)
            delay = mip.variable(f"delay_{name}", slack)
            extension = mip.variable(f"extension_{name}", (full - short) // step)
            slot = _Slot(
                index, window.night, earliest, deadline, used, delay, short, step, extension
            )
            mip.require(step * extension <= (full - short) * used)
            mip.require(delay + step * extension <= deadline - short - earliest)
            mip.count(ratio(target.profit_in(window) * short, full), used)
            if full > short:
                mip.count(ratio(target.profit_in(window) * step, full), extension)
            slots.append(slot)
    return slots


def _keep_apart(mip: Mip, one: _Slot, other: _Slot, number: int) -> None:
    orders = []
    for name, first, second in (("before", one, other), ("after", other, one)):
        if first.earliest + first.short + second.short <= second.deadline:
            orders.append(mip.variable(f"{name}_{number}", 1))
            room = first.deadline - second.earliest
            mip.require(first.end <= second.earliest + second.delay + room * (1 - orders[-1]))
    mip.require(one.used + other.used <= 1 + lpSum(orders))


def choice_in(slot: _Slot) -> Choice:
    start = slot.earliest + whole(slot.delay)
    return slot.target, slot.night, start, start + slot.short + slot.step * whole(slot.extension)


@stoppable
def solve(instance: StarsInstance, run: Run) -> None:
    # A large model may take all the time to build.
    run.prove(sum(max(map(t.profit_in, t.windows), default=0) for t in instance.targets))
    mip, slots = formulate(instance, run)
    if not mip.optimise(
        lambda: schedule(instance, (choice_in(s) for s in slots if whole(s.used))), run
    ):
        run.refute(cannot_all_fit(instance))
