"""Prices of time from the time-indexed linear program, and what each run loses at them.

The program is solved in floats. All that follows is in whole numbers, and holds for any prices
that are not negative.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run
from starcut.exact.jobs.certifying import at_prices
from starcut.exact.jobs.envelopes import FINE
from starcut.exact.jobs.runs import PARTS, Runs
from starcut.instances.jobs.model import JobsCertificate


class Priced(NamedTuple):
    """A schedule earns `total` less its loss, both in parts of a unit of profit.

    It loses the `losses` of its runs, the `surpluses` of the jobs that it leaves out, and the
    `prices` of the time in which machines are idle. None of these is negative.
    """

    prices: Array  # of each unit of time
    surpluses: Array  # the most that each job can earn after its charges, and at least 0
    losses: Array  # by how much each run falls short of its job's surplus: its reduced cost
    total: int


def priced(runs: Runs, prices: Array) -> Priced:
    table, charges = runs.table, np.concatenate([[0], np.cumsum(prices)])
    nets = table["profit"] * PARTS - (charges[table["end"]] - charges[table["start"]])
    surpluses = np.zeros(len(runs.jobs), np.int64)
    np.maximum.at(surpluses, table["job"], nets)
    total = runs.scaled.machines * int(charges[-1]) + int(surpluses.sum())
    return Priced(prices, surpluses, surpluses[table["job"]] - nets, total)


def certificate_of(runs: Runs, at: Priced) -> JobsCertificate:
    factor = runs.divisor * FINE // PARTS
    times = list(range(runs.origin, runs.origin + runs.horizon + 1))
    return at_prices(runs.scaled, at.total * factor, times, [factor * int(p) for p in at.prices])


def best_prices(runs: Runs, run: Run) -> Array:
    """The duals of the program, rounded.

    An interior point without crossover lies amid the best duals. Far fewer runs lose nothing there
    than at a vertex.
    """
    highs = highspy.Highs()
    options = {"output_flag": False, "solver": "ipx", "run_crossover": "off", "presolve": "off"}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(run.is_over))
    highs.passModel(_program(runs))
    highs.run()
    run.check()
    potentials = np.zeros(runs.horizon + 1)
    if len(duals := highs.getSolution().row_dual):
        potentials[:-1] = duals[: runs.horizon]
    shares = np.clip(np.nan_to_num(np.diff(potentials)), 0, 1)
    # Time is free where all jobs could run at once.
    shares[runs.crowds() <= runs.scaled.machines] = 0
    prices: Array = np.rint(shares * runs.largest * PARTS).astype(np.int64)
    return prices


def _program(runs: Runs) -> Any:
    """The machines flow through time, along runs or idle units, and no job runs more than once.

    A row is an instant, other than the last, or a job. The largest profit counts as 1.
    """
    table, horizon, units = runs.table, runs.horizon, np.arange(runs.horizon)
    rows = np.full((len(table) + horizon, 3), -1)
    rows[:, 0] = np.concatenate([table["start"], units])
    ends = np.concatenate([table["end"], units + 1])
    rows[:, 1] = np.where(ends < horizon, ends, -1)
    rows[: len(table), 2] = horizon + table["job"]
    supplies = [float(runs.scaled.machines)] + [0.0] * (horizon - 1)
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(rows), horizon + len(runs.jobs)
    lp.col_cost_ = np.concatenate([-table["profit"] / runs.largest, np.zeros(horizon)])
    lp.col_lower_, lp.col_upper_ = np.zeros(len(rows)), np.full(len(rows), np.inf)
    lp.row_lower_ = supplies + [-np.inf] * len(runs.jobs)
    lp.row_upper_ = supplies + [1.0] * len(runs.jobs)
    lp.a_matrix_.start_ = np.concatenate([[0], np.cumsum((rows >= 0).sum(axis=1))])
    lp.a_matrix_.index_ = rows[rows >= 0]
    lp.a_matrix_.value_ = np.broadcast_to([1.0, -1.0, 1.0], rows.shape)[rows >= 0]
    return lp
