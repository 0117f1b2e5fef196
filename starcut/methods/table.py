"""Every method, one row each. Commands, the fuzzer and the cross-checking tests all read this."""

from functools import partial

from starcut.instances.errors import InputError, quoted
from starcut.methods.row import Method

GROUND_TRUTHS = ("cpsat", "pulp", "enumeration")

_stars = partial(Method, "stars")

# fmt: off
METHODS = (
    _stars("auto", "column generation, negotiation, CP-SAT", "optimal", "heuristics.stars.auto"),
    _stars("cpsat", "ground truth", "optimal", "exact.stars.cpsat"),
    _stars("pulp", "ground truth", "optimal", "exact.stars.mip"),
    _stars("enumeration", "ground truth", "optimal", "exact.stars.enumeration"),
    _stars("greedy", "Algorithms 15 to 17", "feasible", "heuristics.stars.greedy"),
    _stars("lns", "Algorithm 18", "feasible", "heuristics.stars.lns"),
    _stars("annealing", "baseline of II.4.3", "feasible", "heuristics.stars.annealing"),
)
# fmt: on


def methods_for(problem: str) -> list[Method]:
    return [method for method in METHODS if method.problem == problem]


def find_method(problem: str, name: str) -> Method:
    known = {method.name: method for method in methods_for(problem)}
    if name not in known:
        raise InputError(f"{problem} has no method {quoted(name)}; it has {', '.join(known)}")
    return known[name]
