"""An upper bound on the profit, with its certificate."""

from starcut.exact.run import Run
from starcut.exact.stars.mandatory import place_mandatory
from starcut.exact.stars.options import options_of
from starcut.exact.stars.prices import PriceSearch
from starcut.instances.stars.model import StarsInstance


def bound(instance: StarsInstance, run: Run) -> None:
    options = options_of(instance)
    place_mandatory(options, run)
    run.share([PriceSearch(options.relaxed()).converge(run)])
