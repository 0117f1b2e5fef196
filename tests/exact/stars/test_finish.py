from hypothesis import given, settings

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.stars.finish import finish, surviving_windows
from starcut.exact.stars.options import options_of
from starcut.exact.stars.prices import PriceSearch
from starcut.verify.stars.strategies import stars_instances


@settings(max_examples=100)
@given(stars_instances())
def test_dropping_windows_never_loses_a_better_schedule(instance):
    optimum = starcut.solve(instance, "enumeration").objective
    if not optimum:
        return
    options = options_of(instance)
    search, run = PriceSearch(options.relaxed()), Run(Budget())
    run.share([search.converge(None)])
    just_below = optimum - options.granule
    bound = finish(options, surviving_windows(search, just_below), just_below, run, effort=10)
    assert run.objective == bound == optimum
