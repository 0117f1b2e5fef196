"""The methods for glass, one row each."""

from functools import partial

from starcut.problems.method import Method

_row = partial(Method, "glass")

# fmt: off
METHODS = (
    _row("auto", "guided beam search, CP-SAT", "feasible", "problems.glass.auto"),
    _row("cpsat", "ground truth", "optimal", "exact.glass.cpsat"),
    _row("pulp", "ground truth", "optimal", "exact.glass.mip"),
    _row("enumeration", "ground truth", "optimal", "exact.glass.enumeration"),
    _row("columns", "exact, for few stacks", "optimal", "exact.glass.columns.search"),
    _row("depth-first", "III.3.1", "feasible", "heuristics.glass.searches:depth_first"),
    _row("astar", "Algorithm 19", "feasible", "heuristics.glass.searches:a_star"),
    _row("beam", "III.3.1", "feasible", "heuristics.glass.passes:solve_with_growing_beams"),
    _row("sma", "SMA* of III.3.1", "feasible", "heuristics.glass.searches:sma_star"),
    _row("mba", "Algorithm 20", "feasible", "heuristics.glass.searches:mba_star"),
    _row("dpa", "DPA* of III.4", "feasible", "heuristics.glass.searches:dpa_star"),
    _row("complete", "III.4", "feasible", "heuristics.glass.searches:complete"),
)
# fmt: on
