"""An upper bound on the profit, with its certificate."""

from starcut.engine.run import Run
from starcut.exact.stars.mandatory import place_mandatory
from starcut.exact.stars.options import options_of
from starcut.exact.stars.prices import PriceSearch, has_room
from starcut.instances.stars.model import StarsInstance


def bound(instance: StarsInstance, run: Run) -> None:
    options = options_of(instance)
    place_mandatory(options, run)
    if has_room(options, run):
        run.share([PriceSearch(options.relaxed()).converge(run)])
