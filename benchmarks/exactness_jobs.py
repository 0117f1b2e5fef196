"""Is `reduced-costs` right on small instances that are rich in ties?

python benchmarks/exactness_jobs.py [COUNT [FIRST_SEED [JOBS]]]

The optimum comes from enumeration and CP-SAT, or with a number of JOBS from CP-SAT alone. The best
prices settle most small instances by themselves. So the method runs again at spoilt prices, and
single sweeps are judged too: at budgets on both sides of the optimum, and narrow enough to miss it.
"""

import sys
from collections import Counter
from itertools import product
from random import Random
from unittest.mock import patch

import numpy as np

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.jobs import reduced_costs
from starcut.exact.jobs.moments import moments_of
from starcut.exact.jobs.run_prices import best_prices, priced
from starcut.exact.jobs.runs import PARTS, Runs
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.sweep import Sweep
from starcut.instances import generate_jobs
from starcut.verify.jobs.examples import with_ties

WIDE = 10**6
MOST_WORK = {1: 10_000, 2: 40_000, 3: 250_000}  # by machines


def draw(rng, count, machines):
    """A quarter are generated, for their fractional rates."""
    if rng.random() < 0.75:
        options = {"machines": machines, "preemptive": False, "releases": rng.random() < 0.8}
        return with_ties(rng, options, count, 16)
    return generate_jobs(
        count,
        rng.choice(("LBPSTIP", "PLP", "LBPST")),
        machines=machines,
        horizon=rng.randint(count, 2 * count),
        releases=True,
        equal=rng.choice(((), ("rate",))),
        seed=rng.randrange(2**32),
    )


def enumerable(rng, machines):
    """With a machine too few at some time, and yet few enough ways for jobs to overlap."""
    while True:
        jobs = (instance := draw(rng, rng.randint(machines + 2, 8), machines)).jobs
        crowds = Counter(time for job in jobs for time in range(job.release, job.deadline)).values()
        work = sum(2**crowd * (3 * crowd) ** min(machines, crowd) for crowd in crowds)
        if max(crowds, default=0) > machines and work <= MOST_WORK[machines]:
            return instance


def faults(instance, truths, rng, tally):
    results = [starcut.solve(instance, name, workers=1) for name in ("reduced-costs", *truths)]
    optimum = results[-1].objective
    if any((result.objective, result.bound) != (optimum, optimum) for result in results):
        yield str([(result.method, result.objective, result.bound) for result in results])
    verdict = starcut.check(instance, None, results[0].certificate)
    if not verdict.valid or verdict.bound < optimum:
        yield f"the certificate: {verdict}"
    tally[f"on {instance.machines} machines"] += 1
    tally["beyond the prices"] += verdict.valid and verdict.bound > optimum
    if (runs := Runs(Scaled(instance))).jobs:
        yield from faults_of_sweeps(instance, runs, optimum, rng, tally)


def faults_of_sweeps(instance, runs, optimum, rng, tally):
    noise = np.array([rng.choice((0, 0, 0, 1, PARTS, -PARTS)) for _ in range(runs.horizon)])
    at = priced(runs, np.maximum(0, best_prices(runs, Run(Budget())) // PARTS * PARTS + noise))
    with patch.multiple(reduced_costs, best_prices=lambda *_: at.prices, _FIRST_WIDTH=1):
        result = starcut.solve(instance, "reduced-costs", workers=1)
    if (result.objective, result.bound) != (optimum, optimum):
        yield f"at spoilt prices it found {result.objective} and the bound {result.bound}"
    least = at.total - optimum // runs.unit * PARTS
    trials = (least, WIDE), (max(0, least - 1), WIDE), (least + 2 * PARTS, rng.randint(1, 4))
    for (budget, width), is_backward in product(trials, (False, True)):
        sweep = Sweep(moments_of(runs, at, budget, is_backward), budget, width)
        list(sweep.through(lambda budget=budget: budget))
        found = None
        if sweep.best is not None:
            found = starcut.check(
                instance, runs.scaled.solution(runs.slots(sweep.best))[1]
            ).objective
        tally["sweeps"] += 1
        tally["narrow sweeps that missed"] += width < WIDE and found != optimum
        if width == WIDE:
            is_right = (sweep.certain, found) == (budget, optimum if least <= budget else None)
        else:
            is_right = found == optimum or sweep.certain < least
        if not is_right:
            yield f"a sweep of width {width} and budget {budget} found {found}, not {optimum}"


def main(count=20_000, first=0, jobs=0):
    tally, truths = Counter(faults=0), ("cpsat",) if jobs else ("enumeration", "cpsat")
    for seed in range(first, first + count):
        rng = Random(seed)
        machines = rng.choice((1, 2, 2, 3))
        instance = draw(rng, jobs, machines) if jobs else enumerable(rng, machines)
        try:
            fault = next(faults(instance, truths, rng, tally), None)
        except starcut.InternalError as error:
            fault = str(error)
        if fault:
            tally["faults"] += 1
            print(f"seed {seed}: {fault}\n  {instance}", flush=True)
    print(count, dict(sorted(tally.items())))
    return tally["faults"]


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
