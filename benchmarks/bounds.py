"""Bounds and the time to check their certificates: bounds.py glass|jobs|tree"""

import sys
import time
from statistics import mean

from common import DATA, print_table, reference

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.stars.branching import prove_by_tree
from starcut.exact.stars.options import options_of
from starcut.exact.stars.prices import PriceSearch
from starcut.instances import JobsSolution, generate_jobs


def timed_check(instance, solution, certificate):
    started = time.monotonic()
    verdict = starcut.check(instance, solution, certificate)
    assert verdict.valid, verdict.violations
    assert verdict.bound == certificate.bound
    return verdict, f"{time.monotonic() - started:.1f}"


def glass():
    shares = []
    for name, row in reference("glass").items():
        instance, best = starcut.read(DATA / "glass/instances" / name), int(row["best_published"])
        result = starcut.bound(instance, time_limit=30)
        plan = starcut.read(DATA / "glass" / "best" / f"{name}_solution.csv")
        verdict, seconds = timed_check(instance, plan, result.certificate)
        assert result.bound <= min(best, verdict.objective)
        shares.append((result.bound / best, verdict.bound / best))
        excess = (best - result.bound) / (instance.item_area + result.bound)
        cells = (f"{share:.0%}" for share in shares[-1])
        yield name, f"{result.bound:,}", *cells, f"{excess:.1%}", f"{result.seconds:.1f}", seconds
    yield "Mean", "", *(f"{mean(column):.1%}" for column in zip(*shares, strict=True)), "", "", ""


def jobs():
    for model in ("LBPSTIP", "PLP"):
        for count in (200, 2000, 20_000):
            for machines, releases in ((1, True), (5, True), (5, False)):
                instance = generate_jobs(count, model, machines=machines, releases=releases, seed=1)
                result = starcut.bound(instance)
                verdict, seconds = timed_check(instance, JobsSolution(()), result.certificate)
                shape = model, f"{count:,}", machines, "yes" if releases else "no"
                yield *shape, f"{float(verdict.bound):,.2f}", f"{result.seconds:.1f}", seconds


def tree():
    """Can a tree show that nothing beats the best schedule known for the one open instance?"""
    search = PriceSearch(options_of(starcut.read(DATA / "stars" / "ins_1000_142_3")))
    run = Run(Budget(seconds=600))
    run.share([search.converge(run)])
    run.share([prove_by_tree(search, 23_700, 64, run)])
    yield 64, run.bound, f"{run.elapsed:.0f}"


HEADERS = {
    glass: ["Batch", "Bound", "Of the best waste", "Certified", "Excess", "Seconds", "Check, s"],
    jobs: ["Model", "Jobs", "Machines", "Releases", "Certified bound", "Seconds", "Check, s"],
    tree: ["Most leaves", "Bound", "Seconds"],
}

if __name__ == "__main__":
    for part, header in HEADERS.items():
        if part.__name__ in sys.argv[1:]:
            print_table(header, part())
