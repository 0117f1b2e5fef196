"""Plans from target lists, verified with astropy's own full transform."""

import json
from importlib import resources

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, HADec, SkyCoord, get_body
from astropy.table import Table
from astropy.time import Time
from astropy.utils import iers

import starcut
from starcut.instances.stars.sites import Site, find_site
from starcut.sky.ephemeris import offline

BRIGHT = resources.files("starcut.sky") / "bright_stars.csv"


def sky_at(times, rows, site):
    """Altitude of target and Sun, distance from the Moon, and minutes from the meridian."""
    place = EarthLocation.from_geodetic(site.longitude, site.latitude, site.height)
    with offline(), iers.conf.set_temp("iers_degraded_accuracy", "ignore"):
        frame = AltAz(obstime=times, location=place)
        stars = SkyCoord(list(rows["ra_deg"]), list(rows["dec_deg"]), unit="deg").transform_to(
            frame
        )
        sun, moon = (get_body(body, times, place).transform_to(frame) for body in ("sun", "moon"))
        hour_angle = stars.transform_to(HADec(obstime=times, location=place)).ha
        return stars.alt.deg, sun.alt.deg, stars.separation(moon).deg, abs(hour_angle.deg) * 4


def planned(cli, path, site, options):
    where = f"--latitude {site.latitude} --longitude {site.longitude} --height {site.height}"
    assert cli(f"windows {where} {options} -o run.json", path)[0] == 0
    assert cli("solve run.json --iterations 60 -o plan.ecsv")[0] == 0
    assert cli("check run.json plan.ecsv")[0] == 0
    table = Table.read("plan.ecsv")
    return table[table["status"] == "planned"]


def assert_limits_kept(rows, site, sun=18, meridian=720):
    assert len(rows) > 3
    for column in ("start_utc", "end_utc"):
        altitude, sun_altitude, moon, minutes = sky_at(Time(list(rows[column])), rows, site)
        assert altitude.min() >= 30
        assert sun_altitude.max() <= -sun
        assert moon.min() >= 30
        assert minutes.max() <= meridian


@pytest.mark.parametrize(
    ("name", "site", "options"),
    [
        (
            "astroq_kpf_request.csv",
            "keck",
            "--duration-unit seconds --overhead 2 --column min_altitude= --column moon=",
        ),
        ("keck_starlist.txt", "keck", "--duration 30"),
        ("saao_timdimm_star.lst", "saao", "--duration 20"),
    ],
)
def test_the_published_lists_become_plans_within_the_limits(cli, data, name, site, options):
    rows = planned(
        cli,
        data / "targets" / name,
        find_site(site),
        f"--from 2027-03-17 --to 2027-03-19 {options}",
    )
    assert_limits_kept(rows, find_site(site))


@pytest.mark.parametrize("longitude", [179.9, -179.9, 181])
def test_near_the_date_line(cli, longitude):
    site = Site("", -17, longitude)
    rows = planned(cli, BRIGHT, site, "--from 2027-03-01 --to 2027-03-02 --meridian 90")
    assert_limits_kept(rows, site, meridian=90)
    local = Time(list(rows["start_utc"])) + (((longitude + 180) % 360 - 180) / 15 - 12) * u.h
    assert [time[:10] for time in local.iso] == list(rows["evening"])


def test_far_north_in_june(cli, data):
    site, june = Site("", 58.3, 26.5, 70), "--from 2027-06-20 --to 2027-06-23 --duration 10"
    rows = planned(
        cli, data / "targets" / "saao_timdimm_star.lst", site, f"{june} --twilight civil"
    )
    assert_limits_kept(rows, site, sun=6)


def test_the_midnight_sun_leaves_nothing_and_names_the_mandatory_target(cli):
    code, output, _ = cli(
        "windows --latitude 69.7 --longitude 19 --from "
        "2027-06-20 --to 2027-06-21 --json -o run.json",
        BRIGHT,
    )
    counts = {key: json.loads(output)[key] for key in ("targets", "nights", "windows")}
    assert (code, counts) == (0, {"targets": 36, "nights": 2, "windows": 0})
    code, output, _ = cli("solve run.json")
    assert code == 1
    assert "infeasible" in output
    assert "Sirius" in output


def test_windows_lose_less_than_a_minute_and_a_bit(cli):
    cli("windows --site paranal --from 2027-03-06 --to 2027-03-06 --moon 0 -o run.json", BRIGHT)
    instance = starcut.read("run.json")
    edges = [
        (t, time)
        for t in instance.targets
        for w in t.windows
        for time in (w.release - 1.3, w.deadline + 1.3)
    ]
    rows = {"ra_deg": [float(t.ra) for t, _ in edges], "dec_deg": [float(t.dec) for t, _ in edges]}
    times = Time(instance.calendar[0].origin) + [time for _, time in edges] * u.min
    altitude, sun, _, _ = sky_at(times, rows, find_site("paranal"))
    assert len(edges) > 50
    assert np.all((altitude < 30) | (sun > -18))


def test_skipped_nights_last_dates_overheads_and_old_equinoxes(cli, tmp_path):
    (tmp_path / "list.csv").write_text(
        "name,ra,dec,equinox,until\n3C 273,12:26:33.25,+02:19:43.3,B1950,2027-03-08\n"
    )
    cli(
        "windows list.csv --site vlt --from 2027-03-06 --to 2027-03-09 "
        "--skip 2027-03-07 --duration 9 --overhead 1.5 -o run.json"
    )
    instance = starcut.read("run.json")
    (target,) = instance.targets
    assert [night.evening.day for night in instance.calendar] == [6, 8, 9]
    assert [(window.night, window.duration) for window in target.windows] == [(0, 11), (1, 11)]
    assert (float(target.ra), float(target.dec)) == pytest.approx((187.2779, 2.0524), abs=1e-3)
