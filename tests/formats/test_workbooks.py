"""What a workbook displays, and what stands above a header, is part of the table."""

from datetime import datetime, time
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from astropy.coordinates import SkyCoord
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import starcut
from starcut import sky
from starcut.importer.assigning import Choices
from starcut.importer.stars.allocation import read_allocation
from starcut.importer.stars.target_list import Reading, read_targets

pytestmark = [
    pytest.mark.filterwarnings("ignore::starcut.InputWarning"),
    pytest.mark.usefixtures("cli"),
]

PARTS = ["name", "length", "width", "qty"]
TARGETS, SPICA = ["name", "ra", "dec", "duration (min)"], ["Spica", "13:25:11.6", "-11:09:41", 30]


def book(*rows, merged=(), struck=(), epoch=WINDOWS_EPOCH):
    """A cell is a value, or a value and its number format."""
    page = (workbook := openpyxl.Workbook()).active
    workbook.epoch = epoch
    for line, row in enumerate(rows, 1):
        for column, content in enumerate(row, 1):
            value, *layout = content if isinstance(content, tuple) else (content,)
            cell = page.cell(line, column, value)
            cell.number_format = layout[0] if layout else cell.number_format
    for cells in merged:
        page.merge_cells(cells)
    for name in struck:
        page[name].font = Font(strike=True)
    workbook.save("book.xlsx")
    return Path("book.xlsx")


def parts(path, sheet="2440x1220"):
    job = starcut.read_cut_list(path, sheet)
    return [(i.name, Fraction(i.length, job.saw.scale), i.oriented) for i in job.items]


def target(path):
    return sky.instance_for(path, "paranal", "2027-03-06", "2027-03-07").targets[0]


@pytest.mark.parametrize("layout", ["yyyy-mm-dd hh:mm", "yyyy-mm-dd h:mm:ss"])
def test_midnight_is_a_moment_where_its_time_is_displayed(layout):
    cells = [(datetime(2027, 3, *rest), layout) for rest in ((6,), (6, 21), (7,))]
    (slot,) = read_allocation(book(["evening", "start", "end"], cells), Choices())
    assert (str(slot.evening), str(slot.end)) == ("2027-03-06", "2027-03-07 00:00:00+00:00")


@pytest.mark.parametrize("layout", ["yyyy-mm-dd h:mm:ss", "[$-de-CH]d. mmmm yyyy"])
def test_a_date_that_is_stored_as_its_midnight_is_an_evening(layout):
    cells = (datetime(2027, 3, 6), layout), datetime(2027, 1, 4, 14, 22)
    spica = target(book([*TARGETS, "last date", "submitted"], [*SPICA, *cells]))
    assert [window.night for window in spica.windows] == [0]


def test_a_part_merged_over_two_rows_is_one_part():
    rows = [*PARTS, "edge"], ["side", 800, 560, 1, "front"], [*[None] * 4, "back"], ["top", 9, 9, 1]
    path = book(*rows, merged=[f"{column}2:{column}3" for column in "ABCD"])
    with pytest.warns(starcut.InputWarning, match="line 3: took 1 merged row"):
        assert [name for name, *_ in parts(path)] == ["side", "top"]


def test_a_row_that_is_struck_out_gets_a_note():
    with pytest.warns(starcut.InputWarning, match=r"line 3: 1 row\(s\) have cells that are struck"):
        parts(book(PARTS, ["a", 8, 5, 1], ["b", 9, 9, 1], struck=["A3", "B3"]))


@pytest.mark.parametrize("layout", ['0 "cm"', r"0\ \c\m", 'General" cm";-0', r"# ?/?\"", "0'"])
def test_a_unit_in_a_number_format_counts(layout):
    with pytest.raises(starcut.InputError, match="use one unit"):
        parts(book(PARTS, ["a", (6, layout), (4, layout), 1]), "2440x1220mm")


def test_a_format_that_adds_no_length_changes_nothing():
    row = ["a", (600, r'#,##0.00\ "€"'), (400, "_(* #,##0_);_(* (#,##0)"), (2, '0 "Stk."')]
    assert parts(book(PARTS, row)) == [("a", 600, False)] * 2


@pytest.mark.parametrize("layout", [r"\-hh:mm:ss", '"-"[h]:mm:ss'])
def test_a_sign_in_a_number_format_counts(layout):
    path = book(TARGETS, ["Spica", SPICA[1], (time(11, 9, 41), layout), 30])
    assert float(target(path).dec) == pytest.approx(-11.1614, abs=1e-4)


def test_the_residue_of_a_formula_is_dropped_but_no_digit_that_was_typed():
    assert parts(book(PARTS, ["a", 1220 - 1123.6, 600.3 - 550.1, 1]))[0][1] == Fraction("96.4")
    rates = [1.00000000001, 1000000000001.0]
    jobs = starcut.read(book(["deadline", "rate"], *([5, rate] for rate in rates))).jobs
    assert [job.rate for job in jobs] == [Fraction("1.00000000001"), 10**12 + 1]


@pytest.mark.parametrize(
    ("title", "cell", "minutes"),
    [
        ("duration (h)", 1 / 6, 10),
        ("duration (min)", (2, '0 "h"'), 120),
        ("duration (hh:mm)", "1:30", 90),
        ("duration (mm:ss)", "61:30", 62),
    ],
)
def test_a_duration_is_as_its_title_or_format_says(title, cell, minutes):
    assert target(book([*TARGETS[:3], title], [*SPICA[:3], cell])).windows[0].duration == minutes


@pytest.mark.parametrize(
    ("above", "titles", "message"),
    [
        ("Local time", ["start", "end"], "says 'Local time', but start names no zone"),
        ("All times UTC-3", ["start (UT)", "end"], "says 'times UTC-3', but end names no zone"),
        ("Times are HST", ["start", "end"], "start names no zone"),
        ("", ["start (UTC-3)", "end"], "end names no zone"),
        ("B1950", ["start", "end"], "say which equinox holds"),
    ],
)
def test_a_zone_or_an_equinox_stated_elsewhere_is_not_passed_over(above, titles, message):
    with pytest.raises(starcut.InputError, match=message):
        target(book([above], [*TARGETS, *titles], [*SPICA, time(2), time(8)]))


def test_a_remark_on_local_time_does_not_matter_to_times_that_say_ut():
    rows = ["Local time is UTC-3"], [*TARGETS, "start_ut", "end"], [*SPICA, time(4), "08:00Z"]
    assert len(target(book(*rows)).windows) == 2


def test_a_nights_date_in_ut_is_not_taken_for_its_evening():
    times = book(["Date (UT)", "start", "end"], ["2027-03-07", "01:00", "05:00"])
    star = SkyCoord(165, -5, unit="deg")
    run = sky.instance_for(
        star, "paranal", "2027-03-06", "2027-03-07", duration=9, allocation=times
    )
    assert [night.dark for night in run.calendar] == [240, 0]


@pytest.mark.parametrize("layout", ["hh:mm:ss", "[h]:mm:ss", "+hh:mm:ss;-hh:mm:ss"])
@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("dec", [-16.716111, -0.5, -24, -62.5, 38.783611, 24])
def test_a_declination_stored_as_a_time_is_right_in_both_date_systems(layout, epoch, dec):
    path = book(TARGETS, ["a", SPICA[1], (dec / 24, layout), 30], epoch=epoch)
    assert read_targets(path, Reading())[0].dec == pytest.approx(dec, abs=1e-6)


@pytest.mark.parametrize("title", ["moon", "min altitude", "duration (h)", "max airmass"])
def test_a_percentage_is_no_angle_or_time(title):
    path = book([*TARGETS[:3], title], [*SPICA[:3], (0.4, "0%")])
    with pytest.raises(starcut.InputError, match="'40%' is not a number"):
        read_targets(path, Reading(10))


def test_a_percentage_is_no_length_but_may_be_a_priority_or_a_rate():
    with pytest.raises(starcut.InputError, match="40%"):
        parts(book(PARTS, ["a", (0.4, "0.0%"), 9, 1]))
    assert target(book([*TARGETS, "priority"], [*SPICA, (0.4, "0%")])).profit == Fraction(2, 5)
    assert starcut.read(book(["deadline", "rate"], [5, (1.5, "0%")])).jobs[0].rate == 1.5


@pytest.mark.parametrize("above", ["All sizes in cm", "Size (cm)"])
def test_a_unit_above_the_header_counts(above):
    with pytest.raises(starcut.InputError, match="other lengths are in cm"):
        parts(book([above], PARTS, ["a", 60, 40, 1]), "2440x1220mm")


def test_in_a_column_of_ticks_an_empty_cell_is_no():
    rows = ["a", 9, 8, 1, "x", "x"], ["b", 9, 8, 1, "x"], ["c", 9, 8, 1]
    with pytest.warns(starcut.InputWarning, match="took the empty cells of active for no"):
        found = parts(book([*PARTS, "active", "rotate"], *rows))
    assert found == [("a", 9, False), ("b", 9, True)]
    assert len(parts(book([*PARTS, "active"], ["a", 9, 8, 1, "no"], *rows[1:]))) == 2


@pytest.mark.parametrize("label", ["Oak Total", "Total parts", "Zwischensumme", "Sous-total"])
def test_a_subtotal_with_a_name_is_no_part(label):
    rows = ["a", 600, 400, 1], ["b", 500, 300, 1], [label, 1100, 700, 2], ["total width", 9, 9, 1]
    assert [name for name, *_ in parts(book(PARTS, *rows))] == ["a", "b", "total width"]


def test_a_second_table_on_the_sheet_gets_a_note():
    with pytest.warns(starcut.InputWarning, match="line 4: the header again"):
        parts(book(PARTS, ["a", 8, 5, 1], [], PARTS, ["ply", 2440, 1220, 3]))


def test_the_parts_of_an_angle_may_have_units_in_their_formats():
    layouts = '00"h"', '00"m"', '00.0"s"', '00"°"', r"00\'", r"00\"", r"0\'"
    cells = zip((5, 35, 17.3, -5, 23, 28, 30), layouts, strict=True)
    orion = target(book(["RAh", "RAm", "RAs", "DEd", "DEm", "DEs", TARGETS[3]], list(cells)))
    assert (float(orion.ra), float(orion.dec)) == pytest.approx((83.822, -5.391), abs=1e-3)


@pytest.mark.parametrize(("dec", "layout"), [(-5.2, '0.0"°N";0.0"°S"'), (5.2, '0.0"° S"')])
def test_a_format_may_say_south(dec, layout):
    path = book(["name", "ra (deg)", *TARGETS[2:]], ["a", 160, (dec, layout), 30])
    assert target(path).dec == Fraction("-5.2")


@pytest.mark.parametrize("layout", ['0" x"', '0.000,"m"', r'0\.0 "cm"'])
def test_a_format_that_scales_gives_no_unit(layout):
    assert parts(book(PARTS, ["a", (720, layout), 9, 1]), "2440x1220mm") == [("a", 720, False)]


@pytest.mark.parametrize(
    "remark",
    [
        "All times are UT (local time = UT-10)",
        "Times UTC+0",
        "Exposure times from the HST ETC",
        "Time-critical JWST follow-up",
        "VLT UT-1 targets",
        "Exported 2027-01-04 14:22 GMT+0100",
        "J2000, precessed from B1950",
        "# COLUMN bname: B1950 name",
    ],
)
def test_other_remarks_change_nothing(remark):
    rows = [*TARGETS, "start", "end"], [*SPICA, time(4), time(6)]
    assert target(book([remark], *rows)) == target(book(*rows))


def test_the_unit_of_something_else_is_not_that_of_the_sizes():
    assert parts(book(["Kerf (mm): 3"], PARTS, ["a", 30, 22, 1]), "96x48in") == [("a", 30, False)]


def test_a_row_may_have_total_in_its_name():
    rows = (["Total Gym left", 9, 8, 1], ["Total Gym right", 9, 8, 1])
    assert len(parts(book(PARTS, *rows))) == 2
    path = book(TARGETS, SPICA, ["Spica total", *SPICA[1:]])
    assert len(sky.instance_for(path, "paranal", "2027-03-06", "2027-03-06").targets) == 2


@pytest.mark.parametrize(
    "text",
    [
        "name,RAh,RAm,RAs,DEd,DEm,DEs,start\nSpica,13,25,11.6,-11,09,41,02:00",
        "name,coordinates,start\nSpica,13:25:11.6 -11:09:41,02:00",
        "name    ra           dec         start\nSpica   13 25 11.6   -11 09 41   02:00",
    ],
)
def test_a_remark_on_the_zone_holds_however_the_angles_are_laid_out(text):
    Path("t.txt").write_text(f"# times are local\n{text}\n")
    with pytest.raises(starcut.InputError, match="start names no zone"):
        sky.instance_for("t.txt", "paranal", "2027-03-06", "2027-03-06", duration=30)
