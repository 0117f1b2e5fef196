"""The best lower bound on waste that the time allows, with a certificate of what prices prove."""

from collections.abc import Callable
from itertools import takewhile

from starcut.engine.run import Run, Task
from starcut.exact.glass.columns.search import try_to_prove
from starcut.exact.glass.packing import quick_bound, slice_bound
from starcut.exact.glass.prices import PriceSearch
from starcut.exact.glass.proper.prices import proper_bound
from starcut.instances.glass.model import GlassInstance, GlassSolution

SLICED_ITEMS = 40  # beyond this, the slice bound is not worth its time


def bound(instance: GlassInstance, run: Run) -> None:
    """Once the optimum is known, only the prices of the certificate go on."""
    is_open = True

    def conclude(waste: int, _: GlassSolution) -> None:
        nonlocal is_open
        is_open = False
        run.prove(waste)

    def while_open(task: Task) -> Task:
        return takewhile(lambda _: is_open, task)

    quick_bound(instance, run)
    tasks = [price_bounds(instance, run, while_open), try_to_prove(instance, run, conclude)]
    if len(instance.items) <= SLICED_ITEMS:
        tasks.append(while_open(slice_bound(instance, run)))
    run.share(tasks)


def price_bounds(instance: GlassInstance, run: Run, limited: Callable[[Task], Task] = iter) -> Task:
    """The prices of the certificate, and from those, as far as `limited`, of proper columns."""
    certified = PriceSearch(instance, run)
    yield from certified.converge()
    yield from limited(proper_bound(instance, run, certified))
