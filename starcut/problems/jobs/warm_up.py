"""Tiny runs that compile the kernels; those of the search each in a process of its own."""

from contextlib import suppress

from starcut.engine.run import Budget, Run, RunIsOver
from starcut.exact.jobs.bound import Bounding
from starcut.exact.jobs.scaled import Scaled
from starcut.heuristics.jobs.lns import Search
from starcut.heuristics.jobs.moves import anneal
from starcut.instances.jobs.generate import generate
from starcut.problems.compiling import awaits_compiling, compile_together


def compile_search() -> None:
    if awaits_compiling(anneal):
        compile_together([moves, subgradient_steps])


def compile_all() -> None:
    compile_search()
    moves()
    subgradient_steps()
    sweeps()


def moves() -> None:
    Search(generate(4, releases=True), Run(Budget(iterations=1))).improve()


def subgradient_steps() -> None:
    instance = generate(60, "plp", releases=True)
    Bounding(instance, Scaled(instance), Run(Budget())).refine(1)


def sweeps() -> None:
    from starcut.exact.jobs import reduced_costs  # the search does without HiGHS

    with suppress(RunIsOver):
        reduced_costs.solve(generate(8, machines=2, releases=True), Run(Budget()))
