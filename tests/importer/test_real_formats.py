"""Target lists as observatories, archives and planners write them."""

import io
import tempfile
from datetime import date, time
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import Table
from hypothesis import given, settings
from hypothesis import strategies as st

from starcut import InputError, InputWarning
from starcut.importer.assigning import Choices
from starcut.importer.stars.target_list import Reading, read_targets
from starcut.sky.ephemeris import in_icrs
from tests.conftest import CASES

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")
ALDER, BIRCH = ("Alder", 152.541667, -20.338889), ("Birch", 212.541667, -30.338889)
OLD_ALDER = ("Alder", 153.13484, -20.586606)


def entries(source, columns=None, **reading):
    with tempfile.TemporaryDirectory() as folder:
        path = source if isinstance(source, Path) else Path(folder, "list")
        if path is not source:
            path.write_bytes(source if isinstance(source, bytes) else source.encode())
        return read_targets(path, Reading(20, choices=Choices(columns or {}), **reading))


def read(source, **reading):
    found = entries(source, **reading)
    place = in_icrs(found)
    return list(zip((entry.name for entry in found), place.ra.deg, place.dec.deg, strict=True))


def near(*targets):
    return [(name, *(pytest.approx(a, abs=1e-4) for a in angles)) for name, *angles in targets]


@pytest.mark.parametrize(
    ("name", "targets"),
    [
        ("magellan_bare.cat", [ALDER, BIRCH]),
        ("keck_comment_coords.txt", [ALDER]),
        ("epoch_1950.txt", [OLD_ALDER, BIRCH]),
        ("fk4.ecsv", [("Vega", 279.2347, 38.7837)]),
        ("source_as_name.csv", [("9901.01", 152.5, -20.5), ("9902.01", 212.5, -30.5)]),
        ("lost_names.csv", [("Alder b", 152.5, -20.5), ("Birch c", 212.5, -30.5)]),
        ("dec_as_duration.xlsx", [("Vega", 279.234583, 38.783611)]),
        *((name, [ALDER]) for name in ("ra_twice.csv", "equinox_twice.cat", "vizier_units.tsv")),
        ("ra_hms.txt", [ALDER]),
        ("table.vot", [("Alder", 152.5, -20.5), ("Birch", 212.5, -30.5)]),
    ],
)
def test_each_case_gives_its_targets(name, targets):
    assert read(CASES / "targets" / name) == near(*targets)


@pytest.mark.parametrize(
    "text",
    [
        "Alder 10:10:10 -20:20:20 0.0 0.0 12.5 0 J2000.0",
        "!Comment {^#}\nAlder 10 10 10 -20 20 20 2000 pri=3 exptime=600 finder at 1 2 3 +4 5 6",
        "Catalogue Entry,Right Ascension (j2000),Declination\n"
        "Alder,10hr 10\u2032 10\u2033,-20º 20\u2032 20\u2033",
        "Name;RA;Dec\nAlder;10ʰ10ᵐ10ˢ;20°20'20\" S",
        "simbad\n======\n\n# |identifier|typ|coord1 (ICRS,J2000/2000)|Mag V\n--|--|--|--|--\n"
        "1|Alder|*|10 10 10.0 -20 20 20|~\n==========",
        "Name|RAh|RAm|RAs|DE-|DEd|DEm|DEs\nAlder|10|10|10.0|-|20|20|20",
        "name,ra_h,ra_m,ra_s,dec_d,dec_m,dec_s\nAlder,10,10,10,-20,20,20",
        "name,RAh,RAm,RAs,DecSign,DEd,DEm,DEs\nAlder,10,10,10,-,20,20,20",
        "name       RA        Dec\nAlder  10 10 10.0 -20 20 20",
        "# RA and Dec are J2000\nAlder 10 10 10 -20 20 20 2000",
        "# Target coordinates\nAlder 10 10 10 -20 20 20 2000",
        "#  RA Dec equinox RApm Decpm rot\n1 Alder 10:10:10 -20:20:20 2000.0 0.0 0.0 -0.6 HRZ",
        "# target list: priority 1 required, exposure 600\nname,ra,dec\nAlder,10:10:10,-20:20:20",
        "name,RA,,,Dec,,\nAlder,10,10,10.0,-20,20,20",
        "designation,ref_epoch,ra,ra_error,dec,pmra\nAlder,2016.0,152.541667,0.1,-20.338889,3",
        "name,ra,dec,epoch\nAlder,152.541667,-20.338889,2016.0",
        "name,ra,dec,Epoch (BJD)\nAlder,152.541667,-20.338889,2459000.5",
        "# COLUMN ra: RA [deg]\npl_name,rastr,ra,decstr,dec\n"
        "Alder,10h10m10s,152.541667,-20d20m20s,-20.338889",
        "Name,RA1950,DE1950,_RAJ2000,_DEJ2000\nAlder,1 2 3,4 5 6,152.541667,-20.338889",
        "name,ra,dec,active\nAlder,152.541667,-20.338889,True\nBirch,50,1,False",
        "\\fixlen = T\n|name |ra        |dec       |\n|char |double    |double    |\n"
        " Alder 152.541667 -20.338889",
    ],
)
def test_each_format_gives_alder(text):
    assert read(text) == near(ALDER)


@pytest.mark.parametrize(
    "text",
    [
        "Alder 10 10 10 -20 20 20 1950.0",
        "Alder 10:10:10 -20:20:20 vmag=9 B1950",
        "Alder 10:10:10 -20:20:20 vmag=9 equinox=1950",
        "Alder 10:10:10 -20:20:20 0.0 0.0 12.5 0 1950.0",
        "name,RA (B1950),Dec (B1950)\nAlder,10:10:10,-20:20:20",
        "# name ra dec\nAlder 10 10 10 -20 20 20 1950",
        "\\EQUINOX = 'B1950'\n|name |ra        |dec       |\n|char |double    |double    |\n"
        " Alder 152.541667 -20.338889",
        "name,RAB1950,DEB1950\nAlder,10:10:10,-20:20:20",
        "name   RA (1950)  Dec\nAlder  10 10 10   -20 20 20",
        "name,ra,dec,frame\nAlder,10:10:10,-20:20:20,fk4",
        "identifier|coord1 (FK4,B1950/1950)\nAlder|10 10 10 -20 20 20",
    ],
)
def test_an_equinox_counts_wherever_it_is_stated(text):
    assert read(text) == near(OLD_ALDER)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("HD 1 05 10 00 10 30 00", "could be '1 05 10 00 10 30' or '05 10 00 10 30 00'"),
        ("KOI 123.01 82.5 -0.5", "could be '123.01 82.5' or '82.5 -0.5'"),
        ("x 10:10 oops 10:10:1x guide 10:11:30 -20:25:00", "is not a name and its coordinates"),
        ("x 10:10:10 -20:20:20 12.5 1950", "1950 may be the equinox"),
        ("x 10 10 10 -20 20 20 APP", "only mean equatorial"),
        ("# name l b\nx 120.5 -3.2", "are not ra and dec"),
        ("# coordinates are B1950\nx 10:10:10 -20:20:20", "say which equinox holds"),
        ("name,RA (JNow),Dec (JNow)\nx,50,1", "only mean equatorial"),
        ("name,ra,dec,frame\nx,50,1,galactic", "only mean equatorial"),
        ("name,RAJ2000,DEJ2000,equinox\nx,50,1,1950", "both as 1950 and as 2000"),
        ("name,ra,dec,pmra,epoch\nx,50,1,3,2024.3", "could date the position or the frame"),
        ("name,ra,dec,RA,Dec\nx,50,1,60,1", "two columns for ra differ"),
        ("name,ra,dec\na,10:00:00,1\nb,11:00:00,1\nc,25:00:00,1", "line 4: ra: .* out of range"),
        ("!Data {name %16} ra_d dec_d\nx 50.5 1.5", "a layout set by !Data"),
    ],
)
def test_what_can_be_read_two_ways_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_notes_say_what_was_taken_and_a_flag_chooses_otherwise():
    path = CASES / "targets" / "source_as_name.csv"
    with pytest.warns(InputWarning, match=r"took TOI for name, .*Duration \(hours\) for duration"):
        assert [entry.minutes for entry in entries(path)] == [150, 90]
    chosen = entries(path, columns={"name": "TIC ID", "duration": ""})
    assert [(entry.name, entry.minutes) for entry in chosen] == [("900001", 20), ("900002", 20)]
    with pytest.raises(InputError, match="there is no column 'star' to take for name"):
        entries(path, columns={"name": "star"})


def test_another_sheet_is_named_and_can_be_chosen():
    path = CASES / "targets" / "two_sheets.xlsx"
    with pytest.warns(InputWarning, match="to choose, give 'two_sheets.xlsx#") as notes:
        assert read(path) == near(ALDER)
    assert read(path.with_name(str(notes[0].message).split("'")[-2]))[0][0] == "Birch"


def test_unusable_rows_are_skipped_and_listed_on_request(cli):
    line = "windows --site paranal --from 2027-03-06 --to 2027-03-06 --duration 20 -o run.json"
    code, _, error = cli(line, CASES / "targets" / "blank_row.csv")
    assert (code, "line 3: ra: the cell is empty (--skip-unusable" in error) == (2, True)
    code, output, error = cli(f"{line} --skip-unusable", CASES / "targets" / "blank_row.csv")
    assert (code, output[:9], "line 3: skipped" in error) == (0, "2 targets", True)


def test_cells_may_have_their_own_units_and_dates_the_day_first():
    text = "name,ra,dec,duration,until\na,50,1,90 s,16.03.2027\nb,50,1,1:30:00,01.04.2027\n"
    assert [(entry.minutes, *entry.conditions.ends) for entry in entries(text)] == [
        (1.5, date(2027, 3, 16)),
        (90, date(2027, 4, 1)),
    ]


def test_the_keywords_of_a_starlist_count():
    text = "a 10 10 10 -20 20 20 2000 pri=9 exptime=600\nb 10 10 10 -20 20 20 2000\n"
    assert [(entry.priority, entry.minutes) for entry in entries(text)] == [(9, 10), (1, 20)]
    text += "c 10 10 10 -20 20 20 2000 pri=2\n"
    assert [entry.priority for entry in entries(text, flip_priority=True)] == [1, 1, 8]


def test_rows_above_a_fuller_header_are_said_to_be_skipped():
    with pytest.warns(InputWarning, match="line 2: skipped what lies above the header on line 3"):
        entries("name,ra,dec\na,50,1\nname,ra,dec,priority\nb,50,1,2\n")


def test_an_angle_that_a_spreadsheet_took_for_minutes_and_seconds_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "ra", "dec"], ["M42", time(0, 5, 35), -5.4]):
        book.active.append(row)
    book.active["B2"].number_format = "mm:ss.0"
    book.save(tmp_path / "list.xlsx")
    with pytest.raises(InputError, match=r"ra: '05:35 \(as mm:ss\)' is not an angle"):
        entries(tmp_path / "list.xlsx")


def saved(table, kind):
    buffer = io.StringIO() if kind.startswith("ascii") else io.BytesIO()
    table.write(buffer, format=kind)
    return buffer.getvalue()


@pytest.mark.parametrize("kind", ["ascii.ecsv", "votable", "fits"])
def test_astropys_formats_state_their_units(kind):
    table = Table({"name": ["Alder"], "ra": np.radians([ALDER[1]]), "dec": [ALDER[2] * 3600]})
    table["ra"].unit, table["dec"].unit = "rad", "arcsec"
    assert read(saved(table, kind)) == near(ALDER)


def test_a_journals_table_has_each_angle_in_parts_with_their_own_units():
    titles = ["Name", "RAh", "RAm", "RAs", "DE-", "DEd", "DEm", "DEs"]
    units = [None, "h", "min", "s", None, "deg", "arcmin", "arcsec"]
    table = Table(rows=[["Alder", 10, 10, 10.0, "-", 20, 20, 20.0]], names=titles, units=units)
    assert read(saved(table, "ascii.ecsv")) == near(ALDER)


def test_astropys_formats_state_their_frames():
    place = SkyCoord([ALDER[1]], [ALDER[2]], unit="deg")
    for kind in ("ascii.ecsv", "fits"):
        assert read(saved(Table({"name": ["Alder"], "c": place.galactic}), kind)) == near(ALDER)
    table = Table({"name": ["Alder"], "ra": [ALDER[1]], "dec": [ALDER[2]]}, meta={"EQUINOX": 1950})
    assert read(saved(table, "fits")) == near(OLD_ALDER)
    system = b'<COOSYS ID="c" system="eq_FK4" equinox="B1950"/><TABLE'
    assert read(saved(table, "votable").replace(b"<TABLE", system, 1)) == near(OLD_ALDER)


def sexagesimal(hundredths, separator, sign=""):
    minutes, rest = divmod(abs(hundredths), 6000)
    fields = f"{minutes // 60:02}", f"{minutes % 60:02}", f"{rest / 100:05.2f}".removesuffix(".00")
    return ("-" if hundredths < 0 else sign) + separator.join(fields)


def delimited(mark):
    return lambda rows, _: "\n".join(mark.join(row) for row in [TITLES, *rows])


def aligned(rows, _):
    return "\n".join("".join(cell.ljust(18) for cell in row) for row in [TITLES, *rows])


def headless(template):
    return lambda rows, remark: "\n".join(template.format(*row, remark=remark) for row in rows)


def through_astropy(kind):
    return lambda rows, _: saved(Table(rows=rows, names=TITLES), kind)


TITLES = ["name", "ra", "dec", "equinox", "extra"]
WRITERS = {
    "commas": delimited(","),
    "tabs": delimited("\t"),
    "bars": delimited(" | "),
    "blanks": delimited(" "),
    "fixed width": aligned,
    "Keck": headless("{0:15} {1} {2} {3} vmag={4} {remark}"),
    "Lick": headless("{0} {1} {2} {3} {4} # {remark}"),
    "Magellan": headless("7 {0} {1} {2} {3} 0.0 0.0 {4} HRZ 00:00:00.0 +00:00:00 2000.0"),
    "MMT": headless("{0} {1} {2} 0.0 0.0 {4} 0 {3}"),
    "late equinox": headless("{0} {1} {2} {4} equinox={3}"),
    **{kind: through_astropy(kind) for kind in ("ascii.ecsv", "votable", "fits")},
}
TARGET = st.tuples(
    st.sampled_from(["Vega", "HD 1", "M 31", "3C 273", "KOI 12.01", "BD+20 30", "J 15 2", "42"]),
    st.integers(0, 24 * 3600 - 1).flatmap(lambda s: st.sampled_from([100 * s, 100 * s + 37])),
    st.integers(-90 * 3600, 90 * 3600).map(lambda seconds: 100 * seconds),
    st.sampled_from(["2000", "2000.0", "J2000", "1950.0", "B1950"]),
    st.sampled_from(["7", "12", "8.5", "-0.6", "59.9"]),
)
REMARKS = ["", "guide star at 10 11 30.00 -20 25 00.0 2000.0", "12 13 14", "from B1950", "1.5 2.5"]


@pytest.mark.parametrize("layout", WRITERS)
@settings(max_examples=3 * settings().max_examples)
@given(
    targets=st.lists(TARGET, min_size=1, max_size=4),
    style=st.sampled_from([":", " ", "decimal"]),
    sign=st.sampled_from(["", "+"]),
    remark=st.sampled_from(REMARKS),
)
def test_random_targets_come_back_or_are_refused(layout, targets, style, sign, remark):
    rows = [
        [name, f"{ra / 24000:.7f}", f"{dec / 360000:{sign}.7f}", *more]
        if style == "decimal"
        else [name, sexagesimal(ra, style), sexagesimal(dec, style, sign), *more]
        for name, ra, dec, *more in targets
    ]
    try:
        found = entries(
            WRITERS[layout](rows, remark), ra_unit="degrees" if style == "decimal" else None
        )
    except InputError:
        assert layout in ("blanks", "MMT", "late equinox")
        assert style != ":" or layout == "blanks"
        return
    assert [(entry.ra, entry.dec, entry.equinox) for entry in found] == [
        pytest.approx((ra / 24000, dec / 360000, float(year.lstrip("JB"))), abs=1e-6)
        for _, ra, dec, year, _ in targets
    ]
