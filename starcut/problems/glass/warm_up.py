"""Tiny runs that compile the kernels of `auto`, in two halves of about equal cost."""

from starcut.engine.ahead import compile_together
from starcut.engine.compiled import awaits_compiling
from starcut.engine.run import Budget, Run
from starcut.exact.glass.prices import PriceSearch
from starcut.exact.glass.pricing import price_plate
from starcut.exact.glass.progress import progress_bound
from starcut.heuristics.glass.batch import batch_of, root_node
from starcut.heuristics.glass.beam import advance, new_beam
from starcut.heuristics.glass.guide import plain_guide
from starcut.heuristics.glass.passes import NO_STEPS
from starcut.heuristics.glass.replay import replay
from starcut.instances.glass.model import GlassInstance, Item, Parameters

_TINY = GlassInstance((Item(0, 2, 3, 0, 1),), (), Parameters(1, 8, 6, 1, 8, 1, 1))


def compile_auto() -> None:
    if awaits_compiling(advance, price_plate):
        compile_together([beam, bounds_and_replay])


def compile_all() -> None:
    from starcut.heuristics.glass import searches

    compile_auto()
    for warm_up in (beam, bounds_and_replay):
        warm_up()
    searches.mba_star(_TINY, Run(Budget(iterations=1), maximise=False))


def beam() -> None:
    batch = batch_of(_TINY)
    advance(batch, new_beam(batch, plain_guide(batch, 0), root_node(), 1), 1)


def bounds_and_replay() -> None:
    replay(batch_of(_TINY), NO_STEPS)
    run = Run(Budget(), maximise=False)
    run.share([PriceSearch(_TINY, run).converge(), progress_bound(_TINY, run)])
