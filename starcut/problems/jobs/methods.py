"""The methods for jobs, one row each."""

from functools import partial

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
from starcut.problems.method import Method

_row = partial(Method, "jobs")
_SINGLE = (ONE_MACHINE, NO_RELEASES)
_PARALLEL = (NO_RELEASES, NO_PREEMPTION)
_work = "exact.jobs.work:{}".format
SORTING = _work("sorting")

# fmt: off
METHODS = (
    _row("auto", "the cheapest exact method", "optimal", "problems.jobs.auto"),
    _row("cpsat", "ground truth", "optimal", "exact.jobs.cpsat"),
    _row("pulp", "ground truth", "optimal", "exact.jobs.mip"),
    _row("enumeration", "ground truth", "optimal", "exact.jobs.enumeration"),
    _row("algorithm-6", "Algorithm 6", "optimal", "exact.jobs.linear:solve_by_rate",
         (model("LP"), NO_RELEASES), SORTING),
    _row("lbp-list", "I.6.2", "optimal", "exact.jobs.shortening:solve_by_rate",
         (*_SINGLE, model("LBP")), SORTING),
    _row("algorithm-7", "Algorithm 7", "optimal", "exact.jobs.linear_program",
         (*_SINGLE, model("LBP"))),
    _row("algorithm-8", "Algorithm 8", "optimal", "exact.jobs.shortening:solve_by_length",
         (*_SINGLE, model("LBPST"), equal("p_min"), equal("rate")), SORTING),
    _row("algorithm-10", "Algorithm 10", "feasible", "exact.jobs.shortening:schedule_all",
         (*_SINGLE, model("LBPSTIP"), ALL_FIT)),
    _row("algorithm-12", "Algorithm 12", "optimal", "exact.jobs.linear:solve_by_instant",
         (ONE_MACHINE, model("LP"), PREEMPTION), SORTING),
    _row("by-release", "Theorem I.9.2.1", "optimal", "exact.jobs.linear:solve_by_release",
         (ONE_MACHINE, model("LP"), equal("rate")), SORTING),
    _row("no-splitting", "Theorem I.9.2.2", "optimal", "exact.jobs.linear:solve_by_instant",
         (ONE_MACHINE, model("LP"), NO_SPLITTING), SORTING),
    _row("splitting", "branch and bound of I.9.2", "optimal", "exact.jobs.splitting",
         (ONE_MACHINE, model("LP"), NO_PREEMPTION), _work("splitting")),
    _row("algorithm-11", "Algorithm 11", "optimal", "exact.jobs.antichains",
         (*_SINGLE, model("LBPSTIP")), _work("antichains")),
    _row("mirror", "I.9.1", "optimal", "problems.jobs.auto:solve_mirrored",
         (equal("deadline"), RELEASES)),
    _row("algorithm-1", "Algorithm 1", "optimal", "exact.jobs.instants",
         _PARALLEL, _work("all_instants")),
    _row("algorithm-2", "Algorithm 2 with Theta", "optimal",
         "exact.jobs.instants:solve_on_sums", _PARALLEL, _work("sums_of_durations")),
    _row("algorithm-2-prime", "Algorithm 2 with Theta'", "optimal",
         "exact.jobs.instants:solve_on_multiples", _PARALLEL, _work("multiples_of_durations")),
    _row("algorithm-3", "Algorithm 3", "optimal", "exact.jobs.profit_dp:solve_with_one_rate",
         (*_SINGLE, ONE_RATE), _work("pairs_of_profits")),
    _row("algorithm-4", "Algorithm 4", "optimal", "exact.jobs.profit_dp:solve_with_one_deadline",
         (*_SINGLE, equal("deadline"), ONE_RATE_EACH), _work("profits_without_each_job")),
    _row("algorithm-5", "Algorithm 5", "optimal",
         "exact.jobs.profit_dp:solve_with_one_initial_profit",
         (*_SINGLE, model("LPSTIP"), equal("w_min"), equal("deadline")), _work("pairs_of_jobs")),
    _row("algorithm-14", "Algorithm 14", "optimal", "exact.jobs.release_dp",
         (model("LPST"), equal("rate")), _work("releases_as_ends")),
    _row("matching-1", "I.7.1", "optimal", "exact.jobs.matchings:solve_with_one_deadline",
         (*_PARALLEL, model("LPSTIP"), equal("p_min"), equal("deadline")),
         _work("matchings_by_layout")),
    _row("matching-2", "I.7.2", "optimal", "exact.jobs.matchings:solve_with_one_rate",
         (*_PARALLEL, model("LPSTIP"), equal("p_min"), equal("rate")), _work("matchings_by_count")),
    _row("matching-3", "I.7.3", "optimal", "exact.jobs.matchings:solve_with_one_p_max",
         (*_PARALLEL, model("LBPST"), equal("p_max"), equal("deadline")), _work("one_matching")),
    _row("algorithm-13", "Algorithm 13", "optimal", "exact.jobs.flow",
         (CONCAVE, PREEMPTION), _work("flow")),
    _row("reduced-costs", "a dynamic program on prices of time", "optimal",
         "exact.jobs.reduced_costs", (NO_PREEMPTION,)),
    _row("lns", "Algorithm 1 on stretches", "feasible", "heuristics.jobs.lns"),
)
# fmt: on
