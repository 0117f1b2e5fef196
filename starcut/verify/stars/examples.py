"""Stars instances for the fuzzer, of any size and with profits of any magnitude."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from starcut.instances.record import replace
from starcut.instances.stars.model import Flex, StarsInstance, Step, Target, Window
from starcut.verify.fuzz.domain import Options
from starcut.verify.fuzz.profits import Profits
from starcut.verify.fuzz.records import mapped
from starcut.verify.fuzz.ties import pooled, repeated
from starcut.verify.stars.strategies import VARIANTS, with_a_mandatory_instant

_FACTORS = tuple(map(Fraction, ("1/2", "2/3", "3/4", "4/5", "9/10", "19/20")))
_TWIN_CHANCE = 0.05
_ODD_CHANCE = 0.04  # of no profit, no window, or a window that is too short
_NOT_TIED = ("night", "meridian")

_Sky = tuple[tuple[Window, ...], ...]  # one night: the windows of each target


class TargetMaker:
    """Draws what the targets of one instance have in common, and then the targets."""

    def __init__(self, rng: Random, options: Options, most: int, profits: int = 0) -> None:
        self._rng, self._most = rng, most
        self._has_instants = options.get("mandatory_instants", False)
        variant = options.get("variant", "pure" if self._has_instants else rng.choice(VARIANTS))
        self._is_ipag, self.flex = variant.startswith("ipag"), None
        if variant not in ("pure", "ipag"):
            kind = "continuous" if variant == "continuous" else "discrete"
            factors = _FACTORS[2:] if self._has_instants else _FACTORS
            self.flex = Flex.parse(f"{kind}:{rng.choice(factors)}")
        self._duration = min(rng.choice((2, 3, 5, 5, 8, 12, 40)), most // 8)
        self._slack = rng.choice((0.5, 1, 1, 2))  # the most, in durations
        self._largest = min(rng.choice((3, 4, 9, 20, 40)), most // 4)
        if profits and rng.random() < 0.5:
            self._largest = 3  # so that many come close
        self._profit = Profits(rng, self._largest, profits)
        self._load = rng.choice((0.7, 1.2, 1.6, 2.5))  # time wanted, over the time there is
        self.mandatory_share = rng.choice((0, 0.05, 0.15)) if self._is_ipag else 0

    def targets(self, count: int, nights: range, dusk: int = 0) -> list[Target]:
        wanted = count * (1 + self._duration) / 2 / len(nights) / self._load
        length = min(self._most - 3 * self._duration, round(wanted))
        targets: list[Target] = []
        for _ in range(count):
            is_twin = targets and self._rng.random() < _TWIN_CHANCE
            targets.append(
                self._rng.choice(targets) if is_twin else self._target(nights, dusk, length)
            )
        return targets

    def rivals(self, count: int, nights: int) -> list[Target]:
        """Targets that can be seen in most nights, and for which there is hardly room."""
        rng = self._rng
        wanted = count * (1 + self._duration) / 2 / nights / rng.choice((1, 1.5, 2.5))
        length = max(1, round(wanted - self._duration / 2))
        visible, is_steady = rng.choice((1, 1, 0.8, 0.6)), rng.random() < 0.3
        targets = []
        for _ in range(count):
            duration = rng.choice((None, rng.randint(1, self._duration)))
            seen = [night for night in range(nights) if rng.random() < visible]
            windows = [self._window(night, rng.randint(0, length), duration) for night in seen]
            if is_steady:
                windows = [replace(windows[0], night=night) for night in seen]
            is_mandatory = bool(seen) and rng.random() < self.mandatory_share
            profit = self._profit(rng.randint(1, self._largest))
            targets.append(Target(profit, tuple(windows), mandatory=is_mandatory))
        return targets

    def _target(self, nights: range, dusk: int, length: int) -> Target:
        rng = self._rng
        count = 0 if rng.random() < _ODD_CHANCE else rng.choice((1, 1, 2, 2, 3, 4))
        drawn = rng.choices(nights, k=count)
        duration = rng.choice((None, rng.randint(1, self._duration)))
        windows = tuple(
            self._window(night, dusk + rng.randint(0, length), duration)
            for night in sorted(drawn if self._is_ipag else set(drawn))
        )
        profit = self._profit(0 if rng.random() < _ODD_CHANCE else rng.randint(1, self._largest))
        return Target(
            profit, windows, mandatory=bool(windows) and rng.random() < self.mandatory_share
        )

    def _window(self, night: int, release: int, duration: int | None) -> Window:
        rng = self._rng
        duration = duration or rng.randint(1, self._duration)
        slack = -1 if rng.random() < _ODD_CHANCE else rng.randint(0, round(self._slack * duration))
        window = Window(night, release, release + duration + slack, duration)
        if self._is_ipag:
            delays = sorted({rng.randint(1, max(1, slack)) for _ in range(rng.randint(0, 2))})
            steps = [Step(release + delay, rng.randint(1, self._duration)) for delay in delays]
            profit = rng.choice((None, self._profit(rng.randint(0, self._largest))))
            window = replace(window, steps=steps, profit=profit)
        return with_a_mandatory_instant(window, self.flex) if self._has_instants else window


def one_sky(rng: Random, options: Options, size: int, most: int, profits: int) -> StarsInstance:
    maker = TargetMaker(rng, options, most, profits)
    nights = options.get("nights", max(1, min(most, size // rng.choice((2, 3, 4, 6, 8, 12)))))
    return StarsInstance(nights, tuple(maker.targets(size, range(nights))), maker.flex)


def with_ties(rng: Random, options: Options, size: int, most: int) -> StarsInstance:
    """Targets repeat, and then nights do, which leaves most twins as they are."""
    maker = TargetMaker(rng, options, min(most, rng.choice((24, 32, 48))))
    nights = options.get("nights", min(rng.choice((1, 2, 2, 2, 3, 3, 4)), max(1, size - 1)))

    def a_night_later(target: Target) -> Any:
        return mapped(target, {"night": lambda night: (night + 1) % nights})

    targets = pooled(rng, maker.rivals(size, nights), _NOT_TIED)
    targets = repeated(rng, targets, _NOT_TIED, a_night_later)
    skies: tuple[_Sky, ...] = tuple(
        tuple(tuple(w for w in target.windows if w.night == night) for target in targets)
        for night in range(nights)
    )
    if rng.random() < 0.65:
        skies = repeated(rng, skies, _NOT_TIED, _mirrored, *[partial(_traded, rng)] * 2)

    def windows(index: int) -> Iterator[Window]:
        for night, sky in enumerate(skies):
            for window in (replace(w, night=night) for w in sky[index]):
                has_instant = options.get("mandatory_instants")
                yield with_a_mandatory_instant(window, maker.flex) if has_instant else window

    tied = (replace(target, windows=windows(index)) for index, target in enumerate(targets))
    return StarsInstance(nights, tuple(tied), maker.flex)


def _mirrored(sky: _Sky) -> _Sky:
    dawn = max((w.deadline for windows in sky for w in windows), default=0)
    return tuple(
        tuple(
            replace(w, release=dawn - w.deadline, deadline=dawn - w.release, steps=()) for w in ws
        )
        for ws in sky
    )


def _traded(rng: Random, sky: _Sky) -> _Sky:
    """The same windows, held by other targets."""
    return tuple(rng.sample(sky, len(sky)))


def blocks_in_a_row(rng: Random, options: Options, size: int, most: int) -> StarsInstance:
    """Small instances in nights of their own or later in the same ones, shuffled together."""
    maker = TargetMaker(rng, options, most)
    maker.mandatory_share = 0  # or one of so many blocks would always be infeasible
    nights = options.get("nights", rng.choice((1, 3, size // 6, size // 3)))
    targets: list[Target] = []
    dawns, first = [0] * nights, 0
    while len(targets) < size:
        own = range(first, min(nights, first + rng.randint(1, 2)))
        dusk = max(dawns[night] for night in own)
        block = maker.targets(min(rng.randint(4, 7), size - len(targets)), own, dusk)
        for window in (window for target in block for window in target.windows):
            dawns[window.night] = max(dawns[window.night], window.deadline)
        targets += block
        first = own.stop % nights
    rng.shuffle(targets)
    return StarsInstance(nights, tuple(targets), maker.flex)
