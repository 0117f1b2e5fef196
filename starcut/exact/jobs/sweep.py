"""One sweep through time, which keeps the partial schedules of least loss."""

from collections.abc import Callable, Sequence

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Task
from starcut.exact.jobs.labels import (
    COUNTS,
    LABEL,
    LINK,
    NONE,
    Front,
    Moment,
    advance,
    collect_links,
    rehash,
)

_STEPS = 50_000  # labels between two looks at the run
_STEPS_A_CALL = 300  # that take as long as Python does around a call of the kernel
_LEAST_ROOM = 64  # labels


class Sweep:
    """Where there would be twice `width` labels, only the best `width` are kept.

    Once `through` has ended, `best` has the rows of the best schedule found, if any. No schedule
    that loses `certain` or less is better than that one.
    """

    def __init__(self, moments: Sequence[Moment], budget: int, width: int) -> None:
        self._moments, self._width, self.certain = moments, width, budget
        self.best: list[int] | None = None
        self._most_starts = max(len(moment.starts) for moment in moments)
        first, counts = np.array([(0, 0, 0, NONE, 0)], LABEL), np.array([(0, 1, 0)], COUNTS)
        links = np.empty(4 * self._most_starts + _LEAST_ROOM, LINK)
        self._front, self._counts = (
            Front(first, first, np.empty(0, np.int32), links, counts),
            counts[0],
        )

    def through(self, budget: Callable[[], int]) -> Task:
        """The `budget` may fall on the way, as others find better schedules."""
        counts, steps = self._counts, 0
        for moment in self._moments:
            self._begin(moment)
            ceiling = budget()
            while counts["waiting"]:
                if counts["passed"] == len(self._front.passed):
                    ceiling = self._make_room(ceiling)
                if counts["links"] + len(moment.starts) > len(self._front.links):
                    self._free_links()
                self.certain = min(self.certain, ceiling)
                steps += advance(self._front, moment, ceiling, _STEPS) + _STEPS_A_CALL
                if steps >= _STEPS:
                    steps = 0
                    yield
            if not counts["passed"]:
                return
        # At the end no machine is busy and no job open, so one label is left.
        link, self.best = self._front.passed[0]["link"], []
        while link != NONE:
            row, link = self._front.links[link].item()
            self.best.append(row)

    def _begin(self, moment: Moment) -> None:
        count = int(self._counts["passed"])
        # The stack grows by at most all starts for each machine.
        waiting = _resized(self._front.passed[:count], count + moment.machines * len(moment.starts))
        self._front = self._front._replace(waiting=waiting)
        self._counts["waiting"] = count
        self._hold(waiting[:0], max(2 * count, _LEAST_ROOM))

    def _make_room(self, ceiling: int) -> int:
        """Returns the ceiling for the rest of the moment, which is below any label dropped."""
        labels = self._front.passed
        if len(labels) >= 2 * self._width:
            order = np.argpartition(labels["loss"], self._width)
            ceiling = min(ceiling, int(labels["loss"][order[self._width]]) - 1)
            labels = labels[order[: self._width]]
        self._hold(labels, 2 * len(labels))
        return ceiling

    def _hold(self, labels: Array, room: int) -> None:
        room = min(room, 2 * self._width)
        places = np.empty(2 << (room - 1).bit_length(), np.int32)
        self._front = self._front._replace(passed=_resized(labels, room), places=places)
        self._counts["passed"] = len(labels)
        rehash(self._front)

    def _free_links(self) -> None:
        links = self._front.links
        collect_links(self._front, np.empty(len(links), np.int32))
        used = int(self._counts["links"])
        if len(links) < (wanted := 4 * (used + self._most_starts)):
            self._front = self._front._replace(links=_resized(links[:used], wanted))


def _resized(records: Array, size: int) -> Array:
    larger = np.empty(size, records.dtype)
    larger[: len(records)].view(np.uint8)[:] = records.view(np.uint8)  # not field by field
    return larger
