"""A job schedule as a Gantt chart: machines are rows, and colour is profit over time."""

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from starcut.drawing.canvas import Drawing, legible
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.numbers import Rational
from starcut.verify.jobs.checker import profit_of

_CHARACTERS = 150  # that fit across the chart


def height(instance: JobsInstance, solution: JobsSolution) -> float:
    return 1.6 + 0.5 * min(instance.machines, 16)


def draw(panel: Any, instance: JobsInstance, solution: JobsSolution) -> str:
    axes = panel.subplots()
    runs = [a for a in solution.assignments if 0 <= a.job < len(instance.jobs) and a.start < a.end]
    lengths: dict[int, Rational] = defaultdict(int)
    for run in runs:
        lengths[run.job] += run.end - run.start
    density = {j: float(profit_of(instance.jobs[j], p) / p) for j, p in lengths.items()}
    colours = ScalarMappable(Normalize(0, max(density.values(), default=0) or 1), "viridis")
    horizon = float(max([1, *(job.deadline for job in instance.jobs), *(run.end for run in runs)]))
    boxes, faces = [], colours.to_rgba(np.array([density[run.job] for run in runs]))
    for run, (_, green, _, _) in zip(runs, faces, strict=True):
        left, right, row = float(run.start), float(run.end), run.machine
        boxes.append([(left, row - 0.4), (right, row - 0.4), (right, row + 0.4), (left, row + 0.4)])
        name = legible(instance.jobs[run.job].name or str(run.job))[:24]
        if len(name) <= _CHARACTERS * (right - left) / horizon and instance.machines <= 40:
            ink = "black" if green > 0.6 else "white"
            axes.text((left + right) / 2, row, name, ha="center", va="center", size=8, color=ink)
    outline = 0.6 if len(runs) < 1000 else 0
    axes.add_collection(
        PolyCollection(boxes, facecolors=faces, edgecolors="white", linewidths=outline)
    )
    panel.colorbar(colours, ax=axes, label="profit / time", pad=0.01)
    rows = max([min(instance.machines, 16), *(run.machine + 1 for run in runs)])
    axes.set(xlim=(0, horizon), ylim=(rows - 0.4, -0.6), xlabel="time", ylabel="machine")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return f"{len(lengths)} of {len(instance.jobs)} jobs"


DRAWING = Drawing(height, draw)
