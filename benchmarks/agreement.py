"""Do the ground truths agree where numbers are just under their limits, and nearly tie?

python benchmarks/agreement.py glass|small-glass|jobs|stars|cut-lists [COUNT [FIRST_SEED]]
"""

import sys
from collections import Counter
from random import Random

import starcut
from starcut.instances import (
    Defect,
    Flex,
    GlassInstance,
    Item,
    Job,
    JobsInstance,
    Parameters,
    StarsInstance,
    Target,
    Window,
)
from starcut.verify.glass.examples import random_cut_list

SECONDS = 10


def near(rng, number, least=1):
    return max(least, number + rng.choice((0, 0, 0, 1, -1, 2, -2)))


def small_glass(rng):
    """Just small enough for the proofs of HiGHS to be taken as they are."""
    return glass(rng, 300, 500)


def glass(rng, least=10**4, most=10**6):
    width = round(least * (most / least) ** rng.random())
    height = rng.randint(max(least, width // 2), width)
    waste = rng.choice((0, 1, 1, 20, width // 50))
    widest = rng.choice((width, width, near(rng, 3 * width // 5)))
    plates = Parameters(3, width, height, waste, widest, waste, waste)
    sides = [room // parts for room in (width, height) for parts in (2, 2, 3, 4)]

    def side():
        return near(rng, rng.choice(sides) - rng.choice((0, 0, waste)))

    items = [Item(k, side(), side(), rng.randrange(3), k) for k in range(rng.choice((2, 2, 3)))]
    defects = [Defect(0, side(), side() % height, 1, near(rng, 2))] * (rng.random() < 0.3)
    return GlassInstance(items, defects, plates)


def jobs(rng):
    """Profits near the limit of `pulp` on short windows, or times and profits near CP-SAT's."""
    count, stretch = rng.randint(2, 5), rng.choice((1, 1, 1, 2**29, 10**11))
    top = rng.choice((10**8, 10**6, 2**33, 2**48) if stretch == 1 else (2**48,))
    rate = max(1, top // (count * 12 * stretch))
    has_releases, rows = stretch == 1 or rng.random() < 0.5, []

    def time(units):
        return units if stretch == 1 else near(rng, units * stretch, 0)

    for _ in range(count):
        release, least = time(rng.randint(0, 3)) * has_releases, time(rng.randint(0, 3))
        rows.append(
            Job(
                release=release,
                deadline=release + time(rng.randint(1, 6)),
                p_min=least,
                p_max=least + time(rng.randint(0, 3)),
                w_min=near(rng, rate * least, 0),
                rate=near(rng, rate, 0),
            )
        )
    machines = rng.choice((1, 1, 2)) if stretch == 1 else 1
    return JobsInstance(jobs=rows, machines=machines, preemptive=rng.random() < 0.3)


def stars(rng):
    count, flex = rng.randint(3, 6), rng.choice((None, None, Flex("discrete", "1/2")))
    unit = round(10 ** rng.uniform(1, 5)) // (2 if flex else 1) - 1
    profit = rng.choice((10**8, 10**6, 10**4, 2**33, 2**48)) // (count * 8)

    def window(night):
        release, duration = near(rng, unit * rng.randint(0, 4), 0), unit * rng.randint(1, 3)
        deadline = near(rng, release + duration + unit * rng.randint(0, 3))
        return Window(night, release, deadline, near(rng, duration))

    targets = [
        Target(
            near(rng, profit * rng.randint(1, 2)),
            [window(night) for night in range(rng.choice((1, 1, 2)))],
            mandatory=rng.random() < 0.1,
        )
        for _ in range(count)
    ]
    return StarsInstance(2, targets, flex)


def cut_lists(rng):
    return random_cut_list(rng, rng.randint(1, 5), rng.choice((128, 128, 200)))


def methods_for(instance):
    if instance.problem == "glass":
        return ("enumeration", "auto", "cpsat") if instance.saw else ("cpsat", "pulp")
    is_long = instance.problem == "jobs" and max(job.deadline for job in instance.jobs) > 99
    return ("cpsat", "auto") if is_long else ("enumeration", "cpsat", "pulp")


def disagreement(instance, tally):
    """Each method's range for the optimum must meet every other's, and the certificate's."""
    ranges = {}
    for method in methods_for(instance):
        try:
            result = starcut.solve(instance, method, time_limit=SECONDS, workers=1)
        except starcut.NotApplicableError:
            tally[f"{method} refused"] += 1
            continue
        except starcut.InternalError as error:
            return str(error)
        tally[f"{method} {result.status}"] += 1
        ranges[method] = result.status, result.objective, result.bound
    if getattr(instance, "saw", None) and (proof := starcut.bound(instance).certificate):
        if not (verdict := starcut.check(instance, None, proof)).valid:
            return verdict.violations[0]
        tally["certificates"] += 1
        ranges["certificate"] = "unknown", None, verdict.bound
    sign = 1 if instance.maximise else -1
    for _, objective, _ in ranges.values():
        for status, _, bound in ranges.values() if objective is not None else ():
            if status == "infeasible" or (bound is not None and sign * objective > sign * bound):
                return str(ranges)
    return None


def main(kind, count=5000, first=0):
    draw, tally = globals()[kind.replace("-", "_")], Counter()
    for seed in range(int(first), int(first) + int(count)):
        if fault := disagreement(instance := draw(Random(seed)), tally):
            tally["disagreements"] += 1
            print(f"seed {seed}: {fault}\n  {instance}", flush=True)
    print(kind, count, {"disagreements": 0} | dict(sorted(tally.items())))


if __name__ == "__main__":
    main(*sys.argv[1:])
