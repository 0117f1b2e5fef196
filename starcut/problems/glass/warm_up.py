"""Tiny runs that compile the kernels of `auto`, shared out between processes."""

from starcut.engine.compiled import compile_for
from starcut.engine.run import Budget, Run
from starcut.exact.glass.bound import price_bounds
from starcut.exact.glass.columns.search import is_worth_compiling, try_to_prove
from starcut.exact.glass.prices import PriceSearch
from starcut.exact.glass.pricing import price_plate
from starcut.heuristics.glass.batch import batch_of, root_node
from starcut.heuristics.glass.beam import advance, new_beam
from starcut.heuristics.glass.guide import plain_guide
from starcut.heuristics.glass.passes import NO_STEPS
from starcut.heuristics.glass.proposing import Turn, propose
from starcut.heuristics.glass.replay import replay
from starcut.instances.glass.model import GlassInstance, Item, Parameters
from starcut.problems.compiling import awaits_compiling, compile_together

_TINY = GlassInstance((Item(0, 2, 3, 0, 1),), (), Parameters(1, 8, 6, 1, 8, 1, 1))


def compile_auto(instance: GlassInstance) -> None:
    if awaits_compiling(advance, price_plate):
        has_few_states = is_worth_compiling(instance)
        compile_together([beam_search, proposing_prices_and_replay, *[columns] * has_few_states])


def compile_all() -> None:
    from starcut.heuristics.glass import searches

    compile_auto(_TINY)
    for warm_up in (beam_search, proposing_prices_and_replay, columns):
        warm_up()
    run = Run(Budget(), maximise=False)
    run.share([price_bounds(_TINY, run)])
    searches.mba_star(_TINY, Run(Budget(iterations=1), maximise=False))


def beam_search() -> None:
    """By the time the beam needs `propose`, the other process has it in the cache."""
    batch = batch_of(_TINY)
    advance(batch, new_beam(batch, plain_guide(batch, 0), root_node(), 1), 1)


def proposing_prices_and_replay() -> None:
    batch, run = batch_of(_TINY), Run(Budget(), maximise=False)
    beam = new_beam(batch, plain_guide(batch, 0), root_node(), 1)
    spaces = beam.guide, beam.branching, beam.candidates, beam.sieve
    compile_for(propose, batch, *spaces, beam.nodes[0], beam.taken[0], Turn(0, 0, 0))
    run.share([PriceSearch(_TINY, run).converge()])
    replay(batch, NO_STEPS)


def columns() -> None:
    run = Run(Budget(), maximise=False)
    run.share([try_to_prove(_TINY, run, run.conclude)])
