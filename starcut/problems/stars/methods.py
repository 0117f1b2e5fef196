"""The methods for stars, one row each."""

from functools import partial

from starcut.problems.method import Method

_row = partial(Method, "stars")

# fmt: off
METHODS = (
    _row("auto", "column generation, Lagrangian heuristic, CP-SAT", "optimal",
         "problems.stars.auto"),
    _row("cpsat", "ground truth", "optimal", "exact.stars.cpsat"),
    _row("pulp", "ground truth", "optimal", "exact.stars.mip"),
    _row("enumeration", "ground truth", "optimal", "exact.stars.enumeration"),
    _row("greedy", "Algorithms 15 to 17", "feasible", "heuristics.stars.greedy"),
    _row("lns", "Algorithm 18", "feasible", "heuristics.stars.lns"),
    _row("annealing", "baseline of II.4.3", "feasible", "heuristics.stars.annealing"),
)
# fmt: on
