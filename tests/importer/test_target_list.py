from datetime import date
from fractions import Fraction

import pytest
from astropy.coordinates import SkyCoord
from astropy.table import Table

from starcut import InputError, InputWarning
from starcut.formats.stars.angles import parse_angle
from starcut.importer.stars.target_list import Reading, read_targets

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


def read(tmp_path, text, **reading):
    (tmp_path / "list").write_text(text)
    return read_targets(tmp_path / "list", Reading(**{"minutes": 10, **reading}))


@pytest.mark.parametrize(
    "text",
    [
        "-00:30:36",
        "-00 30 36",
        "- 0 30 36.0",
        "-00d30m36s",
        "\u221200°30'36\"",
        "-0:30.6",
        "-0.51",
        "-0,51",
        "-5.1e-1",
    ],
)
def test_every_spelling_of_an_angle_keeps_its_sign(text):
    assert parse_angle(text).value == pytest.approx(-0.51)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("name,ra,dec\nGJ 15,05:30:00,-00:30:00\n", "GJ 15"),
        ("My run\n\nDec;RA;Object\n-0,5;82,5;007\n", "007"),
        ("target\tRA (hours)\tDec\nx\t5.5\t-0.5\n", "x"),
        ("# standards\nGJ 15           05 30 00.0 -00 30 00 2000.0 vmag=8 # nice\n", "GJ 15"),
        ("J 15 05 30 00 - 00 30 00\n", "J 15"),
        ("12 13 05h30m00s -00d30m00s\n", "12 13"),
        ("Vega,05:30:00,-00:30:00\n", "Vega"),
        ("x 82.5 -0.5\n", "x"),
        (
            "# HR Name    RA2000   Dec2000     Vmag\n 936 Bet Per  5 30  0 -  0 30  0  2.12\n",
            "Bet Per",
        ),
        ("name  ra        dec\n----  --------  ---------\nM 1   05 30 00  -00 30 00\n", "M 1"),
        ("name ra dec\nlonger 05:30:00 -00:30:00\n", "longer"),
        ("name ra dec mag\nHD 1 05 30 00 -00 30 00 7.5\n", "HD 1"),
        ("| name | ra | dec |\n| a b | 82.5 | -0.5 |\n", "a b"),
    ],
)
def test_every_layout_gives_the_same_target(tmp_path, text, name):
    (entry,) = read(tmp_path, text)
    assert (entry.name, entry.ra, entry.dec) == (name, pytest.approx(82.5), pytest.approx(-0.5))


def test_ecsv_states_its_own_units(tmp_path):
    table = Table(
        {
            "name": ["M 1", "42"],
            "coord": SkyCoord([1.5, 2], [-3, 4], unit="deg"),
            "exptime": [90, 600],
        }
    )
    table["exptime"].unit = "s"
    table.write(tmp_path / "list.ecsv")
    entries = read_targets(tmp_path / "list.ecsv", Reading())
    assert [(e.name, e.ra, e.minutes) for e in entries] == [
        ("M 1", 1.5, Fraction(3, 2)),
        ("42", 2, 10),
    ]


def test_what_cannot_be_told_is_asked(tmp_path):
    text = "name,ra,dec,exptime,n_exp\nx,5.5,1,120,3\n"
    with pytest.raises(
        InputError, match=r"line 2: ra: '5\.5' could be hours or degrees.*--ra-unit"
    ):
        read(tmp_path, text)
    with pytest.raises(InputError, match=r"line 1: the column exptime could be seconds or minutes"):
        read(tmp_path, text, ra_unit="hours", minutes=None)
    (entry,) = read(tmp_path, text, ra_unit="hours", duration_unit="seconds")
    assert (entry.ra, entry.minutes) == (82.5, 6)


def test_optional_columns_are_used_and_the_others_named(tmp_path):
    text = (
        "name,ra,dec,priority,mandatory,last "
        "date,cadence\nx,50,1,1,yes,2027-03-04,7\nx,60,1,3,,,7\n"
    )
    with pytest.warns(InputWarning) as notes:
        entries = read(tmp_path, text, flip_priority=True)
    assert [(e.priority, e.mandatory, e.conditions.ends) for e in entries] == [
        (3, True, (date(2027, 3, 4),)),
        (1, False, ()),
    ]
    said = " ".join(str(note.message) for note in notes)
    assert "ignored the columns cadence" in said
    assert "a smaller priority counts as better" in said


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("x,50,91,", "dec: '91' is not from -90 to 90"),
        ("x,05:61:00,1,", "ra: '05:61:00' is not an angle"),
        ("x,NaN,1,", "ra: 'NaN' is not an angle"),
        ("x,400,1,", "ra: '400' is out of range"),
        ("x,50,1,01/02/2027", "last date: '01/02/2027' could be 2027-01-02 or 2027-02-01"),
    ],
)
def test_errors_name_the_line_and_the_cause(tmp_path, row, message):
    with pytest.raises(InputError, match=f"list, line 2: {message}"):
        read(tmp_path, f"name,ra,dec,until\n{row}\n")


def test_the_published_lists_are_read_whole(data):
    lists = {
        path.name: read_targets(path, Reading(10, "seconds"))
        for path in (data / "targets").iterdir()
    }
    assert sorted(map(len, lists.values())) == [106, 132, 247]
    by_name = {entry.name: entry for entries in lists.values() for entry in entries}
    assert by_name["gd50"].dec == pytest.approx(-(58 / 60 + 30.4 / 3600))
    assert by_name["Eps Ori"].dec == pytest.approx(-(1 + 12 / 60 + 7 / 3600))
    assert by_name["J 15"].ra == pytest.approx(15 * (18 / 60 + 22.88 / 3600))
    assert by_name["HD219134"].minutes == Fraction(9, 4)
