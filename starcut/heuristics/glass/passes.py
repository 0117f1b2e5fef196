"""Running the beam search for a `Run`: passes of a given width or a given time."""

import threading
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.glass.packing import quick_bound
from starcut.heuristics.glass.batch import STEP, batch_of, root_node
from starcut.heuristics.glass.beam import (
    advance,
    best_steps,
    bytes_per_width,
    count_levels,
    new_beam,
)
from starcut.heuristics.glass.chaining import chained
from starcut.heuristics.glass.guide import FOR_MANY_COPIES, plain_guide, tuned_guide
from starcut.heuristics.glass.proposing import Guide
from starcut.heuristics.glass.replay import plan_of_steps, replay
from starcut.instances.glass.model import GlassInstance

NO_STEPS = np.zeros(0, STEP)
_USUAL_WASTE_RATE = 0.1
_MOST_NODES = 2**31 - 1  # that a pass can name
_SETTLED = 30  # levels, after which a pass knows its own speed
_QUOTA = 100_000  # nodes times stacks, between two looks at the run
_CHAINS = 32
_FINISHING = 1.5  # checking and saving a plan, and a last one that is under way, over building it


class Outcome(NamedTuple):
    waste: int | None
    steps: Array
    is_truncated: bool  # a wider beam would have seen more
    is_capped: bool  # but memory allows none
    speed: float  # nodes in the whole budget, at this pace


class Passes:
    """What the workers share: the batch, and the best plan's insertions."""

    def __init__(self, instance: GlassInstance, run: Run) -> None:
        quick_bound(instance, run)
        self._instance, self._run, self._lock = instance, run, threading.Lock()
        self.batch = batch_of(instance)
        self.best = NO_STEPS
        self._memory = run.budget.memory * 3 // 4 // run.budget.workers  # the rest is the bounds'

    @property
    def waste_rate(self) -> float:
        waste = self._run.objective
        return _USUAL_WASTE_RATE if waste is None else min(float(waste / self.batch.item_area), 0.5)

    def search(
        self,
        guide: Guide,
        width: int,
        until: float | None = None,
        prefix: Array = NO_STEPS,
        must_win: bool = True,
        beat: int | None = None,
    ) -> Generator[None, None, Outcome]:
        """One pass that completes `prefix`, narrowing to end by the budget share `until`.

        With `must_win`, it gives up nodes that cannot beat the best plan, and may find nothing.
        It also gives up those that waste as much as `beat`.
        """
        run, batch = self._run, self.batch
        levels = count_levels(guide, prefix)
        most = max(1, self._memory // bytes_per_width(batch, guide, levels))
        most = min(most, _MOST_NODES // (levels + 1))
        is_capped, width = width >= most, min(width, most)
        beam = new_beam(batch, guide, replay(batch, prefix), width)
        state, waste, steps = beam.state[0], None, NO_STEPS
        state["best"] = beat or state["best"]
        started, quota = run.spent, 1 + _QUOTA // len(batch.stack_ends)
        while state["waiting"]:
            if must_win and run.objective is not None:
                state["best"] = min(state["best"], int(run.objective))
            known, before = int(state["best"]), int(state["expanded"])
            advance(batch, beam, quota)
            run.take_iterations(int(state["expanded"]) - before)
            if state["best"] < known:
                waste, steps = int(state["best"]), np.concatenate([prefix, best_steps(beam)])
                self._offer(waste, steps)
            speed = int(state["expanded"]) / max(run.spent - started, 1e-15)
            if until is not None and (done := int(state["level"])) > _SETTLED:
                affordable = speed * (until - run.spent) / max(1, levels - done)
                state["width"] = int(np.clip(affordable, 1 + width // 50, width))
            yield
        return Outcome(waste, steps, bool(state["truncated"]), is_capped, speed)

    def quick_plan(self) -> None:
        """One plan in a time that does not grow with the stacks. With few plates it may fail."""
        chains = chained(self.batch, _CHAINS)
        batch = chains.batch
        guide = tuned_guide(batch, self.waste_rate, FOR_MANY_COPIES, np.zeros(batch.items))
        beam = new_beam(batch, guide, root_node(), 1)
        state = beam.state[0]
        unbeaten = int(state["best"])
        while state["waiting"] and not self._run.is_abandoned:
            advance(batch, beam, _QUOTA // len(batch.stack_ends))
        if state["best"] < unbeaten:
            self._offer(int(state["best"]), chains.real_steps(best_steps(beam)))

    def _offer(self, waste: int, steps: Array) -> None:
        with self._lock:
            if self._run.improves(waste):
                self.best, started = steps, self._run.elapsed
                self._run.offer(*plan_of_steps(self._instance, self.batch, steps))
                self._run.reserve(_FINISHING * (self._run.elapsed - started))


def solve_with_growing_beams(instance: GlassInstance, run: Run) -> None:
    """The method `beam`: one level an item, and twice the width each time."""
    passes = Passes(instance, run)

    def widen() -> Task:
        width = 1
        while True:
            outcome = yield from passes.search(plain_guide(passes.batch, passes.waste_rate), width)
            if outcome.is_capped or not outcome.is_truncated:
                return
            width *= 2

    run.share([widen()])
