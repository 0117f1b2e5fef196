"""Windows and replanning at scale, and the comparison with astroplan (pip install astroplan)."""

import math
import random
import time
from datetime import date

import astropy.units as u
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
from starcut.sky.ephemeris import offline
from starcut.sky.sites import find_site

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


def at_scale():
    path, run, plan = target_list(1000)[0], RESULTS / "run.json", RESULTS / "plan.json"
    for last in (date(2027, 8, 27), date(2027, 3, 31)):
        seconds, _, output = starcut("windows", path, *RUN, "--to", last, "-o", run)
        print(f"windows: {output} in {seconds:.1f} s")
        starcut("solve", run, "--time-limit", 5, "-o", plan)
        clouds = ["--at", "2027-03-04T03:00", "--lost", "2027-03-03", "--lost", "2027-03-04"]
        print(
            "replan:",
            starcut("replan", run, plan, *clouds, "--time-limit", 5, "-o", RESULTS / "new.json")[2],
        )


def beside_astroplan():
    (path, rows), run = target_list(100), RESULTS / "run.json"
    first = starcut("windows", path, *RUN, "--to", "2027-03-05", "-o", run)[0]
    second, _, output = starcut("solve", run, "--time-limit", 10, "--json")
    print(f"starcut: {output}; both commands took {first + second:.1f} s")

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
    profit = sum(10 - block.priority for block in schedule.observing_blocks)
    print(f"astroplan: profit {profit} in {time.monotonic() - started:.1f} s")


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    at_scale()
    beside_astroplan()
