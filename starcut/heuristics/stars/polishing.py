"""Lowering the airmass of a schedule at the same profit, within its nights and across them.

It is ruin and recreate: take out a target and perhaps some that hold its best time, put each back
where it costs least, and keep the result if it is better. A cost is the airmass at mid-observation,
and in a replan also a penalty for leaving the old time or night.
"""

import math
import random
import time
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starcut.heuristics.stars.timeline import Timeline, Visit
from starcut.instances.stars.almanac import TURN, Almanac, almanacs_of
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution, Window

_LONGEST_NIGHT, _MOST_VISITS = 1500, 400  # a night with more minutes or observations is left alone
_NIGHTS_TRIED = 8  # for one insertion
_NEAR_ENOUGH = 0.003  # to a target's best cost
_MOVES_A_TARGET, _FEWEST_MOVES = 6, 1500
_MOVED, _A_MINUTE, _OTHER_NIGHT = 30, 0.02, 30  # penalties, in airmasses
_LEAST_SINE = 1e-3


def polished(
    instance: StarsInstance,
    solution: StarsSolution,
    deadline: float,
    old: Mapping[int, Observation] | None = None,
) -> StarsSolution:
    """`deadline` is by `time.monotonic`. `old` has an earlier plan, by target."""
    polisher = _Polisher(instance, solution, old or {})
    polisher.improve(deadline)
    return polisher.solution()


class _Polisher:
    def __init__(
        self, instance: StarsInstance, solution: StarsSolution, old: Mapping[int, Observation]
    ) -> None:
        self._instance, self._old, self._almanacs = instance, old, almanacs_of(instance)
        self._seen = {seen.target: seen for seen in solution.observations}
        self._spans = {
            n: s for n, s in instance.night_spans().items() if s[1] - s[0] <= _LONGEST_NIGHT
        }
        self._windows = {target: self._equal_windows(seen) for target, seen in self._seen.items()}
        self._visit = lru_cache(maxsize=20_000)(self._new_visit)
        self._ranked: dict[int, list[tuple[float, int]]] = {}
        self._nights: dict[int, Timeline] = {}
        planned: dict[int, list[Observation]] = {night: [] for night in self._spans}
        for seen in sorted(solution.observations, key=lambda seen: seen.start):
            planned.get(seen.night, []).append(seen)
        for night, own in planned.items():
            if len(own) <= _MOST_VISITS and all(night in self._windows[s.target] for s in own):
                visits = [self._visit(seen.target, night) for seen in own]
                line = Timeline(visits, self._spans[night][1] - self._spans[night][0])
                if line.cost < math.inf:  # shortened observations may not fit on whole minutes
                    self._nights[night] = line
        self._night_of = {v.target: n for n, line in self._nights.items() for v in line.visits}

    def improve(self, deadline: float) -> None:
        rng, targets = random.Random(0), sorted(self._night_of)
        for count in range(max(_FEWEST_MOVES, _MOVES_A_TARGET * len(targets))):
            if count % max(len(targets), 1) == 0:
                costs = {
                    v.target: v.costs[s]
                    for n in self._nights.values()
                    for v, s in zip(n.visits, n.starts(), strict=True)
                }
                is_first, has_moved = count == 0, False
            if not targets or time.monotonic() > deadline:
                return
            target = targets[count % len(targets)]
            if costs[target] > self._ranking(target)[0][0] + _NEAR_ENOUGH:
                self._recreate([target, *([] if is_first else self._rivals(target, rng))])
                has_moved = True
            if target == targets[-1] and not has_moved:
                return

    def solution(self) -> StarsSolution:
        moved = dict(self._seen)
        for night, line in self._nights.items():
            for visit, start in zip(line.visits, line.starts(), strict=True):
                seen, begin = self._seen[visit.target], self._spans[night][0] + start
                moved[visit.target] = Observation(
                    seen.target, night, begin, begin + seen.end - seen.start
                )
        return StarsSolution(
            tuple(sorted(moved.values(), key=lambda seen: (seen.night, seen.start)))
        )

    def _rivals(self, target: int, rng: random.Random) -> list[int]:
        """Up to three that hold the target's best time in one of its better nights."""
        ranking = self._ranking(target)
        night = ranking[int(min(len(ranking), 4 * _NIGHTS_TRIED) * rng.random() ** 2)][1]
        line, wanted = self._nights[night], int(self._visit(target, night).costs.argmin())
        distances = [
            (abs(start - wanted) + rng.uniform(0, 120), visit.target)
            for visit, start in zip(line.visits, line.starts(), strict=True)
            if visit.target != target
        ]
        return [rival for _, rival in sorted(distances)[: rng.randint(1, 3)]]

    def _recreate(self, targets: list[int]) -> None:
        homes = {self._night_of[target] for target in targets}
        changed = {night: self._nights[night].without(targets) for night in homes}
        places = {}
        for target in targets:
            best, choice = math.inf, None
            ranking = self._ranking(target)
            own = [(least, night) for least, night in ranking if night in homes]
            spread = ranking[_NIGHTS_TRIED :: 1 + len(ranking) // _NIGHTS_TRIED]
            for least, night in sorted({*ranking[:_NIGHTS_TRIED], *spread, *own}):
                if least >= best - _NEAR_ENOUGH:
                    break
                line = changed.get(night) or self._nights[night]
                added, place = line.best_insertion(self._visit(target, night))
                if added < best and len(line.visits) < _MOST_VISITS:
                    best, choice = added, (night, line, place)
            if choice is None:
                return
            places[target], line, place = choice
            changed[places[target]] = line.with_visit(self._visit(target, places[target]), place)
        if sum(line.cost - self._nights[night].cost for night, line in changed.items()) < -1e-6:
            self._nights |= changed
            self._night_of |= places

    def _equal_windows(self, seen: Observation) -> dict[int, list[Window]]:
        """By night, those in which the observation earns just what it does now."""
        target, equal = self._instance.targets[seen.target], dict[int, list[Window]]()
        terms = {(w.duration, target.profit_in(w)) for w in target.windows if w.night == seen.night}
        if len(terms) == 1 and not any(w.steps for w in target.windows):
            others = {
                w.night for w in target.windows if (w.duration, target.profit_in(w)) not in terms
            }
            length = seen.end - seen.start
            for window in target.windows:
                if window.night not in others and window.deadline - window.release >= length:
                    equal.setdefault(window.night, []).append(window)
        return equal

    def _ranking(self, target: int) -> list[tuple[float, int]]:
        """The target's nights, by the least that it could cost in each."""
        if target not in self._ranked:
            nights = (night for night in self._windows[target] if night in self._nights)
            self._ranked[target] = sorted((self._least(target, night), night) for night in nights)
        return self._ranked[target]

    def _least(self, target: int, night: int) -> float:
        old = self._old.get(target)
        if old is not None and old.night == night:
            return float(self._visit(target, night).costs.min())
        penalty = 0 if old is None else _MOVED + _OTHER_NIGHT
        if self._almanacs is None:
            return penalty
        track, half = (
            self._almanacs[night].track(self._instance.targets[target]),
            self._duration(target) / 2,
        )
        nearest = min(
            max(
                0,
                abs(math.remainder(track.transit - (w.release + w.deadline) / 2, 360 / TURN))
                - ((w.deadline - w.release) / 2 - half),
            )
            for w in self._windows[target][night]
        )
        return penalty + 1 / max(
            track.middle + track.swing * math.cos(math.radians(TURN * nearest)), _LEAST_SINE
        )

    def _duration(self, target: int) -> int:
        return math.ceil(self._seen[target].end - self._seen[target].start)

    def _new_visit(self, target: int, night: int) -> Visit:
        (dusk, dawn), duration = self._spans[night], self._duration(target)
        starts = np.arange(dusk, dawn + 1)
        wanted = np.zeros(len(starts))
        if self._almanacs is not None:
            wanted += _airmasses(
                self._almanacs[night], self._instance, target, starts + duration / 2
            )
        if (old := self._old.get(target)) is not None:
            shift = np.abs(starts - float(old.start))
            wanted += (
                _MOVED * (shift >= 1) + _A_MINUTE * shift
                if old.night == night
                else _MOVED + _OTHER_NIGHT
            )
        costs = np.full(len(starts), np.inf)
        for window in self._windows[target][night]:
            part = slice(window.release - dusk, window.deadline - duration - dusk + 1)
            costs[part] = wanted[part]
        return Visit(target, duration, costs)


def _airmasses(
    almanac: Almanac, instance: StarsInstance, target: int, minutes: NDArray[Any]
) -> NDArray[Any]:
    track = almanac.track(instance.targets[target])
    sines = track.middle + track.swing * np.cos(np.radians(TURN * (minutes - track.transit)))
    airmasses: NDArray[Any] = 1 / np.maximum(sines, _LEAST_SINE)
    return airmasses
