"""A schedule as the local searches see it: for each night, its windows in order."""

import threading
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel
from starcut.engine.run import Run
from starcut.exact.stars.options import UNPLACED, Options, unplaced
from starcut.exact.stars.timing import VISIT, Timer, time_visits, timer_for
from starcut.heuristics.randomness import uniform

SCORE = np.dtype([("value", np.int64), ("best", np.int64)])
_MANDATORY_BONUS = 30  # times the largest value


class Plan(NamedTuple):
    visits: Array  # by night and position
    counts: Array  # by night
    values: Array  # by night, with the bonuses of its targets
    holders: Array  # by target: its night, or UNPLACED
    bonuses: Array  # by target: what makes a search keep the mandatory ones
    score: Array
    best: Array  # placements worth score.best
    spare: Array  # by night and position: the visits before the move being tried
    timer: Timer
    random: Array


def new_plan(options: Options, random: Array, placements: Array | None = None) -> Plan:
    windows, nights = options.windows, options.instance.nights
    fitting = options.horizon // int(windows["shortest"].min(initial=options.horizon + 1))
    room = min(fitting, int(np.diff(options.window_ends).max(initial=0))) + 1
    plan = Plan(
        visits=np.zeros((nights, room), VISIT),
        counts=np.zeros(nights, np.int64),
        values=np.zeros(nights, np.int64),
        holders=np.full(options.target_count, UNPLACED),
        bonuses=options.mandatory * (_MANDATORY_BONUS * int(windows["value"].max(initial=1))),
        score=np.zeros(1, SCORE),
        best=unplaced(options),
        spare=np.zeros((nights, room), VISIT),
        timer=timer_for(options),
        random=random,
    )
    if placements is not None:
        placed = placements[placements["window"] != UNPLACED]
        _load(plan, placed[np.argsort(placed["start"], kind="stable")])
    return plan


class Reporter:
    """Offers a plan's best schedule to the run whenever it is complete and better than before."""

    def __init__(self, options: Options, run: Run) -> None:
        self._options, self._run = options, run
        self._lock = threading.Lock()
        self.value = -1
        self.placements = unplaced(options)

    def report(self, plan: Plan) -> None:
        value = int(plan.score["best"][0] - plan.bonuses.sum())
        is_placed = plan.best["window"] != UNPLACED
        with self._lock:
            if value > self.value and is_placed[self._options.mandatory].all():
                self.value, self.placements = value, plan.best.copy()
                self._run.offer(*self._options.solution(self.placements))


def appraise(plan: Plan) -> None:
    """Time and value every night afresh, and keep the plan as the best."""
    _load(plan, plan.best[:0])


@kernel
def _load(plan: Plan, placements: Array) -> None:
    plan.score[0].value = 0
    for placement in placements:
        window = plan.timer.windows[placement.window]
        insert(plan, placement.window, placement.start + placement.duration / 2)
        plan.holders[window.target] = window.night
    for night in range(len(plan.counts)):
        plan.values[night] = night_value(plan, night)
        plan.score[0].value += plan.values[night]
    keep_best(plan)


@inline
def target_of(plan: Plan, window: int) -> int:
    return int(plan.timer.windows[window].target)


@inline
def random_key(plan: Plan, index: int) -> float:
    """The thesis's tau: between the earliest end and the latest start."""
    window = plan.timer.windows[index]
    end, start = window.release + window.shortest, window.deadline - window.shortest
    return float(end + (start - end) * uniform(plan.random))


@inline
def insert(plan: Plan, window: int, key: float) -> int:
    """Add a visit in the order of keys, and return its position."""
    night = plan.timer.windows[window].night
    visits, position = plan.visits[night], plan.counts[night]
    while position and visits[position - 1].key > key:
        visits[position] = visits[position - 1]
        position -= 1
    visits[position].window, visits[position].key = window, key
    plan.counts[night] += 1
    return int(position)


@inline
def remove(plan: Plan, night: int, position: int) -> None:
    plan.counts[night] -= 1
    for later in range(position, plan.counts[night]):
        plan.visits[night, later] = plan.visits[night, later + 1]


@inline
def night_value(plan: Plan, night: int) -> int:
    value = time_visits(plan.timer, plan.visits[night, : plan.counts[night]])
    for visit in plan.visits[night, : plan.counts[night]]:
        value += plan.bonuses[target_of(plan, visit.window)]
    return value


@inline
def set_aside(plan: Plan, night: int) -> int:
    """Copy a night's visits to `spare`, and return how many there are."""
    for position in range(plan.counts[night]):
        plan.spare[night, position] = plan.visits[night, position]
    return int(plan.counts[night])


@inline
def restore(plan: Plan, night: int, count: int) -> None:
    plan.counts[night] = count
    for position in range(count):
        plan.visits[night, position] = plan.spare[night, position]


@inline
def set_holders(plan: Plan, visits: Array, night: int) -> None:
    for visit in visits:
        plan.holders[target_of(plan, visit.window)] = night


@inline
def keep_best(plan: Plan) -> None:
    plan.score[0].best = plan.score[0].value
    for placement in plan.best:
        placement.window = UNPLACED
    for night in range(len(plan.counts)):
        for visit in plan.visits[night, : plan.counts[night]]:
            placement = plan.best[target_of(plan, visit.window)]
            placement.window, placement.start = visit.window, visit.start
            placement.duration = visit.duration
