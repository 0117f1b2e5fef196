"""A table is read right, or with a note on what was assumed, or refused with the cause."""

import re
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import starcut
from starcut.formats.dates import orders_of, parse_date
from tests.conftest import CASES

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")
BATCH = "ITEM_ID;LENGTH_ITEM;WIDTH_ITEM;STACK;SEQUENCE"


@pytest.fixture
def read(tmp_path):
    def written_and_read(text):
        (tmp_path / "table.csv").write_text(text)
        return starcut.read(tmp_path / "table.csv")

    return written_and_read


def deadlines(instance):
    return [job.deadline for job in instance.jobs]


def test_a_formula_with_no_stored_value_is_refused_by_name():
    with pytest.raises(starcut.InputError, match=r"line 2: .*formula in cell B2 has no stored"):
        starcut.read(CASES / "jobs" / "formulas.xlsx")


def with_values(tmp_path, first, second, asks_for_calculation):
    path = tmp_path / "book.xlsx"
    with (
        zipfile.ZipFile(CASES / "jobs" / "formulas.xlsx") as old,
        zipfile.ZipFile(path, "w") as new,
    ):
        for name in old.namelist():
            text = old.read(name).decode()
            for value in (first, second):
                text = text.replace("<v />", f"<v>{value}</v>", 1)
            new.writestr(
                name, text if asks_for_calculation else text.replace('OnLoad="1', 'OnLoad="0')
            )
    return path


def test_a_calculated_formula_counts_but_a_placeholder_of_zero_does_not(tmp_path):
    assert starcut.solve(starcut.read(with_values(tmp_path, 5, 6, False))).objective == 45
    assert starcut.read(with_values(tmp_path, 5, 0, False)).jobs[1].rate == 0
    with pytest.raises(starcut.InputError, match="cell B2"):
        starcut.read(with_values(tmp_path, 0, 0, True))


def test_a_hidden_sheet_is_read_only_on_request():
    path = CASES / "jobs" / "hidden_sheet.xlsx"
    with pytest.warns(starcut.InputWarning, match=r"not '.*' \(hidden\); to choose") as notes:
        (job,) = starcut.read(path).jobs
    assert (job.deadline, job.rate) == (99, 7)
    named = re.search("give '(.*)'", str(notes[0].message))[1]
    assert deadlines(starcut.read(path.with_name(named))) == [10]
    with pytest.raises(starcut.InputError, match="there is no such sheet, only"):
        starcut.read(f"{path}#April")


def test_merged_cells_all_have_the_value():
    assert [job.release for job in starcut.read(CASES / "jobs" / "merged.xlsx").jobs] == [5, 5]


def test_hidden_rows_are_read_and_said_to_be(tmp_path):
    book = openpyxl.Workbook()
    for row in (["deadline", "rate", "remark"], [4, 1, "=A2"], [5, 1]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "jobs.xlsx")
    with pytest.warns(starcut.InputWarning, match=r"1 row\(s\) are hidden"):
        assert deadlines(starcut.read(tmp_path / "jobs.xlsx")) == [4, 5]


@pytest.mark.parametrize(
    "rows",
    [
        "turn,9,3\nmill,6,2\nTotal,15,5",
        "turn,9,3\nmill,6,2\nSumme:,,5",
        "turn,9,3\nmill,6,2\n,15,5",
        "turn,9,3\nSubtotal,9,3\nmill,6,2\nSubtotal,6,2\nGrand total,15,5",
        "----,--------,----\nturn,9,3\nmill,6,2\n====,,",
        ",min,EUR/min\n---,---,---\nturn,9,3\nmill,6,2",
        "turn,9 min,3 €\nmill,6 minutes,2",
    ],
)
def test_rows_of_totals_units_and_dashes_are_no_jobs(read, rows):
    assert deadlines(read(f"name,deadline,rate\n{rows}\n")) == [9, 6]


def test_a_skipped_total_is_said_and_a_job_called_total_is_kept(read):
    with pytest.warns(starcut.InputWarning, match="line 4: skipped this row of totals"):
        assert deadlines(starcut.read(CASES / "jobs" / "total_row.csv")) == [9, 6]
    with pytest.warns(starcut.InputWarning, match="line 3: read this row as data"):
        assert deadlines(read("name,deadline,rate\nturn,9,3\nTotal,7,1\n")) == [9, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("deadline (h),p_max (min),rate\n2,30,1", "line 1: p_max is in min, but deadline has h"),
        ("deadline,p_max,rate\nh,min,\n2,30,1", "line 1: p_max is in min, but deadline has h"),
        ("deadline,rate\n2 h,1\n30 min,1", "line 3: deadline is in min, but deadline has h"),
        ("deadline,rate,Qty\n2,1,1\n2,1,3", "line 3: Qty is '3', which a table of jobs cannot"),
        ("deadline,rate,mandatory\n2,1,yes", "line 2: mandatory is 'yes'"),
        (f"{BATCH}\n0;90 cm;400 mm;0;1", "line 2: WIDTH_ITEM is in mm, but LENGTH_ITEM has cm"),
    ],
)
def test_what_would_change_the_answer_is_refused(read, text, message):
    with pytest.raises(starcut.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "deadline,rate,colour\n2,1,red",
        "job,machine,start,end,colour\n0,0,0,1,red",
        "target,night,start,end,colour\n0,0,0,1,red",
        f"{BATCH};colour\n0;900;400;0;1;red",
        "PLATE_ID;NODE_ID;X;Y;WIDTH;HEIGHT;TYPE;CUT;PARENT;colour\n0;0;0;0;1;1;-1;0;;red",
    ],
)
def test_every_reader_names_the_columns_that_it_ignores(read, text):
    with pytest.warns(starcut.InputWarning, match="ignored the columns colour"):
        read(text)


def test_any_code_page_that_decodes_will_do():
    with pytest.warns(starcut.InputWarning, match="read as cp1250"):
        assert starcut.read(CASES / "jobs" / "cp1250.csv").jobs[0].name == "síť"


def test_a_date_is_read_if_there_is_only_one_way():
    days = [parse_date(text) for text in ("16.03.2027", "3/16/2027", "16 Mar 2027", "2027-03-16")]
    assert set(days) == {date(2027, 3, 16)}
    assert parse_date("01.04.2027", orders_of(["01.04.2027", "16.03.2027"])) == date(2027, 4, 1)
    with pytest.raises(starcut.InputError, match="could be 2027-01-04 or 2027-04-01"):
        parse_date("01.04.2027")


def test_quantities_in_a_batch_are_cut():
    instance = starcut.read(CASES / "cutting" / "quantity-ignored" / "x")
    assert [[item.id for item in stack] for stack in instance.stacks()] == [
        [0, 2, 3, 4, 5, 6],
        [1, 7],
    ]
    assert instance.item_area == 6 * 900 * 400 + 2 * 700 * 500


def test_an_orientation_in_a_batch_is_obeyed():
    assert (
        starcut.solve(starcut.read(CASES / "cutting" / "grain-ignored" / "x")).objective == 984_000
    )


def test_packingsolvers_uncut_plate_is_waste():
    folder = Path(CASES, "cutting", "peer-empty-plate")
    verdict = starcut.check(starcut.read(folder / "x"), starcut.read(folder / "plan.csv"))
    assert verdict.objective == 20_366_000


def test_an_item_that_does_not_fit_is_told_why():
    reason = starcut.solve(starcut.read(CASES / "cutting" / "misfit-no-cause" / "x")).reason
    assert reason.endswith("item 0 (2430 x 600): the 10 left beside it are below minWaste, 20")
