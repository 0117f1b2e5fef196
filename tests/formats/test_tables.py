"""Tables as people really save them."""

from fractions import Fraction

import openpyxl
import pytest

import starcut
from starcut.instances import Job, JobsInstance, generate_glass

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")

CLEAN = "name,deadline,p_max,rate\nfräsen,2150,4,1.5\nSöge,9,,2\n"
JOBS = JobsInstance(
    jobs=[
        Job(name="fräsen", deadline=2150, p_max=4, rate="3/2"),
        Job(name="Söge", deadline=9, rate=2),
    ]
)


def read(tmp_path, content, name="jobs.csv"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return starcut.read(tmp_path / name)


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,,\n")),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("1.5", '"1,5"'),
        CLEAN.replace("2150", "2150.0"),
        CLEAN.replace("2150", '"2,150"'),
        CLEAN.replace(",", " , "),
        CLEAN.replace("name,deadline,p_max,rate", "NAME, Deadline ,P Max,Rate"),
        "Week 12, lathe\n\n" + CLEAN,
        CLEAN.replace("p_max", "p_max \uff08min\uff09"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "rate,note,name,p_max,deadline\n3/2,urgent,fräsen,4,2150\n2,,Söge,inf,9",
    ],
)
def test_every_way_of_saving_gives_the_same_jobs(tmp_path, content):
    assert read(tmp_path, content) == JOBS


def test_another_windows_code_page_is_recognised_and_said(tmp_path):
    names = ["шлифование детали", "сверление корпуса"]
    text = "\n".join(["name,deadline,rate", *(f"{name},5,1" for name in names)])
    with pytest.warns(starcut.InputWarning, match="read as cp1251"):
        assert [job.name for job in read(tmp_path, text.encode("cp1251")).jobs] == names


def test_a_workbook_is_searched_for_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet()
    for row in (
        ["Week 12"],
        [],
        ["name", "deadline", "p_max", "rate"],
        ["fräsen", 2150.0, 4, 1.5],
        ["Söge", 9, None, 2],
    ):
        sheet.append(row)
    book.save(tmp_path / "jobs.xlsx")
    assert starcut.read(tmp_path / "jobs.xlsx") == JOBS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("deadline;rate\n2.000;1\n", "line 2: deadline: '2.000' could be thousands or a decimal"),
        ('deadline,rate\n5,"1,250"\n', "line 2: rate: '1,250' could be thousands or a decimal"),
        ("deadline,rate\n5,1,5\n", "line 2: 3 cells under 2 columns"),
        (
            "deadline,p_min,rate\n5,1,1\n6,1",
            "line 3: 2 cells under 3 columns; is the file cut short",
        ),
        ("release,rate\n5,1\n", "line 1: this table of jobs has no column deadline"),
        ("deadline,rate,Rate\n5,1,2\n", "line 1: the column rate is there twice"),
        ("id,deadline,rate\n1,5,1\n1,5,1\n", "line 3: id '1' is also on line 2"),
        ("deadline,rate\n#DIV/0!,1\n", "line 2: deadline: '#DIV/0!' is not a number"),
        ('deadline,rate,name\n5,1,"a\n6,1,b\n', "line 2: a quote opens here, and is never closed"),
        ("deadline,rate\n", "line 1: there are no jobs"),
        ("name,deadline,rate\nçäöü,5,1\n".encode() + b"\xeb,5,1", "line 3: not valid utf-8"),
        (
            "PLATE_ID;NODE_ID;X;Y;WIDTH;HEIGHT;TYPE;CUT\n",
            "line 1: this cutting plan has no column PARENT",
        ),
        ("deadline,rate\n5,NaN\n", "line 2: rate: 'NaN' is not a number"),
        ("deadline,rate\n-5,1\n", "line 2: deadline is -5, but must be at least 0"),
        ("deadline,rate\n5.5,1\n", "line 2: deadline: '5.5' is not a whole number"),
        ("deadline,rate\n5,1e999999999\n", "line 2: rate: '1e999999999' has more digits"),
        (
            "deadline,rate\n1000000000000000000,1\n",
            "line 2: deadline is 1000000000000000000, above the limit",
        ),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(tmp_path, content, message):
    with pytest.raises(starcut.InputError, match=f"jobs.csv, {message}"):
        read(tmp_path, content)


def test_a_decimal_mark_seen_elsewhere_settles_a_doubtful_number(tmp_path):
    jobs = read(tmp_path, "deadline;rate\n2.000;1,250\n7;0,5\n").jobs
    assert (jobs[0].deadline, jobs[0].rate) == (2000, Fraction(5, 4))


def test_names_that_look_like_formulas_stay_text_and_come_back(tmp_path):
    instance = JobsInstance(
        jobs=[Job(deadline=1, name=name) for name in ("=1+1", "-2", "#3", 'a,"b"')]
    )
    starcut.write(tmp_path / "jobs.csv", instance)
    assert ",'=1+1\n" in (tmp_path / "jobs.csv").read_text()
    assert starcut.read(tmp_path / "jobs.csv") == instance


@pytest.fixture
def batch(tmp_path):
    instance = generate_glass(8, tiny=True)
    starcut.write(tmp_path / "B", instance)
    return instance


def test_a_batch_is_found_by_prefix_and_its_rows_may_come_in_any_order(tmp_path, batch):
    header, *rows = (tmp_path / "B_batch.csv").read_text().splitlines()
    (tmp_path / "B_batch.csv").write_text("\n".join([header.lower(), *reversed(rows)]))
    assert starcut.read(tmp_path / "B") == batch
    (tmp_path / "global_param.csv").rename(tmp_path / "plates.csv")
    assert starcut.read(tmp_path / "B_batch.csv", parameters=tmp_path / "plates.csv") == batch


def test_a_batch_does_not_overwrite_the_parameters_of_its_neighbours(tmp_path, batch):
    with pytest.raises(starcut.InputError, match="holds other parameters"):
        starcut.write(tmp_path / "C", generate_glass(8))
    assert starcut.read(tmp_path / "B") == batch


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("B_batch.csv", "\n1;", "\n0;", "line 3: item 0 is there twice"),
        ("B_batch.csv", "\n1;", "\n1;-", "line 3: length is -"),
        ("global_param.csv", "minWaste;2\n", "", "line 7: the file ends without minWaste"),
        ("global_param.csv", "minWaste", "maxWaste", "line 8: 'maxWaste' is not one of"),
        ("global_param.csv", "min2Cut;2", "min2Cut;-2", "line 7: min2Cut is -2"),
        (
            "B_defects.csv",
            "HEIGHT\n",
            "HEIGHT\n99;0;50;0;1;1\n",
            r"line 2: \(50, 0\) is outside a plate",
        ),
    ],
)
def test_errors_in_each_file_of_a_batch(tmp_path, batch, name, old, new, message):
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new, 1))
    with pytest.raises(starcut.InputError, match=f"{name}, {message}"):
        starcut.read(tmp_path / "B")


def test_a_cyclic_plan_is_refused(tmp_path):
    header = "PLATE_ID;NODE_ID;X;Y;WIDTH;HEIGHT;TYPE;CUT;PARENT"
    text = f"{header}\n0;0;0;0;1;1;-2;1;1\n0;1;0;0;1;1;-2;2;0\n"
    with pytest.raises(starcut.InputError, match="line 2: node 0 is its own ancestor"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "page"),
    [("Земо Вумеру", "cp1251"), ("抽屉侧板", "gbk"), ("선반 측면", "cp949")],
)
def test_one_short_name_is_enough_to_tell_the_code_page(tmp_path, name, page):
    with pytest.warns(starcut.InputWarning, match=f"read as {page}"):
        jobs = read(tmp_path, f"name,deadline,rate\n{name},5,1\n".encode(page)).jobs
    assert jobs[0].name == name


def test_a_carriage_return_in_a_name_does_not_break_the_table(tmp_path):
    starcut.write(tmp_path / "j.csv", JobsInstance(jobs=[Job(deadline=4, rate=1, name="a\rb")]))
    assert [job.name for job in starcut.read(tmp_path / "j.csv").jobs] == ["a b"]
