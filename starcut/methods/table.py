"""Every method, one row each. Commands, the fuzzer and the cross-checking tests all read this."""

from functools import partial
from typing import Any

from starcut.instances.errors import InputError, quoted
from starcut.instances.jobs.conditions import (
    ALL_FIT,
    CONCAVE,
    NO_PREEMPTION,
    NO_RELEASES,
    NO_SPLITTING,
    ONE_MACHINE,
    ONE_RATE,
    ONE_RATE_EACH,
    PREEMPTION,
    RELEASES,
    equal,
    model,
)
from starcut.methods.row import Method, load

GROUND_TRUTHS = ("cpsat", "pulp", "enumeration")

_jobs, _stars, _glass = (partial(Method, problem) for problem in ("jobs", "stars", "glass"))
_SINGLE = (ONE_MACHINE, NO_RELEASES)
_PARALLEL = (NO_RELEASES, NO_PREEMPTION)

# fmt: off
METHODS = (
    _jobs("auto", "the cheapest exact method", "optimal", "methods.cheapest"),
    _jobs("cpsat", "ground truth", "optimal", "exact.jobs.cpsat"),
    _jobs("pulp", "ground truth", "optimal", "exact.jobs.mip"),
    _jobs("enumeration", "ground truth", "optimal", "exact.jobs.enumeration"),
    _jobs("algorithm-6", "Algorithm 6", "optimal", "exact.jobs.linear:solve_by_rate",
          (model("LP"), NO_RELEASES), "sorting"),
    _jobs("lbp-list", "I.6.2", "optimal", "exact.jobs.shortening:solve_by_rate",
          (*_SINGLE, model("LBP")), "sorting"),
    _jobs("algorithm-7", "Algorithm 7", "optimal", "exact.jobs.linear_program",
          (*_SINGLE, model("LBP"))),
    _jobs("algorithm-8", "Algorithm 8", "optimal", "exact.jobs.shortening:solve_by_length",
          (*_SINGLE, model("LBPST"), equal("p_min"), equal("rate")), "sorting"),
    _jobs("algorithm-10", "Algorithm 10", "feasible", "exact.jobs.shortening:schedule_all",
          (*_SINGLE, model("LBPSTIP"), ALL_FIT)),
    _jobs("algorithm-12", "Algorithm 12", "optimal", "exact.jobs.linear:solve_by_instant",
          (ONE_MACHINE, model("LP"), PREEMPTION), "sorting"),
    _jobs("by-release", "Theorem I.9.2.1", "optimal", "exact.jobs.linear:solve_by_release",
          (ONE_MACHINE, model("LP"), equal("rate")), "sorting"),
    _jobs("no-splitting", "Theorem I.9.2.2", "optimal", "exact.jobs.linear:solve_by_instant",
          (ONE_MACHINE, model("LP"), NO_SPLITTING), "sorting"),
    _jobs("splitting", "branch and bound of I.9.2", "optimal", "exact.jobs.splitting",
          (ONE_MACHINE, model("LP"), NO_PREEMPTION), "splitting"),
    _jobs("algorithm-11", "Algorithm 11", "optimal", "exact.jobs.antichains",
          (*_SINGLE, model("LBPSTIP")), "antichains"),
    _jobs("mirror", "I.9.1", "optimal", "methods.cheapest:solve_mirrored",
          (equal("deadline"), RELEASES)),
    _jobs("algorithm-1", "Algorithm 1", "optimal", "exact.jobs.instants",
          _PARALLEL, "all_instants"),
    _jobs("algorithm-2", "Algorithm 2 with Theta", "optimal",
          "exact.jobs.instants:solve_on_sums", _PARALLEL, "sums_of_durations"),
    _jobs("algorithm-2-prime", "Algorithm 2 with Theta'", "optimal",
          "exact.jobs.instants:solve_on_multiples", _PARALLEL, "multiples_of_durations"),
    _jobs("algorithm-3", "Algorithm 3", "optimal", "exact.jobs.profit_dp:solve_with_one_rate",
          (*_SINGLE, ONE_RATE), "pairs_of_profits"),
    _jobs("algorithm-4", "Algorithm 4", "optimal", "exact.jobs.profit_dp:solve_with_one_deadline",
          (*_SINGLE, equal("deadline"), ONE_RATE_EACH), "profits_without_each_job"),
    _jobs("algorithm-5", "Algorithm 5", "optimal",
          "exact.jobs.profit_dp:solve_with_one_initial_profit",
          (*_SINGLE, model("LPSTIP"), equal("w_min"), equal("deadline")), "pairs_of_jobs"),
    _jobs("algorithm-14", "Algorithm 14", "optimal", "exact.jobs.release_dp",
          (model("LPST"), equal("rate")), "releases_as_ends"),
    _jobs("matching-1", "I.7.1", "optimal", "exact.jobs.matchings:solve_with_one_deadline",
          (*_PARALLEL, model("LPSTIP"), equal("p_min"), equal("deadline")), "matchings_by_layout"),
    _jobs("matching-2", "I.7.2", "optimal", "exact.jobs.matchings:solve_with_one_rate",
          (*_PARALLEL, model("LPSTIP"), equal("p_min"), equal("rate")), "matchings_by_count"),
    _jobs("matching-3", "I.7.3", "optimal", "exact.jobs.matchings:solve_with_one_p_max",
          (*_PARALLEL, model("LBPST"), equal("p_max"), equal("deadline")), "one_matching"),
    _jobs("algorithm-13", "Algorithm 13", "optimal", "exact.jobs.flow",
          (CONCAVE, PREEMPTION), "flow"),
    _jobs("lns", "Algorithm 1 on stretches", "feasible", "heuristics.jobs.lns"),

    _stars("auto", "column generation, negotiation, CP-SAT", "optimal", "heuristics.stars.auto"),
    _stars("cpsat", "ground truth", "optimal", "exact.stars.cpsat"),
    _stars("pulp", "ground truth", "optimal", "exact.stars.mip"),
    _stars("enumeration", "ground truth", "optimal", "exact.stars.enumeration"),
    _stars("greedy", "Algorithms 15 to 17", "feasible", "heuristics.stars.greedy"),
    _stars("lns", "Algorithm 18", "feasible", "heuristics.stars.lns"),
    _stars("annealing", "baseline of II.4.3", "feasible", "heuristics.stars.annealing"),

    _glass("auto", "guided beam search, CP-SAT", "feasible", "heuristics.glass.auto"),
    _glass("cpsat", "ground truth", "optimal", "exact.glass.cpsat"),
    _glass("enumeration", "ground truth", "optimal", "exact.glass.enumeration"),
    _glass("depth-first", "III.3.1", "feasible", "heuristics.glass.searches:depth_first"),
    _glass("astar", "Algorithm 19", "feasible", "heuristics.glass.searches:a_star"),
    _glass("beam", "III.3.1", "feasible", "heuristics.glass.passes:solve_with_growing_beams"),
    _glass("sma", "SMA* of III.3.1", "feasible", "heuristics.glass.searches:sma_star"),
    _glass("mba", "Algorithm 20", "feasible", "heuristics.glass.searches:mba_star"),
    _glass("dpa", "DPA* of III.4", "feasible", "heuristics.glass.searches:dpa_star"),
    _glass("complete", "III.4", "feasible", "heuristics.glass.searches:complete"),
)
# fmt: on


def methods_for(problem: str) -> list[Method]:
    return [method for method in METHODS if method.problem == problem]


def load_bound(problem: str) -> Any:
    return load(f"exact.{problem}.bound:bound")


def narrowing_for(method: Method) -> dict[str, Any]:
    """Options for the problem's strategy that make it draw instances of the method's class."""
    pairs = [condition.narrowing for condition in method.conditions if condition.narrowing]
    equal = [value for option, value in pairs if option == "equal"]
    return dict(pairs) | ({"equal": equal} if equal else {})


def find_method(problem: str, name: str) -> Method:
    known = {method.name: method for method in methods_for(problem)}
    if name not in known:
        raise InputError(f"{problem} has no method {quoted(name)}; it has {', '.join(known)}")
    return known[name]
