"""One night as an observer sees it: altitudes against time, and a list of the observations."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from starcut.drawing.canvas import legible
from starcut.instances.numbers import readable
from starcut.instances.stars.almanac import TURN, Almanac, separation
from starcut.instances.stars.model import Observation, StarsInstance
from starcut.instances.stars.notation import hours, signed_degrees

TITLES = (
    "",
    "UT",
    "Local",
    "LST",
    "Target",
    "RA (ICRS)",
    "Dec",
    "Min",
    "Airmass",
    "Moon",
    "Priority",
)
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7a5195", "#b8860b")
_TWILIGHTS = (
    (-0.83, 90, "#ffe9a8"),
    (-6, -0.83, "#c4d7ee"),
    (-12, -6, "#d7e4f4"),
    (-18, -12, "#eaf0f9"),
)
_AIRMASSES = (1, 1.1, 1.3, 1.5, 2, 3)
_FEW = 12  # observations, whose names and whole curves leave the picture legible


class Night:
    def __init__(
        self, instance: StarsInstance, almanac: Almanac, number: int, own: Sequence[Observation]
    ) -> None:
        self._instance, self._almanac = instance, almanac
        self._own = sorted(own, key=lambda seen: seen.start)
        dated = (instance.calendar or ())[number]
        self.title, self._unallocated = f"Night of {dated.evening:%A %Y-%m-%d}", dated.unallocated
        minutes = np.arange(-360, 1081, 3.0)
        suns = np.array([almanac.altitude(almanac.sun(m), m) for m in minutes])
        edges = [*minutes[suns < 0], *(float(t) for s in own for t in (s.start, s.end))]
        is_shown = (minutes >= min(edges) - 20) & (minutes <= max(edges) + 20)
        self._minutes, self._suns = minutes[is_shown], suns[is_shown]

    def remarks(self, idle: Any) -> str:
        almanac, middle = self._almanac, float(self._minutes.mean())
        ends = (almanac.moment(float(self._minutes[k])).astimezone(almanac.zone) for k in (0, -1))
        offsets = dict.fromkeys(f"{end:%z}" for end in ends)
        zone = ", then ".join(f"UT{offset[:3]}:{offset[3:]}" for offset in offsets)
        hatching = " Hatched time is not allocated." if self._unallocated else ""
        return (
            f"{legible(almanac.site.name)}; local time is {zone}. "
            f"{len(self._own)} observation(s), {readable(idle)} min idle. "
            f"The Moon is {almanac.illumination(middle):.0%} lit.{hatching}"
        )

    def rows(self, observed: Collection[int]) -> list[list[str]]:
        almanac, rows = self._almanac, []
        for number, seen in enumerate(self._own, 1):
            target = self._instance.targets[seen.target]
            start, end, middle = (
                float(seen.start),
                float(seen.end),
                float(seen.start + seen.end) / 2,
            )
            airmass = almanac.airmass(target, middle)
            stars = "".join(f", offset from {star.name}" for star in target.offset_stars)
            rows.append(
                [
                    f"{number}" + "\u2713" * (seen.target in observed),
                    f"{almanac.moment(start):%H:%M}\u2013{almanac.moment(end):%H:%M}",
                    f"{almanac.moment(start).astimezone(almanac.zone):%H:%M}",
                    hours(almanac.sidereal(start) + 0.125)[:5],
                    legible((target.name or f"target {seen.target}") + stars),
                    hours(target.ra or 0),
                    signed_degrees(target.dec or 0),
                    f"{end - start:g}",
                    f"{airmass:.2f}" if airmass else "",
                    f"{separation(almanac.star(target), almanac.moon(middle)):.0f}°",
                    f"{float(target.profit):.4g}",
                ]
            )
        return rows

    def draw(self, axes: Any) -> None:
        almanac, minutes = self._almanac, self._minutes
        for low, high, colour in _TWILIGHTS:
            is_in = (self._suns > low) & (self._suns <= high)
            is_in |= np.roll(is_in, 1) & (minutes > minutes[0])  # so that the bands meet
            axes.fill_between(minutes, 0, 100, where=is_in, color=colour, linewidth=0)
        for first, last in self._unallocated:
            axes.axvspan(
                first, last, facecolor="none", edgecolor="#bbbbbb", hatch="//", linewidth=0.6
            )
        moon = [almanac.altitude(almanac.moon(minute), minute) for minute in minutes]
        axes.plot(minutes, moon, "--", color="#444444", linewidth=1.2)
        if max(moon) > 3:
            place = int(np.clip(np.argmax(moon), 10, len(minutes) - 11))
            axes.annotate(
                "Moon",
                (minutes[place], max(moon[place], 0)),
                (0, 4),
                textcoords="offset points",
                ha="center",
            )
        for number, seen in enumerate(self._own):
            self._draw_target(axes, number, seen)
        axes.set(
            xlim=(minutes[0], minutes[-1]),
            ylim=(0, 96),
            yticks=range(0, 91, 15),
            ylabel="altitude, degrees",
        )
        axes.grid(color="#dddddd", linewidth=0.5)
        axes.set_axisbelow(True)
        right = axes.secondary_yaxis("right")
        right.set_yticks(
            np.degrees(np.arcsin(1 / np.array(_AIRMASSES))), [f"{a:g}" for a in _AIRMASSES]
        )
        right.set_ylabel("airmass")
        self._draw_times(axes)

    def _draw_target(self, axes: Any, number: int, seen: Observation) -> None:
        target, colour = self._instance.targets[seen.target], _COLOURS[number % len(_COLOURS)]
        track, is_few = self._almanac.track(target), len(self._own) <= _FEW

        def altitudes(minutes: Any) -> Any:
            sines = track.middle + track.swing * np.cos(
                np.radians(TURN * (minutes - track.transit))
            )
            return np.degrees(np.arcsin(np.clip(sines, -1, 1)))

        slot = np.linspace(float(seen.start), float(seen.end), 21)
        axes.plot(
            self._minutes,
            altitudes(self._minutes),
            color=colour,
            linewidth=0.6,
            alpha=0.7 if is_few else 0.25,
        )
        axes.plot(slot, altitudes(slot), color=colour, linewidth=4, solid_capstyle="butt", zorder=3)
        axes.fill_between(slot, 0, 2.5, color=colour, linewidth=0)
        label = (
            f"{number + 1} {legible(target.name or '')[:14]}"
            if len(self._own) <= _FEW // 2
            else str(number + 1)
        )
        axes.annotate(
            label,
            (slot[10], (np.min if number % 2 else np.max)(altitudes(slot))),
            (0, -10 if number % 2 else 4),
            textcoords="offset points",
            ha="center",
            size=8 if is_few else 7,
            color=colour,
            weight="bold",
        )

    def _draw_times(self, axes: Any) -> None:
        almanac = self._almanac

        def of_the_day(moment: Any) -> float:
            return float(60 * moment.hour + moment.minute + moment.second / 60)

        clocks: list[tuple[str, Any, Callable[[float], float]]] = [
            ("UT", axes, lambda m: of_the_day(almanac.moment(m))),
            (
                "local time",
                axes.secondary_xaxis("top"),
                lambda m: of_the_day(almanac.moment(m).astimezone(almanac.zone)),
            ),
            ("sidereal time", axes.secondary_xaxis(-0.15), lambda m: 4 * almanac.sidereal(m)),
        ]
        minutes = np.arange(self._minutes[0], self._minutes[-1])
        for name, scale, clock in clocks:
            whole = np.array([int(clock(float(minute)) // 60) for minute in minutes])
            changes = np.flatnonzero(np.diff(whole)) + 1
            scale.set_xticks(minutes[changes], [f"{hour:02}h" for hour in whole[changes]])
            scale.set_xlabel(name, labelpad=4 if name == "local time" else 1)
