"""A column is judged by its title and its cells; in doubt the importer asks or warns."""

import csv
import io
import json
import os
import re
import shlex
import subprocess
import sys
import warnings
from datetime import timedelta
from pathlib import Path

import pytest

import starcut
from starcut import sky
from starcut.cli.main import run
from starcut.formats.tables.words import entry, key
from starcut.importer.assigning import Choices, table_in
from starcut.importer.glass.cut_list import Workshop, jobs_of
from starcut.importer.glass.parts import CUT_LIST, parts_in, table_of_parts
from starcut.importer.jobs.job_list import JOBS
from starcut.importer.stars.target_columns import TARGETS
from starcut.importer.stars.target_list import Reading, read_targets
from starcut.instances.errors import Doubt
from starcut.sky.ephemeris import in_icrs
from tests.conftest import CASES

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")
STRICT = Choices(strict=True)
CUTLIST = "cutlist list.csv --sheet 2440x1220 -o job.json"
WINDOWS = "windows list.csv --site keck --from 2027-03-06 --to 2027-03-06 -o job.json"
JOBLIST = "joblist list.csv -o job.json"


def parts(path, sheet="2440x1220", choices=STRICT):
    return {
        material: [(i.name, i.length, i.width) + ("held",) * i.oriented for i in job.items]
        for material, job in jobs_of(path, Workshop(sheet), None, choices).items()
    }


def targets(path, **reading):
    entries = read_targets(path, Reading(10, choices=STRICT, **reading))
    place = in_icrs(entries)
    return [
        (e.name, round(ra, 4), round(dec, 4), e.minutes, e.priority)
        for e, ra, dec in zip(entries, place.ra.deg, place.dec.deg, strict=True)
    ]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "list.csv").write_text(text, encoding)
        return tmp_path / "list.csv"

    return save


GABLE = ("gable", 690, 480)
PARTS = {
    "thickness_whd": {"18": [("gable", 700, 520)] * 2 + [("rail", 540, 70)] * 2},
    "material_blank": {
        "Ash": [("gable", 700, 500)] * 2 + [("lid", 600, 500)],
        "Hardboard": [("back", 700, 600)] + [("tray", 480, 380)] * 2,
    },
    "raw_sizes": {"": [("Tür", 696, 396)] * 2},
    "quantity_title": {"": [("gable", 480, 690)] * 4 + [("lid", 480, 520)] * 2},
    "fusion_names": {"Elm 18.00": [("Box/West", 690, 380), ("Box/East", 690, 380)]},
    "grain_v": {"ash_18": [("upright", 520, 1100, "held")] * 2 + [("lid", 520, 640, "held")]},
    "titles_refused": {"": [("Wange", 650, 280)] * 2},
    "titles_cyrillic": {"": [("Стойка", 910, 420)] * 2},
    "size_in_one_cell": {"18": [GABLE] * 2},
    "grain_words": {"": [("gable", 1100, 450, "held")] * 2 + [("rear", 1100, 800)]},
    "maxcut_rotate": {"Elm 16": [(*GABLE, "held")] * 2},
    "other_rows": {"Elm 18": [GABLE] * 2},
    "section_rows": {"Elm": [GABLE] * 2, "HDF": [("rear", 690, 600)]},
    "material_title": {"3/4in ply": [("seat", 40, 18)], "1/4in ply": [("back", 40, 20)]},
}
STARS = {
    "03_tui.txt": [("Alder one", 153.1865, 19.7523, 10, 1), ("Alder two", 167.8341, 24.864, 10, 1)],
    "04_exposure.csv": [("Fir", 152.625, 20.5, 15, 1)],
    "05_count.csv": [("Fir", 152.625, 20.5, 60, 1)],
    "06_inactive.csv": [("Oak", 150.5, 20.5, 5, 1)],
    "08_mosaic.csv": [("Pane 1", 160, 28.5, 10, 1), ("Pane 2", 158.5, 28.5, 10, 1)],
    "13_names.edb": [("Birch 1", 152.5, 20, 10, 1), ("Birch 2", 167.5, -0.3333, 10, 1)],
    "14_words.csv": [("Yew", 165, 10, 30, 2), ("Elm", 180, 10, 30, 1)],
    "15_set.csv": [("Cedar", 152.5, 20, 15, 1)],
    "22_packed.csv": [("Alder", 161.25, -0.25, 10, 1)],
    "23_primes.csv": [("Alder", 152.5417, -20.3389, 10, 1)],
}


def saved_otherwise(path):
    """The file, and the same with other separators, encodings and titles in other case."""
    lines = path.read_text("utf-8").removeprefix("Sep=,\n").splitlines()
    yield path.read_text("utf-8"), "utf-8"
    header, *rows = csv.reader(lines, delimiter=";" if ";" in lines[0] else ",")
    for mark, encoding, case in ((";", "utf-16", str.upper), ("\t", "utf-8-sig", str.lower)):
        csv.writer(text := io.StringIO(), delimiter=mark).writerows([map(case, header), *rows])
        if path.suffix == ".csv":
            yield text.getvalue(), encoding


@pytest.mark.parametrize("name", PARTS)
def test_each_cut_list_is_read_with_no_flag_and_no_doubt(saved, name):
    for copy in saved_otherwise(CASES / "cutting" / f"{name}.csv"):
        assert (
            parts(saved(*copy), "96x48" if name == "material_title" else "2440x1220") == PARTS[name]
        )


@pytest.mark.parametrize("name", STARS)
def test_each_target_list_is_read_with_no_doubt(saved, name):
    unit = "seconds" if name == "15_set.csv" else None
    for copy in saved_otherwise(CASES / "targets" / name):
        assert targets(saved(*copy), duration_unit=unit) == STARS[name]


def test_a_period_and_an_epoch_may_have_their_errors():
    path = CASES / "targets" / "07_transit.csv"
    instance = sky.instance_for(path, "keck", "2027-03-04", "2027-03-10", transits=True)
    starts = [
        instance.calendar[w.night].origin + timedelta(minutes=w.release)
        for w in instance.targets[0].windows
    ]
    assert [f"{start:%d %H:%M}" for start in starts] == ["05 06:37", "10 11:20"]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Teil;Zuschnittlänge;Zuschnittbreite;Gesamtanzahl\na;9;5;2", {"": [("a", 9, 5)] * 2}),
        ("Pieza,Largo (mm),Ancho (mm),Cant.\na,9,5,2", {"": [("a", 9, 5)] * 2}),
        ("PartName,CutL,Cut W,TotalQty\na,9,5,2", {"": [("a", 9, 5)] * 2}),
        ("Part,L,W,Edge length,Edge material\na,9,5,4,oak", {"": [("a", 9, 5)]}),
        (
            "Part,W,H,Type\na,9,5,Mirror\nb,9,5,Float",
            {"Mirror": [("a", 9, 5)], "Float": [("b", 9, 5)]},
        ),
        ("Part,W,H,Type\na,9,5,door\nb,9,5,shelf", {"": [("a", 9, 5), ("b", 9, 5)]}),
        ("Number,Part,L,W\n1,a,9,5\n2,b,9,5\n3,c,9,5", {"": [(n, 9, 5) for n in "abc"]}),
        (
            "Part,L,W\nOak 18,,\na,9,5\nMDF,,\nb,9,5",
            {"Oak 18": [("a", 9, 5)], "MDF": [("b", 9, 5)]},
        ),
        ("Number,Part,L,W\n2,a,9,5\n1,b,9,5\n3,c,9,5", {"": [(n, 9, 5) for n in "aabccc"]}),
        ('Part,L,W,Material\na,9,5,Oak\nb,9,5,"\nc,9,5,ditto', {"Oak": [(n, 9, 5) for n in "abc"]}),
        ("Part,L,W,Cut size,Do not rotate\na,9,5,8 x 4,yes", {"": [("a", 8, 4, "held")]}),
        ("Part,L,W,Note\n-- Top --,,,x\na,9,5,", {"": [("a", 9, 5)]}),
        ("Part,Maße (BxL)\na,5 x 9 mm", {"": [("a", 9, 5)]}),
        ("Part,L,W,Status\na,9,5,open\nb,9,5,done", {"": [("a", 9, 5)]}),
        ("Part,L,W,Grain\na,1800,500,v", {"": [("a", 1800, 500, "held")]}),
    ],
)
def test_titles_are_read_by_their_words_and_their_cells(saved, text, found):
    assert parts(saved(text)) == found


def test_a_part_without_sizes_is_no_heading(saved):
    with pytest.raises(starcut.InputError, match="line 3: length: the cell is empty"):
        parts(saved("Part,L,W\na,9,5\nshelf,,\nb,9,5"))


@pytest.mark.parametrize(
    ("titles", "cells", "minutes", "priorities"),
    [
        ("exposure", ["12 x 300s", "10 min x 2"], [60, 20], [1, 1]),
        ("Total Exposure Time (min),Frames", ["60,12", "20,2"], [60, 20], [1, 1]),
        ("Duration (min),Sub exposure (s),Subs", ["60,300,12", "20,600,2"], [60, 20], [1, 1]),
        ("Exp (s),# Exp,Priority (1=highest)", ["300,12,2", "600,2,1"], [60, 20], [1, 2]),
        ("Belichtung (s),Anzahl,Priorität", ["300,12,B", "600,2,A"], [60, 20], [1, 2]),
    ],
)
def test_series_of_exposures_count_whole(saved, titles, cells, minutes, priorities):
    found = targets(saved(f"name,ra,dec,{titles}\n" + "".join(f"x,50,1,{c}\n" for c in cells)))
    assert [each[3:] for each in found] == list(zip(minutes, priorities, strict=True))


QUESTIONS = [
    (CUTLIST, "L,W,Qty per carcass\n9,5,2\n9,5,4"),
    (CUTLIST, "L,W,Stock\n9,5,W1000\n9,5,U702"),
    (WINDOWS, "name,ra,dec,exptime (s),rank\na,150,1,60,1\nb,150,1,60,2"),
    (WINDOWS, "name,ra,dec,exptime (s),already done\na,150,1,60,no\nb,150,1,60,yes"),
    (JOBLIST, "job,deadline,rate,processing time\na,9,1,4"),
]
DOUBTS = [
    (CUTLIST, "L,W,Darabszám\n9,5,2\n9,5,4"),
    (CUTLIST, "L,W,Material,Colour\n9,5,MFC,white\n9,5,MFC,black"),
    (CUTLIST, "L,W,Qty,Th.\n9,5,1,6\n9,5,1,4"),
    (CUTLIST, "L,W,Qty,Cut length\n700,500,1,2400"),
    (CUTLIST, "L,W,Qty,Length less edging\n700,500,1,696"),
    (WINDOWS, "name,ra,dec,Duration (min),Frames\na,150,1,6,12"),
    (CUTLIST, "L,W,Qty,Vad\n9,5,1,mirror\n9,5,1,float"),
    (CUTLIST, "L,W,Qty,Total Qty\n9,5,1,2\n9,5,2,4"),
    (CUTLIST, "Part,L,W\n-- W1000 --\na,9,5\n-- U702 --\nb,9,5"),
    (WINDOWS, "name,ra,dec,exptime (s),kuvia\na,150,1,60,12\nb,150,1,60,6"),
]


def outcomes(line, message):
    """What each flag in the message makes of the list, where no doubt may remain."""
    flags = re.findall(r"--column ('[^']*'|[^\s,;]+)", message)
    for flag in flags:
        if run([*line.split(), "--strict", "--column", *shlex.split(flag)]) == 0:
            yield [path.read_text() for path in sorted(Path().glob("job*.json"))]
            for path in Path().glob("job*.json"):
                path.unlink()


@pytest.mark.parametrize(("line", "text"), QUESTIONS)
def test_title_and_cells_together_stop_it_with_flags_that_work(cli, saved, line, text):
    saved(text)
    code, _, error = cli(line)
    assert (code, Path("job.json").exists()) == (2, False)
    if line == JOBLIST:
        assert cli(line, "--column", "p_min=processing time", "--column", "p_max=")[0] == 0
        assert starcut.read("job.json").jobs[0].p_min == 4
    else:
        taken, left = outcomes(line, error)
        assert taken != left


@pytest.mark.parametrize(("line", "text"), DOUBTS)
def test_cells_alone_give_a_last_warning_at_which_strict_stops(cli, saved, line, text):
    saved(text)
    assert (cli(line, "--strict")[0], Path("job.json").exists()) == (2, False)
    code, _, error = cli(line)
    assert (code, error.splitlines()[-1][:32]) == (0, "WARNING, the result may be wrong")
    Path("job.json").unlink()
    taken, left = outcomes(line, error.splitlines()[-1])
    assert taken != left


def test_a_doubt_reaches_python_too(saved):
    with pytest.warns(Doubt, match="Darabszám looks like quantity"):
        starcut.read_cut_list(saved(DOUBTS[0][1]), "20x20")
    with pytest.raises(starcut.InputError, match="Darabszám looks like quantity"):
        starcut.read_cut_list(saved(DOUBTS[0][1]), "20x20", strict=True)


def test_what_was_understood_is_shown(cli, saved):
    saved(
        "Teil;Länge (mm);Breite;Stück;Werkstoff;Schrank\n"
        "Tür;1000;500;2;Eiche;A\nBoden;500;500;1;MDF;B"
    )
    _, output, error = cli(CUTLIST, "--json")
    (understood,) = json.loads(output)["understood"]
    assert (understood["columns"]["quantity"], understood["ignored"]) == ("Stück", ["Schrank"])
    assert [(t["material"], t["parts"], t["area"]) for t in understood["totals"]] == [
        ("Eiche", 2, 1),
        ("MDF", 1, 0.25),
    ]
    assert re.search(r"quantity = Stück.*\n.*\n +Tür +1000 +500 +2 +no +Eiche", error)


def test_choices_are_saved_and_used_again(cli, saved):
    saved("obj,x,y,len,rank\na,10.5,1,600,1\nb,10.5,1,300,2")
    flags = "--column ra=x --column dec=y --column duration=len --column priority=rank"
    flags += " --column name=obj --ra-unit hours --duration-unit seconds --flip-priority"
    assert cli(f"{WINDOWS} {flags} --save-choices mine.json")[0] == 0
    first, stored = (
        starcut.read("job.json"),
        Path(__file__).parents[1] / "fixtures/version_3/choices.json",
    )
    for choices in ("mine.json", stored):
        assert cli(WINDOWS, "--choices", choices)[0] == 0
        assert starcut.read("job.json") == first
    assert cli(WINDOWS, "--choices", stored, "--column", "priority=")[0] == 0
    assert [target.profit for target in first.targets] == [2, 1]
    assert [target.profit for target in starcut.read("job.json").targets] == [1, 1]
    assert "these choices are for 'windows'" in cli(CUTLIST, "--choices", stored)[2]


def test_saved_choices_give_what_was_read_without_them():
    readers = {
        "cutting": lambda path, choices: parts(path, choices=choices),
        "targets": lambda path, choices: read_targets(path, Reading(10, choices=choices)),
    }
    count = 0
    for folder, read in readers.items():
        for path in filter(Path.is_file, (CASES / folder).iterdir()):
            try:
                first = read(path, Choices(on_read=(seen := []).append))
            except starcut.InputError:
                continue
            assert read(path, Choices(seen[0]["choices"])) == first, path
            count += 1
    assert count > 50


def test_the_users_own_columns_stay_with_their_rows(saved):
    found, _ = parts_in(table_of_parts(saved("Cabinet,L,W,Note\nA,9,5,\nB,9,5,oil"), STRICT))
    assert [p.others for p in found] == [(("Cabinet", "A"),), (("Cabinet", "B"), ("Note", "oil"))]
    (target,) = read_targets(saved("name,ra,dec,Filter\na,50,1,r"), Reading(10))
    assert target.others == (("Filter", "r"),)


def test_no_step_changes_the_table_before_it(saved, monkeypatch):
    path = saved("Material,Size,Rotate\n-- A --\nAsh,9x5,x\n,9x5,")
    table = table_in(path, CUT_LIST, STRICT)
    before = repr(table)
    monkeypatch.setattr("starcut.importer.glass.parts.table_in", lambda *_: table)
    assert table_of_parts(path, STRICT).cells_of("rotate") == ["x", "no"]
    assert repr(table) == before


def test_a_new_title_is_a_line_in_the_users_file(saved, tmp_path):
    (words := tmp_path / "words.toml").write_text('[quantity]\ntitles = "darabszám"', "utf-8")
    command = [sys.executable, "-m", "starcut", *CUTLIST.split(), "--strict"]

    def output():
        env = os.environ | {"STARCUT_WORDS": str(words)}
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    saved(DOUBTS[0][1])
    assert output().stdout.startswith("job.json: 6 part(s)")
    words.write_text('[quantiti]\ntitles = "x"')
    assert "words.toml has no 'titles' under [quantiti]" in output().stderr


@pytest.mark.parametrize("kind", [CUT_LIST, TARGETS, JOBS], ids=lambda kind: kind.name)
def test_no_title_stands_for_two_columns(kind):
    owners = {}
    for column, heading in kind.columns.items():
        for title in entry(heading).get("titles", ()):
            assert owners.setdefault(key(title), column) == column, title


def test_a_clean_list_gets_no_warning(saved):
    with warnings.catch_warnings(action="error"):
        assert parts(saved("Label,Length,Width,Qty\na,9,5,1")) == {"": [("a", 9, 5)]}
