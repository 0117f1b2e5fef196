"""One night's observations in a fixed order, at the starts that cost least in all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Visit(NamedTuple):
    """`costs` has an entry for each minute of the night at which it could start, or is infinite."""

    target: int
    duration: int
    costs: NDArray[np.float64]


class Timeline:
    """Immutable. Two dynamic programs, from dusk and from dawn, price any insertion at once."""

    def __init__(self, visits: Sequence[Visit], minutes: int) -> None:
        self.visits, self._minutes = tuple(visits), minutes
        # The least cost of the first k visits, if they have ended by each minute; and of the
        # visits from the k-th on, if they start no sooner.
        self._before = np.zeros((len(visits) + 1, minutes + 1))
        self._after = np.zeros_like(self._before)
        for k, visit in enumerate(visits):
            ended = self._before[k + 1]
            ended[: visit.duration] = np.inf
            ended[visit.duration :] = np.minimum.accumulate(self._before[k] + visit.costs)[
                : -visit.duration
            ]
        for k in reversed(range(len(visits))):
            begun, visit = self._after[k], visits[k]
            begun[:] = np.inf
            begun[: -visit.duration] = (
                visit.costs[: -visit.duration] + self._after[k + 1, visit.duration :]
            )
            begun[::-1] = np.minimum.accumulate(begun[::-1])
        self.cost = float(self._before[-1, -1])

    def best_insertion(self, visit: Visit) -> tuple[float, int]:
        """What it adds to the cost at least, the others giving way, and its place in the order."""
        totals = (self._before + visit.costs)[:, : -visit.duration] + self._after[
            :, visit.duration :
        ]
        least = totals.min(axis=1)
        return float(least.min()) - self.cost, int(least.argmin())

    def with_visit(self, visit: Visit, place: int) -> "Timeline":
        return Timeline([*self.visits[:place], visit, *self.visits[place:]], self._minutes)

    def without(self, targets: Sequence[int]) -> "Timeline":
        return Timeline([v for v in self.visits if v.target not in targets], self._minutes)

    def starts(self) -> list[int]:
        starts, now = [], 0
        for k, visit in enumerate(self.visits):
            totals = visit.costs[: -visit.duration] + self._after[k + 1, visit.duration :]
            starts.append(now + int(totals[now:].argmin()))
            now = starts[-1] + visit.duration
        return starts
