"""What the fuzzer knows of stars."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from operator import attrgetter, sub
from random import Random
from typing import Any

import networkx as nx
from hypothesis.strategies import SearchStrategy

from starcut.instances import limits
from starcut.instances.record import replace
from starcut.instances.stars.model import StarsInstance, StarsSolution, Target
from starcut.verify.fuzz.domain import Domain, Options, Relation, Stretch
from starcut.verify.fuzz.records import made_whole, mapped, scaled, shifted
from starcut.verify.fuzz.scope import MODEST_MAGNITUDE
from starcut.verify.stars.checker import check
from starcut.verify.stars.examples import blocks_in_a_row, one_sky, with_ties
from starcut.verify.stars.strategies import stars_instances, with_a_mandatory_instant
from starcut.verify.verdict import Verdict

_INSTANTS = ("release", "deadline", "start", "end")
_TIMES = (*_INSTANTS, "duration")
_PUBLISHED_MAGNITUDE = 1000  # their times are minutes of a night


class StarsDomain(Domain):
    name = "stars"
    options = frozenset({"variant", "nights", "mandatory_instants"})
    elements = "targets"
    tiny_size = 6
    profit_fields = ("profit",)
    kept_fields = ("flex", "meridian")

    def check(self, instance: StarsInstance, solution: StarsSolution) -> Verdict:
        return check(instance, solution)

    def strategy(self, **options: Any) -> SearchStrategy[StarsInstance]:
        return stars_instances(**options)

    def draw(
        self, rng: Random, options: Options, size: int, most: int, profits: int = 0
    ) -> StarsInstance:
        return one_sky(rng, options, size, most, profits)

    def draw_tied(self, rng: Random, options: Options, size: int, most: int) -> StarsInstance:
        return with_ties(rng, options, size, most)

    def construct(
        self, rng: Random, options: Options, size: int, most: int
    ) -> tuple[StarsInstance, None]:
        return blocks_in_a_row(rng, options, size, most), None

    def tidy(self, instance: StarsInstance, options: Options) -> Any:
        """Meridians are the middles of their windows."""
        if not options.get("mandatory_instants"):
            return instance
        targets = (
            replace(
                t, windows=[replace(w, meridian=(w.release + w.deadline) // 2) for w in t.windows]
            )
            for t in instance.targets
        )
        return replace(instance, targets=targets)

    def usual_class(
        self, options: Options, magnitude: int | None, as_text: bool
    ) -> tuple[Options, int]:
        """Our JSON is also for variants and wide windows, of which none are published."""
        if as_text:
            return {**options, "mandatory_instants": True}, magnitude or _PUBLISHED_MAGNITUDE
        return options, magnitude or MODEST_MAGNITUDE

    def usual(self, instance: StarsInstance, options: Options) -> Any:
        """Profits are whole and above 0, and every target, window and night is of some use."""
        whole = made_whole(instance, self.profit_fields)
        whole = mapped(whole, {"profit": partial(max, 1)})
        targets = [_observable(t, options) for t in whole.targets if t.windows]
        if "nights" in options:
            return replace(instance, targets=targets)
        used = sorted({window.night for target in targets for window in target.windows})
        renumbered = mapped(tuple(targets), {"night": used.index})
        return replace(instance, nights=len(used), targets=renumbered)

    def admits(self, instance: StarsInstance, options: Options) -> bool:
        targets, has_instants = instance.targets, options.get("mandatory_instants")
        is_ipag = options.get("variant", "pure" if has_instants else "ipag").startswith("ipag")
        windows = (w for target in targets for w in target.windows) if has_instants else ()
        return (
            instance.nights == options.get("nights", max(1, instance.nights))
            and (is_ipag or all(map(_has_one_window_a_night, targets)))
            and all(with_a_mandatory_instant(w, instance.flex) == w for w in windows)
        )

    def stretch_to(
        self, rng: Random, instance: StarsInstance, options: Options, top: int
    ) -> Stretch:
        """A night's span is limited, so the largest times come from a late dusk."""
        times = (
            time
            for target in instance.targets
            for window in target.windows
            for stretch in window.stretches()
            for time in stretch
        )
        latest, top = max(1, max(times, default=1)), min(top, limits.TIME)
        factor = max(1, min(top, limits.NIGHT_SPAN) // latest) if rng.random() < 0.6 else 1
        is_reached = factor > 1 and top <= limits.NIGHT_SPAN
        return Stretch(factor, 0 if is_reached else max(0, top - factor * latest))

    def stretched(self, record: StarsInstance | StarsSolution, stretch: Stretch) -> Any:
        return shifted(scaled(record, _TIMES, stretch.factor), _INSTANTS, stretch.shift)

    def parts(self, instance: StarsInstance) -> Sequence[tuple[Sequence[int], StarsInstance]]:
        """Sets of targets whose windows meet no others."""
        rivals: nx.Graph[int] = nx.empty_graph(len(instance.targets))
        windows = sorted(
            (w.night, w.release, w.deadline, index)
            for index, target in enumerate(instance.targets)
            for w in target.windows
        )
        end, holder = (-1, 0), 0
        for night, release, deadline, index in windows:
            if (night, release) < end:
                rivals.add_edge(holder, index)
            end, holder = max(end, (night, deadline)), index
        groups = map(sorted, nx.connected_components(rivals))
        return [(g, replace(instance, targets=[instance.targets[i] for i in g])) for g in groups]

    def joined(self, solutions: Sequence[tuple[Sequence[int], StarsSolution]]) -> StarsSolution:
        renamed = (mapped(own, {"target": indices.__getitem__}) for indices, own in solutions)
        return StarsSolution(tuple(seen for own in renamed for seen in own.observations))

    def relations(self, instance: StarsInstance) -> Iterator[Relation]:
        targets = instance.targets
        last = {"target": len(targets) - 1, "night": instance.nights - 1}
        flip = partial(mapped, changes={name: partial(sub, last[name]) for name in last})
        turned = (
            replace(t, windows=sorted(t.windows, key=attrgetter("night")))
            for t in flip(targets[::-1])
        )
        yield Relation(
            "reversing the targets and nights", replace(instance, targets=turned), flip, flip
        )
        yield Relation("tripling all profits", scaled(instance, self.profit_fields, 3))
        yield Relation("removing the last target", replace(instance, targets=targets[:-1]))
        yield Relation(
            "doubling all times",
            self.stretched(instance, Stretch(2)),
            partial(scaled, fields=_TIMES, factor=2),
            partial(scaled, fields=_TIMES, factor=Fraction(1, 2)),
        )


def _observable(target: Target, options: Options) -> Any:
    """In the thesis's own Pure SOSP, a target also takes as long in one night as in another."""
    windows = target.windows
    if options.get("mandatory_instants") and options.get("variant", "pure") == "pure":
        shortest = min(window.duration for window in windows)
        steady = (replace(window, duration=shortest) for window in windows)
        windows = tuple(with_a_mandatory_instant(window, None) for window in steady)
    if not options.get("mandatory_instants"):
        windows = tuple(
            replace(w, deadline=max(w.deadline, w.release + w.duration)) for w in windows
        )
    return replace(target, windows=windows)


def _has_one_window_a_night(target: Target) -> bool:
    return len({window.night for window in target.windows}) == len(target.windows)
