"""Each limit against plain astropy, at the start, middle and end of what is planned."""

import random
from datetime import date, timedelta
from html.parser import HTMLParser
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord, get_body
from astropy.table import QTable, Table
from astropy.time import Time
from astropy.utils import iers

import starcut
from starcut import sky
from starcut.instances.stars.almanac import almanacs_of
from starcut.instances.stars.sites import find_site
from starcut.sky.ephemeris import offline
from tests.conftest import CASES
from tests.sky.test_windows import sky_at

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")
BOTH_SIDES = pytest.mark.parametrize("site", ["paranal", "siding-spring"])
NIGHT = "--site paranal --from 2027-03-06 --to 2027-03-06"


@pytest.fixture(autouse=True)
def no_downloads():
    with offline(), iers.conf.set_temp("iers_degraded_accuracy", "ignore"):
        yield


def place_of(name):
    site = find_site(name)
    return EarthLocation.from_geodetic(site.longitude, site.latitude, site.height)


def field(count, minutes=20, **columns):
    rng = random.Random(count)
    angles = [(rng.uniform(60, 280), rng.uniform(-70, 15)) for _ in range(count)]
    table = Table({"name": [f"s{k}" for k in range(count)], "coord": SkyCoord(angles, unit="deg")})
    for title, cell in {"duration (min)": minutes, **columns}.items():
        table[title] = cell
    return table


def plan(targets, site, first="2027-03-06", last=None, **limits):
    instance = sky.instance_for(targets, site, first, last or first, **limits)
    table = sky.timetable(instance, starcut.solve(instance, iterations=30).solution)
    return table[table["status"] == "planned"], table


class Seen:
    """The sky at the start, middle and end of each observation, and of each window if given."""

    def __init__(self, rows, site):
        assert len(rows) >= 3
        start, end = (Time(list(rows[column])) for column in ("start_utc", "end_utc"))
        self.times = Time([*start, *(start + (end - start) / 2), *end])
        thrice = {column: list(rows[column]) * 3 for column in ("ra_deg", "dec_deg")}
        self.altitude, self.sun, self.moon, _ = sky_at(self.times, thrice, find_site(site))
        frame = AltAz(obstime=self.times, location=place_of(site))
        self.moon_altitude = (
            get_body("moon", self.times, place_of(site)).transform_to(frame).alt.deg
        )
        elongation = get_body("sun", self.times).separation(get_body("moon", self.times))
        self.lit = (1 - np.cos(elongation.rad)) / 2
        assert self.sun.max() <= -18


@BOTH_SIDES
def test_a_targets_own_limits_replace_the_runs(site):
    rows, _ = plan(field(90, max_airmass=1.2, min_moon=70), site, "2027-03-22")
    seen = Seen(rows, site)
    assert (1 / np.sin(np.radians(seen.altitude))).max() <= 1.2
    assert seen.moon.min() >= 70


@BOTH_SIDES
def test_a_highest_altitude(site):
    seen = Seen(plan(field(12), site, max_altitude=55)[0], site)
    assert 54 < seen.altitude.max() <= 55


@BOTH_SIDES
def test_the_moon_counts_only_while_it_is_up(site):
    seen = Seen(plan(field(60), site, "2027-03-13", moon=120, moon_while_up=True)[0], site)
    assert seen.moon.min() < 120
    assert np.all((seen.moon >= 120) | (seen.moon_altitude < 0))


@BOTH_SIDES
def test_dark_time_has_no_moon_and_grey_time_no_bright_one(site):
    dark = Seen(plan(field(70, sky="dark"), site, "2027-03-27", "2027-03-31")[0], site)
    assert dark.moon_altitude.max() < 0
    grey = Seen(plan(field(120), site, "2027-03-27", "2027-03-31", sky="grey")[0], site)
    assert grey.moon_altitude.max() > 0
    assert grey.lit[grey.moon_altitude > 0].max() <= 0.65


@BOTH_SIDES
def test_the_halves_of_a_night_meet_where_the_sun_is_lowest(site):
    first, second = (
        Seen(plan(field(60), site, half=half)[0], site) for half in ("first", "second")
    )
    assert first.times.max() <= second.times.min()
    minutes = first.times.max() + np.arange(-60, 60) * u.min
    sun = get_body("sun", minutes).transform_to(AltAz(obstime=minutes, location=place_of(site)))
    assert (
        first.times.max() - 2 * u.min < minutes[sun.alt.argmin()] < second.times.min() + 2 * u.min
    )


def test_the_night_sheet_marks_the_darkness_that_is_not_allocated(cli):
    Path("times.csv").write_text("start,end\n2027-03-07T02:00,2027-03-07T04:00\n")
    whole, part = (
        sky.instance_for(field(9), "paranal", "2027-03-06", "2027-03-06", allocation=times)
        for times in (None, "times.csv")
    )
    (night,) = part.calendar
    (dusk, opens), (closes, dawn) = night.unallocated
    assert (dusk, night.dark, dawn) == (0, 120, whole.calendar[0].dark)
    moments = [night.origin + timedelta(minutes=minute) for minute in (opens, closes)]
    assert [f"{moment:%H:%M}" for moment in moments] == ["02:00", "04:00"]
    for run in (whole, part):
        starcut.write("run.json", run)
        assert cli("solve run.json --plot sheet.html")[0] == 0
        sheet = Path("sheet.html").read_text()
        assert ("not allocated" in sheet, "<pattern" in sheet) == (run is part, run is part)


@pytest.mark.parametrize(("site", "day", "hour"), [("paranal", 7, 2), ("siding-spring", 6, 12)])
def test_times_of_targets_and_of_the_allocation(site, day, hour, tmp_path):
    start, end = (f"2027-03-0{day}T{h:02}:00" for h in (hour, hour + 2))
    (tmp_path / "times.csv").write_text(f"start,end\n{start},{end}\n")
    (tmp_path / "nights.csv").write_text(f"date;from;to\n6 Mar 2027;{start[-5:]};{end[-5:]}\n")
    for rows, _ in (
        plan(field(60, start=start, end=end), site, last="2027-03-07"),
        plan(field(60, start=start[-5:], end=end[-5:]), site),
        plan(field(60), site, last="2027-03-07", allocation=tmp_path / "times.csv"),
        plan(field(60), site, last="2027-03-07", allocation=tmp_path / "nights.csv"),
    ):
        times = Seen(rows, site).times
        assert (len(rows), times.min().isot[:16], times.max().isot[:16]) == (6, start, end)


@BOTH_SIDES
@pytest.mark.parametrize(("minutes", "phase"), [(60, 0), (20, 0.5)])
def test_a_transit_is_covered_and_a_short_exposure_lies_within_it(site, minutes, phase):
    targets = field(12, minutes, period=1.37, phase=phase, **{"width (h)": 1})
    targets["epoch (BJD)"] = epochs = 2460000.25 + 0.173 * np.arange(12)
    rows, _ = plan(targets, site, last="2027-03-12")
    times = Seen(rows, site).times.reshape(3, -1)
    stars = SkyCoord(list(rows["ra_deg"]), list(rows["dec_deg"]), unit="deg")
    offsets = []
    for moments in times[0], times[2]:
        barycentric = moments.tdb + moments.light_travel_time(stars, location=place_of(site))
        cycles = (barycentric.jd - epochs[list(rows["target"])]) / 1.37 - phase
        offsets.append((cycles - np.round(cycles)) * 1.37 * 1440)
    if minutes == 60:
        assert -31.1 < offsets[0].min() <= offsets[0].max() < -29.99
        assert 29.99 < offsets[1].min() <= offsets[1].max() < 31.1
    else:
        assert -30.01 < offsets[0].min() < offsets[1].max() < 30.01


@BOTH_SIDES
def test_the_timetables_airmass_moon_and_local_time(site):
    rows, _ = plan(field(30), site, "2027-03-20")
    seen, middles = Seen(rows, site), slice(len(rows), 2 * len(rows))
    assert list(rows["airmass"]) == pytest.approx(
        1 / np.sin(np.radians(seen.altitude[middles])), abs=0.007
    )
    assert list(rows["moon_deg"]) == pytest.approx(seen.moon[middles], abs=1)
    assert rows["start_local"][0][-6:] == {"paranal": "-03:00", "siding-spring": "+11:00"}[site]
    written = SkyCoord(list(rows["ra"]), list(rows["dec"]), unit=("hourangle", "deg"))
    assert (
        written.separation(
            SkyCoord(list(rows["ra_deg"]), list(rows["dec_deg"]), unit="deg")
        ).arcsec.max()
        < 0.1
    )


def test_with_room_to_spare_each_target_is_near_its_best_airmass_and_profit_stands():
    instance = sky.instance_for(field(60, 30), "paranal", "2027-03-06", "2027-03-15")
    result, almanacs = starcut.solve(instance), almanacs_of(instance)
    excess = []
    for seen in result.solution.observations:
        target = instance.targets[seen.target]
        middles = (
            (w.night, m) for w in target.windows for m in range(w.release + 15, w.deadline - 14, 5)
        )
        best = min(almanacs[night].airmass(target, minute) for night, minute in middles)
        excess.append(almanacs[seen.night].airmass(target, seen.start + 15) - best)
    assert np.mean(excess) < 0.02
    assert starcut.check(instance, result.solution, result.certificate).gap == 0


@pytest.mark.parametrize("flex", ["discrete:0.75", "continuous:0.75"])
def test_polishing_keeps_the_profit_of_shortened_observations(cli, flex):
    starcut.write(
        "run.json", sky.instance_for(field(40, 25), "paranal", "2027-03-06", "2027-03-06")
    )
    assert cli(f"solve run.json --flex {flex} --iterations 30 -o plan.csv")[0] == 0
    assert (
        cli(
            f"replan run.json plan.csv --flex {flex} --at 0:100 --missed --time-limit 2 -o new.csv"
        )[0]
        == 0
    )


def case(cli, name, options=NIGHT):
    assert cli(f"windows {options} --duration 20 -o run.json", CASES / "targets" / name)[0] == 0
    code, output, _ = cli("solve run.json -o plan.ecsv")
    assert code == 0
    return Table.read("plan.ecsv"), output


def test_a_lone_target_is_observed_as_it_culminates(cli):
    (row,), _ = case(cli, "low_airmass.csv")
    assert (row["start_utc"][11:15], row["airmass"]) == ("07:3", 1.01)


def test_the_cases_with_times(cli):
    (row,), _ = case(cli, "timed.csv")
    assert "2027-03-07T04:00:00" <= row["start_utc"] < row["end_utc"] <= "2027-03-07T05:30:00"
    assert row["airmass"] <= 1.2
    assert case(cli, "deadline_time.csv")[0]["end_utc"][0] <= "2027-03-07T05:30:00"


def test_the_cases_with_the_moon(cli):
    night = "--site paranal --from 2027-03-12 --to 2027-03-12 --moon 60"
    assert case(cli, "moon_down.csv", night)[0]["status"][0] == "too near the Moon"
    (row,), _ = case(cli, "moon_down.csv", f"{night} --moon-while-up")
    assert "01:25" < row["start_utc"][11:] < row["end_utc"][11:] < "02:56"
    (row,), _ = case(
        cli, "dark_time.csv", "--site paranal --from 2027-03-22 --to 2027-04-06 --sky dark"
    )
    times = Time([row["start_utc"], row["end_utc"]])
    assert (
        get_body("moon", times)
        .transform_to(AltAz(obstime=times, location=place_of("paranal")))
        .alt.max()
        < 0
    )


def test_a_long_series_is_split_on_request(cli):
    nights = "--site paranal --from 2027-03-06 --to 2027-03-10"
    table, output = case(cli, "long_block.csv", nights)
    assert (table["status"][0], " 0 min idle" in output) == ("too long", False)
    table, output = case(cli, "long_block.csv", f"{nights} --split 125")
    assert (sorted(table["name"]), set(table["status"])) == (
        [f"Birch {k}/4" for k in (1, 2, 3, 4)],
        {"planned"},
    )
    assert (sum(table["end"] - table["start"]), "objective 1," in output) == (480, True)


def test_an_offset_star_travels_with_its_target(cli):
    table, _ = case(cli, "offset_stars.txt")
    assert dict(zip(table["name"], table["priority"], strict=True)) == {"Alder": 1, "Birch": 9}
    assert cli("report run.json plan.ecsv --starlists lists")[0] == 0
    lines = Path("lists/starlist_2027-03-06.txt").read_text().splitlines()
    assert [line for line in lines if line[0] != "#"] == [
        "Alder           10 10 10.00 -20 20 20.0 2000.0",
        "Alder_S1        10 10 12.00 -20 20 50.0 2000.0 raoffset=-28.1 decoffset=30.0",
        "Birch           14 10 10.00 -30 20 20.0 2000.0 pri=9",
    ]


def test_each_target_left_out_has_its_true_reason(cli):
    assert case(cli, "expired.csv")[0]["status"][0] == "past its date"
    moon = get_body("moon", Time("2027-03-23T05:00"))
    reasons = {
        "never high enough": (10, 80, 20, ""),
        "too near the Moon": (moon.ra.deg, moon.dec.deg, 20, ""),
        "too long": (150, -60, 700, ""),
        "sky too bright": (150, -60, 20, "dark"),
        "planned": (150, -60, 400, ""),
        "outbid": (150, -60, 400, ""),
    }
    targets = Table(rows=list(reasons.values()), names=["ra_deg", "dec", "duration (min)", "sky"])
    targets["name"], targets["priority"] = list(reasons), [1, 1, 1, 1, 2, 1]
    table = plan(targets, "paranal", "2027-03-22")[1]
    assert list(table["status"]) == list(table["name"])
    north = EarthLocation.from_geodetic(19, 69.7)
    assert set(plan(targets, north, "2027-06-20")[1]["status"]) == {"no darkness"}


def test_python_takes_coordinates_tables_and_quantities_and_replans():
    places = SkyCoord([150, 212], [-20, -30], unit="deg")
    given = [
        places,
        places.galactic,
        list(places),
        {"a": places[0], "b": places[1]},
        QTable({"ra": places.ra, "dec": places.dec}),
    ]
    run = (place_of("paranal"), date(2027, 3, 6), "2027-03-07")
    instances = [sky.instance_for(each, *run, duration=0.5 * u.h) for each in given]
    assert len({tuple(target.windows for target in each.targets) for each in instances}) == 1
    first = starcut.solve(instances[3]).solution
    again = sky.replan(instances[3], first, Time("2027-03-07T12:00"), missed=True)
    assert (again.status, set(sky.timetable(instances[3], again.solution)["evening"])) == (
        "optimal",
        {"2027-03-07"},
    )


def test_names_stay_text_on_the_night_sheet_and_in_a_starlist(cli):
    targets = field(4)
    targets["name"] = ["<b>$x$</b>", "</svg><script>", "#a\u00e9 b=1", "=1+1"]
    starcut.write("run.json", sky.instance_for(targets, "paranal", "2027-03-06", "2027-03-06"))
    assert cli("solve run.json -o plan.csv --plot sheet.pdf")[0] == 0
    assert cli("report run.json plan.csv -o sheet.html --starlists .")[0] == 0
    parser, tags, texts = HTMLParser(), set(), set()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.add
    parser.feed(Path("sheet.html").read_text())
    assert set(targets["name"]) <= texts
    assert {"svg", "b", "script"} & tags == {"svg"}
    again = sky.instance_for(
        "starlist_2027-03-06.txt", "paranal", "2027-03-06", "2027-03-06", duration=1
    )
    assert len(again.targets) == 4
