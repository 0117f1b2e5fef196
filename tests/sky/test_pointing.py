"""The telescope is sent to where the target is, on the day that was meant."""

from datetime import timedelta
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, SkyCoord, get_body
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time, TimeDelta
from astropy.utils import iers

import starcut
from starcut import sky
from starcut.instances import Observation, StarsSolution
from starcut.instances.record import replace
from starcut.instances.stars.motion import Motion
from starcut.instances.stars.sites import find_site
from starcut.sky.ephemeris import offline
from tests.conftest import CASES
from tests.importer.test_real_formats import entries, near, read, saved
from tests.sky.test_conditions import place_of
from tests.sky.test_windows import sky_at

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")
TARGETS, NOW = CASES / "targets", Time("2027-03-07T00:00")


@pytest.fixture(autouse=True)
def offline_in_an_empty_folder(cli):
    with offline(), iers.conf.set_temp("iers_degraded_accuracy", "ignore"):
        yield


def run_for(targets, site="keck", first="2027-03-06", last=None, **more):
    if isinstance(targets, str | bytes):
        Path("list").write_bytes(targets if isinstance(targets, bytes) else targets.encode())
        targets = Path("list")
    return sky.instance_for(targets, site, first, last or first, **{"duration": 10, **more})


def arcseconds_from(place, target):
    return place.separation(SkyCoord(float(target.ra), float(target.dec), unit="deg")).arcsec


def starlist(cli, run):
    starcut.write("run.json", run)
    start = run.targets[0].windows[0].release
    starcut.write("plan.json", StarsSolution([Observation(0, 0, start, start + 10)]))
    assert cli("report run.json plan.json --starlists .")[0] == 0
    return Path("starlist_2027-03-06.txt").read_text().splitlines()[1:]


def spans(run):
    return [
        " to ".join(
            f"{run.calendar[w.night].origin + timedelta(minutes=m):%d %H:%M}"
            for m in (w.release, w.deadline)
        )
        for w in run.targets[0].windows
    ]


@pytest.mark.parametrize(
    ("case", "lines"),
    [
        ("12_pm.csv", ["Runner          11 00 00.00 +10 00 52.5 2000.0"]),
        ("19_lick_motion.txt", ["Alder           10 24 01.18 +15 50 31.7 2000.0"]),
        (
            "20_guide_stars.txt",
            [
                "Alder           10 35 28.00 +10 16 11.0 2000.0 lgs=1",
                "Alder_tt        10 35 29.00 +10 16 21.0 2000.0 "
                "rmag=12.0 sep=18.0 b-v=0.55 b-r=1.00",
            ],
        ),
    ],
)
def test_the_starlist_leads_to_the_target(cli, case, lines):
    run = run_for(TARGETS / case)
    assert (len(run.targets), starlist(cli, run)) == (1, lines)


@pytest.mark.parametrize(
    ("keywords", "fields"),
    [
        ("pmra=-1500 pmdec=800 pmepoch=2000 pri=2", "10 24 01.17 +15 50 31.7 2000.0 pri=2"),
        ("pmra=-0.104 pmdec=0.8", "10 24 04.00 +15 50 10.0 2000.0 pmra=-0.104 pmdec=0.8"),
    ],
)
def test_the_motion_in_a_stored_runs_keywords_is_written_for_keck(cli, keywords, fields):
    run = run_for("Alder 10 24 04.00 +15 50 10.0 2000.0")
    run = replace(run, targets=[replace(run.targets[0], keywords=keywords)])
    assert starlist(cli, run) == [f"Alder           {fields}"]


def runner(epoch, ra=150, dec=60, east=-1500, north=800):
    rates = {"pm_ra_cosdec": east * u.mas / u.yr, "pm_dec": north * u.mas / u.yr}
    return SkyCoord(ra * u.deg, dec * u.deg, **rates, obstime=Time(epoch, format="jyear"))


def gaia(**meta):
    table = Table({"name": ["a"], "ra": [150.0], "dec": [60.0], "pmra": [-1.5], "pmdec": [0.8]})
    table["pmra"].unit = table["pmdec"].unit = "arcsec / yr"
    table.meta.update(meta)
    return table


AT = "10 00 00 +60 00 00"
COOSYS = b'<COOSYS ID="c" system="ICRS" epoch="J2016.0"/><TABLE'


@pytest.mark.parametrize(
    ("epoch", "targets", "flags"),
    [
        (2000, "name,ra,dec,pmra,pmdec\na,150,60,-1500,800", {}),
        (2016, "source_id,ra,dec,pmra,pmdec\n1,150,60,-1500,800", {"motion_epoch": 2016}),
        (2000, "name,ra,dec,pm_ra,pm_dec\na,150,60,-1.5,0.8", {"motion_unit": "arcsec"}),
        (2000, 'name,ra,dec,pmRA (s/yr),pmDE ("/yr)\na,150,60,-0.2,0.8', {}),
        (2000, "name,ra,dec,pmra_arcsec_yr,pmdec_arcsec_yr\na,150,60,-1.5,0.8", {}),
        (2016, "name,ra,dec,pmra,pmdec,epoch\na,150,60,-1500,800,2016.0", {}),
        (2010, "name,ra,dec,pmra,pmdec,equinox,epoch\na,150,60,-1500,800,2000,2010", {}),
        (
            2010,
            "name,ra,dec,pmra,pmdec,epoch\na,150,60,-1500,800,2010",
            {"columns": {"pmepoch": "epoch"}},
        ),
        (2016, "name,RA (J2016),Dec (J2016),pmra,pmdec\na,150,60,-1500,800", {}),
        (2016, "#RA_ICRS at Ep=2016.0\nname,RA_ICRS,DE_ICRS,pmRA,pmDE\na,150,60,-1500,800", {}),
        (
            2000,
            "name,RA_ICRS,DE_ICRS,RAJ2000,DEJ2000,pmRA,pmDE,Epoch\na,1,2,150,60,-1500,800,2016",
            {},
        ),
        (2000, "name,ra,dec,pmra,pmdec,period,epoch\na,150,60,-1500,800,3,2459000.5", {}),
        (2000, f"a {AT} 2000 pmra=-1500 pmdec=800", {}),
        (2016, f"a {AT} 2000 pmra=-1500 pmdec=800 pmepoch=2016", {}),
        (2016, f"a {AT} epoch=2016.0 pmra=-1500 pmdec=800", {}),
        (2000, f"a {AT} 2000 pmra=-0.2 pmdec=0.8", {}),
        (2016, f"1 a {AT} 2000 -0.2 0.8 -0.6 HRZ 0:0:0 0:0:0 2000 0:0:0 0:0:0 2000 2016.0", {}),
        (2000, f"# id name RA Dec equinox RApm Decpm rot mode\n1 a {AT} 2000 -0.2 0.8 0 HRZ", {}),
        (2000, "a 10:00:00 +60:00:00 -20.0 +80.0 9.5 M3 J2000.0", {}),
        (2016, lambda: saved(gaia(EPOCH=2016.0), "ascii.ecsv"), {}),
        (2016, lambda: saved(gaia(EPOCH=2016.0), "fits"), {}),
        (2016, lambda: saved(gaia(), "votable").replace(b"<TABLE", COOSYS, 1), {}),
        (2010, lambda: Table({**gaia().columns, "ref_epoch": Time([2010], format="jyear")}), {}),
        (2016, lambda: runner(2016), {}),
        (2016, lambda: Table({"c": runner(2016).reshape(1)}), {}),
        (2016, lambda: {"a": runner(2016).galactic, "b": SkyCoord(1, 2, unit="deg")}, {}),
    ],
)
def test_a_proper_motion_is_applied_from_its_epoch_as_astropy_does(epoch, targets, flags):
    target = run_for(targets() if callable(targets) else targets, **flags).targets[0]
    assert arcseconds_from(runner(epoch).apply_space_motion(NOW), target) < 0.02
    assert "pm" not in (target.keywords or "").replace("epoch", "")


@pytest.mark.parametrize(("ra", "dec"), [(359.999, 0), (10, 89.999), (200, -89.99)])
def test_a_motion_crosses_the_pole_and_zero_hours(ra, dec):
    moved = SkyCoord(*Motion(7, 7, 1950).carry(ra, dec, NOW.jyear), unit="deg")
    assert runner(1950, ra, dec, 7000, 7000).apply_space_motion(NOW).separation(moved).arcsec < 0.01


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"a {AT} 2000 pmra=0.3 pmdec=4.7", "Lick's units or in Keck's"),
        ("source_id,ra,dec,pmra,pmdec\n1,150,60,-1500,800", "--motion-epoch"),
        ("name,ra,dec,pmra (arcsec/yr),pmdec\na,150,60,-1500,800", "more than any star's"),
        ("name,ra,dec,pmra (km/s),pmdec (km/s)\na,150,60,0.01,0.1", "not in a unit such as"),
    ],
)
def test_a_motion_in_doubt_is_asked_about(text, message):
    with pytest.raises(starcut.InputError, match=message):
        entries(text)


def test_kecks_columns_or_a_flag_settle_the_unit_and_a_blank_is_no_motion():
    line = f"{AT} 2000 pmra=0 pmdec=4.7"
    assert entries(f"{'a':16}{line}")[0].motion == (0, 4.7, 2000)
    assert entries(f"a {line}", motion_unit="mas")[0].motion == pytest.approx((0, 0.0047, 2000))
    blanks = "name,ra,dec,pmra,pmdec\na,150,60,,\nb,150,60,--,NaN"
    assert [entry.motion for entry in entries(blanks)] == [None, None]


def test_guide_stars_need_no_duration_and_a_close_pair_of_targets_stays_two():
    text = (
        f"a {AT} 2000 lgs=1 exptime=60\ntt1 10 00 01 +60 00 00 2000 rmag=12 b-r=1\n"
        "tt2 10 00 02 +60 00 00 2000 sep=15\nb 10 00 03 +60 00 00 2000 lgs=1 rmag=9 exptime=60\n"
        "c 11 00 00 +60 00 00 2000 sep=2 exptime=60\nd 11 00 01 +60 00 00 2000 sep=2 exptime=60"
    )
    stars = {t.name: [s.name for s in t.offset_stars] for t in run_for(text, duration=None).targets}
    assert stars == {"a": ["tt1", "tt2"], "b": [], "c": [], "d": []}


def test_licks_angles_may_end_at_a_decimal_field():
    alder, birch = ("Alder", 156.15, 31.25), ("Birch", 171.125, -1.5)
    assert read(TARGETS / "21_lick_decimal.txt") == near(alder, birch)
    for fields in (
        "10 24 36.0 +31.25",
        "10 24 36.0 31 15.0 2000",
        " 10 24.6 31.25 2000",
        "10.41 31 15 0 2000",
    ):
        assert read(f"Alder {fields}", ra_unit="hours") == near(alder)
    assert read("M 13 45.5 +31.25 2000") == near(("M 13", 45.5, 31.25))
    with pytest.raises(starcut.InputError, match=r"'10 24\.6 31\.25' or '24\.6 31\.25'"):
        read("Alder 10 24.6 31.25 2000")


@pytest.mark.parametrize("kind", ["ascii.ecsv", "fits"])
def test_the_metadatas_epoch_is_an_equinox_only_where_it_can_be(kind):
    def listed(**meta):
        return saved(Table({"name": ["a"], "ra": [150.0], "dec": [60.0]}, meta=meta), kind)

    for meta in ({"EPOCH": 2016.0}, {"EPOCH": "J2015.5"}, {"EPOCH": "2024-03-01"}):
        assert read(listed(**meta)) == near(("a", 150, 60))
    assert entries(listed(EPOCH=1900.0, RADESYS="FK4"))[0].equinox == 1900
    for system in ("GAPPT", "TETE", "geocentrictrueecliptic"):
        with pytest.raises(starcut.InputError, match="only mean equatorial"):
            read(listed(RADESYS=system))


def test_an_old_equinox_is_precessed_and_apparent_places_are_refused():
    place = SkyCoord(150, 60, unit="deg", frame="fk4", equinox="B1875").icrs
    for rest in ("1875", "1875.0", "vmag=3 B1875", "0 0 9.5 M3 1875.0"):
        assert read(f"a {AT} {rest}") == near(("a", place.ra.deg, place.dec.deg))
    assert read(f"a {AT} 1800") == near(("a", 150, 60))
    for text, message in (
        (f"a {AT} APPARENT", "only mean equatorial"),
        (f"a {AT} B1750", "not an equinox"),
        (f"# equinox 1875\na {AT}", "say which equinox holds"),
    ):
        with pytest.raises(starcut.InputError, match=message):
            read(text)


def test_a_planet_is_planned_where_it_is_seen_from_the_earth():
    moment = Time("2027-03-07T04:00")
    mars, keck = get_body("mars", moment), place_of("keck")
    overhead = mars.transform_to(AltAz(obstime=moment, location=keck))
    for targets in (
        {"Mars": mars},
        {"Mars": overhead},
        {"Mars": mars.icrs},
        saved(Table({"c": mars.reshape(1)}), "ascii.ecsv"),
    ):
        with pytest.warns(starcut.InputWarning, match="moves, but .* at 2027-03-07 04:00 UT"):
            (target,) = run_for(targets).targets
        assert (target.ra, target.dec) == pytest.approx((148.39, 17.24), abs=0.01)
    with pytest.raises(starcut.InputError, match="has no obstime"):
        run_for({"Mars": SkyCoord(150 * u.deg, 17 * u.deg, 1.6 * u.au)})


def test_a_dictionary_may_mix_frames_and_distances():
    star = SkyCoord(150, 20, unit="deg")
    far = SkyCoord(150 * u.deg, 20 * u.deg, 9 * u.pc, radial_velocity=30 * u.km / u.s)
    forms = [star, star.fk5, star.fk4, far, far.galactic, SkyCoord([150], [20], unit="deg")]
    run = run_for(dict(enumerate(forms)))
    assert max(arcseconds_from(star, target) for target in run.targets) < 0.01


@pytest.mark.parametrize(
    "column",
    [
        TimeDelta([360], format="sec"),
        TimeDelta([0.1] * u.h),
        np.array([6], "timedelta64[m]"),
        np.array([6 * 60 * 10**9], "timedelta64[ns]"),
        [timedelta(minutes=6)],
        np.array([0.1], np.float32) * u.h,
        MaskedColumn(np.array([0.1], np.float32), unit="h"),
    ],
)
def test_six_minutes_are_six_in_any_type(column):
    table = Table({"ra_deg": [150], "dec": [20], "duration": column})
    assert run_for(table, duration=None).targets[0].windows[0].duration == 6
    if not isinstance(column, MaskedColumn):
        star = SkyCoord(150, 20, unit="deg")
        assert run_for(star, duration=column[0]).targets[0].windows[0].duration == 6


MOMENTS = ["2027-03-07T08:00", "2027-03-07T09:00"]


@pytest.mark.parametrize(
    "times",
    [
        Time(MOMENTS),
        Time(Time(MOMENTS).tdb, format="jd"),
        np.array(MOMENTS, "datetime64[ns]"),
        np.array(MOMENTS, "datetime64[m]"),
    ],
)
def test_moments_may_be_typed(times):
    table = QTable({"ra_deg": [150], "dec": [20], "start": times[:1], "end": times[1:]})
    assert spans(run_for(table)) == ["07 08:00 to 07 09:00"]


def test_typed_dates_may_be_missing_and_may_date_a_transit():
    masked = Time(["2027-03-07T09:00"] * 2)
    masked[1] = np.ma.masked
    for ends in (masked, np.array(["2027-03-06", "NaT"], "datetime64[ns]")):
        run = run_for(Table({"ra_deg": [150] * 2, "dec": [20] * 2, "end": ends}), last="2027-03-07")
        assert [len(target.windows) for target in run.targets] == [1, 2]
    table = Table(
        {"ra_deg": [150], "dec": [20], "period": [1], "width (h)": [1], "t0": [2461400.85]}
    )
    as_number = spans(run_for(table))
    table["t0"] = Time([2461400.85], format="jd", scale="tdb")
    assert spans(run_for(table)) == as_number != []


def test_an_allocations_date_is_asked_about_if_the_run_does_not_settle_it(cli):
    def windows(flags):
        files = TARGETS / "02_targets.csv", "--allocation", TARGETS / "02_alloc.csv"
        code, _, said = cli(f"windows --site keck -o run.json {flags}", *files)
        return said if code else spans(starcut.read("run.json"))

    run = "--from 2027-03-05 --to 2027-03-08"
    assert "line 2: 2027-03-07 may be the night's evening, or the UT day" in windows(run)
    assert windows(f"{run} --allocation-dates ut") == ["07 06:00 to 07 10:00"]
    assert windows(f"{run} --allocation-dates evening") == ["08 06:00 to 08 10:00"]
    assert windows("--from 2027-03-05 --to 2027-03-06") == ["07 06:00 to 07 10:00"]
    assert windows("--from 2027-03-07 --to 2027-03-08") == ["08 06:00 to 08 10:00"]


@pytest.mark.parametrize(
    ("site", "text", "span"),
    [
        ("keck", "UT Date,start,end\n2027-03-07,07:00,10:00", "07 07:00 to 07 10:00"),
        ("keck", "night,start,end\n2027-03-07,07:00,10:00", "08 07:00 to 08 10:00"),
        ("keck", "date,start,end\n2027-03-07,2027-03-07T07:00,10:00", "07 07:00 to 07 10:00"),
        ("keck", "date,start,end\n2027-03-06,2027-03-07T07:00,10:00", "07 07:00 to 07 10:00"),
        (
            "keck",
            "date,start (UTC-10),end (UTC-10)\n2027-03-06,21:00,00:00",
            "07 07:00 to 07 10:00",
        ),
        ("aat", "date,start,end\n2027-03-07,12:00,14:00", "07 12:00 to 07 14:00"),
        ("la-palma", "date,start,end\n2027-03-06,23:00,01:00", "06 23:00 to 07 01:00"),
        ("la-palma", "date (UT),start,end\n2027-03-07,01:00,02:00", "07 01:00 to 07 02:00"),
    ],
)
def test_the_title_or_the_times_settle_an_allocations_date(site, text, span):
    Path("times.csv").write_text(text)
    run = run_for("name,ra,dec\na,160,5", site, "2027-03-05", "2027-03-08", allocation="times.csv")
    assert spans(run) == [span]


def test_a_ut_day_without_times_is_the_night_that_lies_in_it():
    Path("times.csv").write_text("date (UT),half\n2027-03-07,first")
    days = "2027-03-06", "2027-03-07"
    for site, night in (("keck", 0), ("aat", 1)):
        run = run_for("name,ra,dec\na,160,5", site, *days, allocation="times.csv")
        assert [window.night for window in run.targets[0].windows] == [night]
    with pytest.raises(starcut.InputError, match="parts of two nights"):
        run_for("name,ra,dec\na,160,5", "la-palma", *days, allocation="times.csv")
    text = "name,ra,dec,start (UT),end (UT)\na,160,5,2027-03-07,2027-03-07"
    assert [span[:2] for span in spans(run_for(text, "keck", *days))] == ["07"]


def test_salt_keeps_to_its_ring_whatever_the_flags_say():
    text = "name,ra,dec,max airmass\nzenith,160,-32.4,3\nsouth,160,-85,3"
    run = run_for(text, "SALT", max_altitude=80)
    zenith, south = run.targets
    minutes = [m for w in zenith.windows for m in range(w.release, w.deadline + 1)]
    times = Time(run.calendar[0].origin) + minutes * u.min
    altitudes = sky_at(times, {"ra_deg": [160], "dec_deg": [-32.4]}, find_site("salt"))[0]
    assert (len(zenith.windows), south.reason) == (2, "never high enough")
    assert 47 <= altitudes.min() < 47.3
    assert 58.7 < altitudes.max() <= 59
    assert len(run_for(text, "saao").targets[0].windows) == 1


@pytest.mark.parametrize(
    "name", [None, "a\nb", "a\n\n#b", "a\rb", "a\x0c\x1c\x85\u2028b", '"a", b']
)
def test_astropy_reads_a_timetable_whatever_the_names_hold(name):
    run = run_for(TARGETS / "18_vertical_tab.csv")
    run = replace(run, targets=[replace(run.targets[0], name=name or run.targets[0].name)])
    plan = starcut.solve(run).solution
    for file in ("plan.ecsv", "plan.csv"):
        starcut.write(file, plan, instance=run)
        assert starcut.check(run, starcut.read(file)).valid
    assert list(Table.read("plan.ecsv")["name"][0].split()) == run.targets[0].name.split()
