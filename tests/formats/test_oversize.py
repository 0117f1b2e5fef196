"""A file past a limit is refused before it is parsed, and one at the limit is not."""

import json
from dataclasses import replace

import pytest
from openpyxl import Workbook

import starcut
from starcut import files
from starcut.formats.tables import finding, sheet
from starcut.formats.tables.schema import Limit
from starcut.importer.glass.parts import CUT_LIST
from starcut.importer.jobs.job_list import JOBS

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


def refuse_to_parse(*_):
    pytest.fail("the file was parsed")


@pytest.mark.parametrize(
    ("header", "row", "count", "message"),
    [
        ("deadline,rate", "4,1", 2_000_001, "more jobs than the limit of 2,000,000"),
        ("ITEM_ID;LENGTH_ITEM;WIDTH_ITEM;STACK;SEQUENCE", "0;5;4;0;1", 30_001, "more items"),
        ("name\tlength\twidth\tqty", '"a\tb"\t5\t4\t2', 100_000, "more parts than the limit"),
    ],
)
def test_a_long_table_is_refused_unparsed(tmp_path, monkeypatch, header, row, count, message):
    (path := tmp_path / "long.csv").write_text(f"{header}\n" + "\n".join([row] * count))
    monkeypatch.setattr(finding, "_is_comment", refuse_to_parse)
    with pytest.raises(starcut.InputError, match=message):
        starcut.read(path)


@pytest.mark.parametrize(
    ("problem", "key", "most"),
    [("jobs", "jobs", 2_000_000), ("stars", "targets", 1_000_000), ("glass", "items", 30_000)],
)
def test_a_long_list_in_json_is_refused_unparsed(tmp_path, monkeypatch, problem, key, most):
    head = f'{{"problem": "{problem}", "version": 2, "{key}": ['
    (path := tmp_path / "long.json").write_text(head + "{}," * most + "{}]}")
    monkeypatch.setattr(files, "parse_document", refuse_to_parse)
    with pytest.raises(starcut.InputError, match=f"{most + 1:,} {key} are above the limit"):
        starcut.read(path)


def test_json_at_the_limit_is_read(tmp_path):
    items = [{"id": k, "length": 5, "width": 4, "stack": k, "sequence": 1} for k in range(30_000)]
    (path := tmp_path / "full.json").write_text(
        json.dumps({"problem": "glass", "version": 2, "items": items})
    )
    assert len(starcut.read(path).items) == 30_000


@pytest.mark.parametrize(
    "more",
    [
        "",
        "\n,,,,\n",
        "# oak,5,4,1,yes\n",
        "-----,--,--,--,--\n",
        "name,length,width,qty,enabled\n",
        "spare,5,4,0,yes\n",
        "spare,5,4,1,no\n",
        '"a note:\nb,5,4,1,yes\nc,5,4,1,yes",5,4,0,yes\n',
        *(f"{label},15,12,3,\n" for label in ("Total", "Zwischensumme", "ИТОГО", "合计", "Σ")),
        "Oak total,15,12,3,\n",
        ",15,12,3,\n",
    ],
)
def test_only_records_count_towards_a_limit(tmp_path, more):
    schema, path = replace(CUT_LIST, limit=Limit(3, "parts")), tmp_path / "parts.csv"
    if "enabled" not in more and more.endswith(",\n"):
        text = "name,length,width,qty\n" + '24" side,5,4,1\n' * 3
    else:
        text = "name,length,width,qty,enabled\n" + '24" side,5,4,1,yes\n' * 3
    path.write_text(text + more, encoding="utf-8")
    assert finding.read_table(path, schema).lines[2][1][0] == '24" side'
    path.write_text(text + text.splitlines(True)[-1] + more, encoding="utf-8")
    with pytest.raises(starcut.InputError, match="has more parts than the limit of 3"):
        finding.read_table(path, schema)


def test_only_the_head_of_a_long_workbook_is_opened(tmp_path, monkeypatch):
    book, path, lengths = Workbook(), tmp_path / "jobs.xlsx", []
    for row in [("name", "deadline", "rate"), *((f"job {k}", 9, 1) for k in range(50))]:
        book.active.append(row)
    book.save(path)

    def read_workbook(*arguments, read=sheet.read_workbook):
        lengths.append(len((pages := read(*arguments))[0].rows))
        return pages

    monkeypatch.setattr(sheet, "read_workbook", read_workbook)
    monkeypatch.setattr(finding, "_HEADER_WITHIN", 5)
    with pytest.raises(starcut.InputError, match="has more jobs than the limit of 10"):
        finding.read_table(path, replace(JOBS, limit=Limit(10, "jobs")))
    assert lengths == [5, 15]
    table = finding.read_table(path, replace(JOBS, limit=Limit(50, "jobs")))
    assert (len(table), table.lines[-1][1][0]) == (50, "job 49")


def test_no_depth_of_a_certificates_tree_overflows_the_stack(cli):
    cli("generate stars --targets 1 --nights 1 -o s.json")
    head = '{"problem": "stars", "version": 2, "bound": 99, "prices": [0], "tree": '

    def is_read(depth):
        tree = '{"target": 0, "yes": {"prices": [0]}, "no": ' * depth + '{"prices": [0]}'
        with open("deep.json", "w") as file:
            file.write(head + tree + "}" * (depth + 1))
        code, _, error = cli("check s.json --certificate deep.json")
        assert code == 0 or "nested deeper than the limit" in error
        return code == 0

    shallow, deep = 10, 20_000  # bisection meets the depths at the edge
    while deep > shallow + 1:
        middle = (shallow + deep) // 2
        shallow, deep = (middle, deep) if is_read(middle) else (shallow, middle)
