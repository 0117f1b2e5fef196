"""Tiny runs that compile the kernels of `auto`, in two halves of about equal cost."""

from starcut.engine.run import Budget, Run
from starcut.exact.stars.finish import surviving_windows
from starcut.exact.stars.options import options_of
from starcut.exact.stars.prices import PriceSearch
from starcut.heuristics.randomness import random_state
from starcut.heuristics.stars.annealing import anneal
from starcut.heuristics.stars.greedy import greedy_plan
from starcut.heuristics.stars.lagrangian import Settings, new_state, sweep
from starcut.heuristics.stars.plan import new_plan
from starcut.instances.stars.model import StarsInstance, Target, Window
from starcut.problems.compiling import awaits_compiling, compile_together

_TINY = StarsInstance(1, (Target(1, (Window(0, 0, 3, 2),)),))


def compile_auto() -> None:
    if awaits_compiling(anneal, sweep):
        compile_together([local_search, prices_and_sweeps])


def compile_all() -> None:
    from starcut.heuristics.stars import lns

    compile_auto()
    for warm_up in (local_search, prices_and_sweeps):
        warm_up()
    lns.solve(_TINY, Run(Budget(iterations=1)))


def local_search() -> None:
    options = options_of(_TINY)
    plan = greedy_plan(options, Run(Budget()))
    anneal(new_plan(options, plan.random, plan.best), 1.0, 1)


def prices_and_sweeps() -> None:
    options = options_of(_TINY)
    search = PriceSearch(options)
    search.step()
    surviving_windows(search, 0)
    state = new_state(options, random_state(0))
    sweep(options.by_release, options.night_ends, state, Settings(1.0, 1.0, 1.0))
