"""The exact finish: drop the windows that no better schedule can use, and give CP-SAT the rest."""

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, RunIsOver
from starcut.exact.stars.options import Options
from starcut.exact.stars.prices import PriceSearch
from starcut.exact.stars.pricing import reduced_costs
from starcut.instances.errors import NotApplicableError
from starcut.instances.numbers import Rational
from starcut.instances.record import replace
from starcut.instances.stars.model import StarsInstance


def surviving_windows(search: PriceSearch, objective: Rational) -> Array:
    """The windows that a schedule better than `objective` might use."""
    options = search.options
    slack = search.value - (objective + options.granule) * options.scale
    return np.unique(
        options.by_release["window"][reduced_costs(options, search.prices) <= int(slack // 1)]
    )


def finish(
    options: Options, windows: Array, objective: Rational, run: Run, effort: float
) -> Rational | None:
    """Search `windows`, the survivors for `objective`, for so much of CP-SAT's own time.

    Offers any schedule found, and returns the bound that the search proves.
    """
    from starcut.exact.stars import cpsat

    side = run.side_run(effort)
    try:
        cpsat.solve(_restricted(options, windows), side)
    except (NotApplicableError, RunIsOver):
        return None
    if side.objective is not None:
        run.offer(side.objective, side.solution)
    if side.refutation is not None:
        return objective
    return None if side.bound is None else max(objective, side.bound)


def _restricted(options: Options, windows: Array) -> StarsInstance:
    """Keeps a target's whole night wherever one of its windows in that night survives."""
    kept = options.windows[windows]
    pairs = set(zip(kept["target"].tolist(), kept["night"].tolist(), strict=True))
    targets = tuple(
        replace(target, windows=tuple(w for w in target.windows if (index, w.night) in pairs))
        for index, target in enumerate(options.instance.targets)
    )
    restricted: StarsInstance = replace(options.instance, targets=targets)
    return restricted
