"""What a column's title says of its times and angles is obeyed or refused."""

from datetime import timedelta
from pathlib import Path

import astropy.units as u
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time

import starcut
from starcut import sky
from starcut.sky.ephemeris import offline

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


@pytest.fixture(autouse=True)
def folder(cli):
    """An empty one to work in."""


def run_for(titles="", cells="", **limits):
    Path("list.csv").write_text(f"name,ra,dec,{titles}\nAlder,11:00:00,-05:00:00,{cells}\n")
    return sky.instance_for("list.csv", "paranal", "2027-03-06", "2027-03-06", **limits)


def window_of(run):
    (window,) = run.targets[0].windows
    return [
        run.calendar[0].origin + timedelta(minutes=m) for m in (window.release, window.deadline)
    ]


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("start (UTC-3),end (UTC-3)", "01:00,03:00"),
        ("start [UT+05:30],end (GMT-10)", "09:30,2027-03-06 20:00"),
        ("start (UTC - 3),end (UTC\u20133)", "01:00,03:00"),
        ("start (UTC/GMT+2),end (UT) (+00:00)", "06:00,06:00"),
        ("start (hh:mm -03:00),end (ISO-8601 UT)", "01:00,06:00"),
        ("start (UTC-3),end (UTC-3)", "04:00Z,08:00 UTC+2"),
        ("start (hh:mm UT),end (yyyy-mm-dd hh:mm)", "04:00,2027-03-07T03:00-03:00"),
    ],
)
def test_the_zone_of_a_title_holds_for_targets_and_for_the_allocation(titles, cells):
    Path("times.csv").write_text(f"evening,{titles}\n2027-03-06,{cells}\n")
    for run in run_for(titles, cells, duration=20), run_for(duration=20, allocation="times.csv"):
        assert [f"{moment:%d %H:%M}" for moment in window_of(run)] == ["07 04:00", "07 06:00"]


@pytest.mark.parametrize(
    ("titles", "cells", "message"),
    [
        ("start (UTC 3)", "01:00", "give times in UT"),
        ("start (UTC+5.5)", "01:00", "give times in UT"),
        ("Start UT (local = UTC-4)", "01:00", "give times in UT"),
        ("start (MYT)", "01:00", "give times in UT"),
        ("start (SST)", "01:00", "give times in UT"),
        ("start (Chile -3)", "01:00", "give times in UT"),
        ("start (HST)", "01:00", "give times in UT"),
        ("end (America/Santiago)", "01:00", "give times in UT"),
        ("start", "02:00-04:00", "could be a span or a time with an offset"),
        ("start", "2027-03-07 2:00-4:30", "could be a span or a time with an offset"),
        ("moon (%)", "20", "not an angle in degrees"),
        ("min altitude (rad)", "0.5", "not an angle in degrees"),
        ("period,width (h),when", "1,2,2460000.5", "need an epoch"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(titles, cells, message):
    with pytest.raises(starcut.InputError, match=message):
        run_for(titles, cells, duration=20)


@pytest.mark.parametrize(
    ("title", "zero", "arrival", "scale"),
    [
        ("epoch (BJD)", 0, "barycentric", "tdb"),
        ("epoch (BJD_UTC)", 0, "barycentric", "utc"),
        ("epoch (BTJD)", 2457000, "barycentric", "tdb"),
        ("epoch (BJD-2457000)", 2457000, "barycentric", "tdb"),
        ("epoch_bkjd", 2454833, "barycentric", "tdb"),
        ("t0_hjd", 0, "heliocentric", "utc"),
        ("epoch (JD)", 0, None, "utc"),
        ("t0 (MJD_TT)", 2400000.5, None, "tt"),
    ],
)
def test_one_transit_comes_at_the_same_time_however_its_epoch_is_given(title, zero, arrival, scale):
    """Half a year earlier, when the Earth was on the far side of the Sun."""
    star, place = SkyCoord(165, -5, unit="deg"), EarthLocation.from_geocentric(0, 0, 0, "m")
    with offline():
        transit = Time("2027-03-07T05:00:30", location=place)
        barycentric = transit.tdb + transit.light_travel_time(star) - 180 * u.day
        seen = barycentric - barycentric.light_travel_time(star)
        epoch = seen + seen.light_travel_time(star, arrival) if arrival else seen
        number = getattr(epoch, scale).jd - zero
    run = run_for(f"period,width (h),{title}", f"1,2,{number:.6f}")
    assert [f"{moment:%H:%M}" for moment in window_of(run)] == ["04:00", "06:01"]


def test_an_offset_counts_wherever_in_the_title_and_an_unknown_remark_gets_a_note():
    for run in (
        run_for("Begin UTC-3", "01:00", duration=20, columns={"start": "Begin UTC-3"}),
        run_for("start (UTC-3)\n,,,hh:mm:ss", "01:00", duration=20),
        run_for("start (ISO 8601),moon_min,t0_bjd,t0_hjd", "04:00,20,1,1", duration=20),
    ):
        assert f"{window_of(run)[0]:%H:%M}" == "04:00"
    with pytest.warns(
        starcut.InputWarning, match=r"took the times of start \(Hawaii\) to be in UT"
    ):
        run_for("start (Hawaii)", "04:00", duration=20)


def test_a_row_of_the_allocation_that_gives_nothing_is_named():
    Path("times.csv").write_text("evening,half\n2027-03-06,second\n2027-04-06,first\n")
    with pytest.warns(starcut.InputWarning, match="times.csv, line 3: this row gives no dark time"):
        run_for(duration=20, allocation="times.csv")


def test_a_target_that_is_up_only_in_the_other_half_is_told_so():
    sirius = SkyCoord("06h45m09s -16d42m58s")
    run = sky.instance_for(sirius, "paranal", "2027-03-06", "2027-03-06", duration=9, half="second")
    assert run.targets[0].reason == "never high enough in the allocated time"


def test_an_offset_star_needs_no_exposure_time():
    Path("k.txt").write_text(
        "Alder     10 10 10.00 -20 20 20.0 2000.0 exptime=600\n"
        "Alder_S1  10 10 12.00 -20 20 50.0 2000.0 raoffset=-28.1 decoffset=30.0\n"
    )
    (alder,) = sky.instance_for("k.txt", "paranal", "2027-03-06", "2027-03-06").targets
    assert (alder.windows[0].duration, alder.offset_stars[0].name) == (10, "Alder_S1")


def test_python_takes_timedeltas_and_one_night_to_skip():
    star, times = SkyCoord(165, -5, unit="deg"), (timedelta(minutes=30), 120 * u.s)
    run = sky.instance_for(
        star,
        "paranal",
        "2027-03-06",
        "2027-03-07",
        skip="2027-03-06",
        duration=times[0],
        overhead=times[1],
    )
    assert [window.duration for window in run.targets[0].windows] == [32]


def test_the_sheet_gives_both_offsets_of_a_night_in_which_the_clocks_change(cli):
    run = sky.instance_for(
        SkyCoord(165, -5, unit="deg"), "paranal", "2027-04-03", "2027-04-03", duration=9
    )
    starcut.write("run.json", run)
    assert cli("solve run.json --plot sheet.html")[0] == 0
    assert "local time is UT-03:00, then UT-04:00" in Path("sheet.html").read_text()
