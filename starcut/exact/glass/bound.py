"""The best lower bound on waste that the time allows, with a certificate of what prices prove."""

from starcut.engine.run import Run, Task
from starcut.exact.glass.columns.search import try_to_prove
from starcut.exact.glass.packing import quick_bound, slice_bound
from starcut.exact.glass.prices import PriceSearch
from starcut.exact.glass.proper.prices import proper_bound
from starcut.instances.glass.model import GlassInstance

SLICED_ITEMS = 40  # beyond this, the slice bound is not worth its time


def bound(instance: GlassInstance, run: Run) -> None:
    quick_bound(instance, run)
    tasks = [price_bounds(instance, run), try_to_prove(instance, run, offers_plan=False)]
    run.share(tasks + [slice_bound(instance, run)] * (len(instance.items) <= SLICED_ITEMS))


def price_bounds(instance: GlassInstance, run: Run) -> Task:
    """The prices of the certificate, and from those the prices of proper columns."""
    certified = PriceSearch(instance, run)
    yield from certified.converge()
    yield from proper_bound(instance, run, certified)
