"""A star schedule as a picture: nights are columns, and colour is profit."""

from collections import defaultdict
from datetime import UTC, datetime, time, timedelta
from typing import Any

from matplotlib.cm import ScalarMappable
from matplotlib.collections import PatchCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator, MultipleLocator

from starcut.drawing.canvas import Drawing, legible
from starcut.drawing.stars.sheets import as_html, as_pdf
from starcut.instances.stars.almanac import almanacs_of
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution

_LABELLED_NIGHTS = 16


def height(instance: StarsInstance, solution: StarsSolution) -> float:
    return 5.5


def draw(panel: Any, instance: StarsInstance, solution: StarsSolution) -> str:
    axes = panel.subplots()
    known = [seen for seen in solution.observations if 0 <= seen.target < len(instance.targets)]
    spans = instance.night_spans()
    shifts = _minutes_of_day(instance)
    usable = [
        Rectangle((n - 0.45, dusk + shifts[n]), 0.9, dawn - dusk)
        for n, (dusk, dawn) in spans.items()
    ]
    axes.add_collection(PatchCollection(usable, facecolor="#e8e8e8"))
    boxes = [
        Rectangle((o.night - 0.45, float(o.start) + shifts[o.night]), 0.9, float(o.end - o.start))
        for o in known
    ]
    profits = [_profit(instance, seen) for seen in known]
    colours = ScalarMappable(Normalize(0, max(profits, default=0) or 1), "viridis")
    faces = [colours.to_rgba(profit) for profit in profits]  # type: ignore[arg-type]
    axes.add_collection(PatchCollection(boxes, facecolor=faces, edgecolor="white", linewidth=0.4))
    panel.colorbar(colours, ax=axes, label="profit", pad=0.01, aspect=40)
    axes.autoscale_view()
    axes.invert_yaxis()
    axes.set(xlim=(-0.6, max(instance.nights, 1) - 0.4), xlabel="night", ylabel="time in the night")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if instance.calendar:
        shown = range(0, instance.nights, 1 + instance.nights // 12)
        axes.set_xticks(shown, [str(instance.calendar[night].evening) for night in shown])
        axes.set(xlabel="evening", ylabel="UT")
        axes.yaxis.set_major_locator(MultipleLocator(60))
        axes.yaxis.set_major_formatter(lambda minute, _: f"{minute // 60 % 24:02.0f}:00")
    if instance.nights <= _LABELLED_NIGHTS:
        legible_length = abs(axes.get_ylim()[0] - axes.get_ylim()[1]) / 55
        for seen, face in zip(known, faces, strict=True):
            if seen.end - seen.start >= legible_length:
                name = legible(instance.targets[seen.target].name or str(seen.target))
                middle, ink = (
                    float(seen.start + seen.end) / 2 + shifts[seen.night],
                    "black" if face[1] > 0.6 else "white",
                )
                axes.text(
                    seen.night, middle, name[:24], ha="center", va="center", size=7, color=ink
                )
    return f"{len(known)} of {len(instance.targets)} targets in {instance.nights} nights"


def _minutes_of_day(instance: StarsInstance) -> dict[int, float]:
    """For each night, its origin in minutes UT from the start of its evening's date."""
    shifts: dict[int, float] = defaultdict(float)
    for number, night in enumerate(instance.calendar or ()):
        shifts[number] = (night.origin - datetime.combine(night.evening, time(), UTC)) / timedelta(
            minutes=1
        )
    return shifts


def _profit(instance: StarsInstance, seen: Observation) -> float:
    """The full profit of the window, so that an invalid observation has a colour too."""
    target = instance.targets[seen.target]
    around = [
        w for w in target.windows if w.night == seen.night and w.release <= seen.start < w.deadline
    ]
    return float(max((target.profit_in(window) for window in around), default=target.profit))


DRAWING = Drawing(height, draw, as_pdf, lambda instance: bool(almanacs_of(instance)), as_html)
