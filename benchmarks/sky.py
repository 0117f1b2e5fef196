"""Windows and replanning at scale, and the comparison with astroplan (pip install astroplan)."""

import math
import random
import time
from datetime import date
from statistics import mean

import astropy.units as u
import numpy as np
from astroplan import (
    AirmassConstraint,
    AtNightConstraint,
    FixedTarget,
    MoonSeparationConstraint,
    Observer,
    ObservingBlock,
    PriorityScheduler,
    Schedule,
    Transitioner,
)
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils import iers
from common import RESULTS, starcut

import starcut as library
from starcut.instances.stars.almanac import TURN, almanacs_of
from starcut.instances.stars.sites import find_site
from starcut.sky.ephemeris import offline

RUN = ["--site", "paranal", "--from", "2027-03-01"]


def target_list(count):
    rng, path = random.Random(count), RESULTS / f"targets_{count}.csv"
    rows = [
        (
            f"star {k}",
            round(rng.uniform(0, 360), 4),
            round(math.degrees(math.asin(rng.uniform(-1, 0.4))), 4),
            rng.randint(1, 9),
            rng.randrange(20, 95, 5),
        )
        for k in range(count)
    ]
    path.write_text(
        "\n".join(
            ["name,ra,dec,priority,duration (min)", *(",".join(map(str, row)) for row in rows)]
        )
    )
    return path, rows


def airmasses(run, plan):
    """The mean at mid-observation, and by how much that exceeds the mean of each target's best."""
    instance, planned, best = library.read(run), [], []
    almanacs = almanacs_of(instance)
    for seen in library.read(plan).observations:
        target, half = instance.targets[seen.target], (seen.end - seen.start) / 2
        planned.append(almanacs[seen.night].airmass(target, seen.start + half))
        sines = []
        for window in target.windows:
            middle, swing, transit = almanacs[window.night].track(target)
            minutes = np.arange(window.release + half, window.deadline - half + 0.5)
            sines.append(middle + swing * np.cos(np.radians(TURN * (minutes - transit))).max())
        best.append(1 / max(sines))
    return f"{mean(planned):.3f}, {mean(planned) - mean(best):.3f}"


def at_scale():
    path, run, plan = target_list(1000)[0], RESULTS / "run.json", RESULTS / "plan.json"
    for last in (date(2027, 8, 27), date(2027, 3, 31)):
        seconds, _, output = starcut("windows", path, *RUN, "--to", last, "-o", run)
        print(f"windows: {output} in {seconds:.1f} s")
        seconds, _, output = starcut("solve", run, "--time-limit", 10, "--json", "-o", plan)
        print(f"solve: {output} in {seconds:.1f} s; airmass:", airmasses(run, plan))
        clouds = ["--at", "2027-03-04T03:00", "--lost", "2027-03-03", "--lost", "2027-03-04"]
        print(
            "replan:",
            starcut("replan", run, plan, *clouds, "--time-limit", 5, "-o", RESULTS / "new.json")[2],
        )


def with_room_to_spare():
    path, run, plan = target_list(300)[0], RESULTS / "run.json", RESULTS / "plan.json"
    starcut("windows", path, *RUN, "--to", "2027-08-27", "-o", run)
    starcut("solve", run, "-o", plan)
    print("300 targets, airmass:", airmasses(run, plan))


def beside_astroplan():
    (path, rows), run = target_list(100), RESULTS / "run.json"
    first = starcut("windows", path, *RUN, "--to", "2027-03-05", "-o", run)[0]
    second, _, output = starcut(
        "solve", run, "--time-limit", 10, "--json", "-o", RESULTS / "plan.json"
    )
    print(f"starcut: {output}; both commands took {first + second:.1f} s")
    print("mean airmass, and over each target's best:", airmasses(run, RESULTS / "plan.json"))

    site, calendar = find_site("paranal"), library.read(run).calendar
    observer = Observer(EarthLocation.from_geodetic(site.longitude, site.latitude, site.height))
    limits = [
        AirmassConstraint(max=2),
        AtNightConstraint.twilight_astronomical(),
        MoonSeparationConstraint(min=30 * u.deg),
    ]
    # astroplan takes the smallest priority first.
    blocks = [
        ObservingBlock(
            FixedTarget(SkyCoord(ra, dec, unit="deg"), name), minutes * u.min, 10 - priority
        )
        for name, ra, dec, priority, minutes in rows
    ]
    started = time.monotonic()
    with offline(), iers.conf.set_temp("iers_degraded_accuracy", "ignore"):
        schedule = Schedule(Time(calendar[0].origin), Time(calendar[-1].origin) + 12 * u.h)
        PriorityScheduler(limits, observer, transitioner=Transitioner(), time_resolution=1 * u.min)(
            blocks, schedule
        )
        seconds = time.monotonic() - started
        middles = [(b.start_time + b.duration / 2, b.target) for b in schedule.observing_blocks]
        airmass = mean(float(observer.altaz(*middle).secz) for middle in middles)
    profit = sum(10 - block.priority for block in schedule.observing_blocks)
    print(f"astroplan: profit {profit} in {seconds:.1f} s, at a mean airmass of {airmass:.3f}")


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    at_scale()
    with_room_to_spare()
    beside_astroplan()
