"""Cut lists as workshops write them: titles, units, materials and grain."""

import json
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.importer.assigning import Choices
from starcut.importer.glass.cut_list import Workshop, jobs_of
from tests.problems.glass.helpers import job

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


def sizes(text, sheet="2440x1220", **rules):
    return [(i.name, i.length, i.width, i.oriented) for i in job(text, sheet, **rules).items]


@pytest.mark.parametrize(
    "text",
    [
        "Label,Length,Width,Qty,Grain\ndoor,23 1/4,11.5,2,yes",
        'Part;Width;Height;Quantity;Can rotate;Enabled\ndoor;23¼";11,5;2;no;true\nx;1;1;1;no;false',
        "name\tL (in)\tW (in)\tCount\tGrain\ndoor\t11-1/2\t23.25 in\t2\twidth\nTotal\t\t\t2",
        "ID,WIDTH,HEIGHT,PROFIT,COPIES,ORIENTED\ndoor,23.25,11.5,1,2,1",
    ],
)
def test_the_titles_and_numbers_that_people_use(text):
    instance = job(text, "96 x 48", kerf="1/8")
    assert [(i.name, i.length, i.width, i.oriented) for i in instance.items] == [
        ("door", 186, 92, True)
    ] * 2
    assert (instance.saw.scale, instance.saw.kerf, instance.parameters.min_waste) == (8, 1, 0)


@pytest.mark.parametrize(
    ("text", "rules", "message"),
    [
        ("length,width,qty\n5,5,", {}, "line 2: quantity is empty"),
        ("length,width\n5,0", {}, "line 2: width: '0' is not above 0"),
        ("length,width,grain,rotate\n5,5,yes,yes", {}, "has grain, and yet may be turned"),
        (
            "length (in),width (in)\n5,5",
            {"kerf": "3 mm"},
            "kerf: it is in mm, but other lengths are in in",
        ),
        ("length,width\n5.0001,5", {}, r"as fine as 5.0001 \(line 2\) .* round them"),
        ("length,width\n5,5", {"kerf": "1/8in"}, "no sheet measures 2440 x 1220 in"),
        ("length (cm),width (cm)\n72,56", {}, "no sheet measures 2440 x 1220 cm"),
        ("length,width,material\n5,5,oak\n5,5,MDF", {}, "choose a material: 'oak', 'MDF'"),
    ],
)
def test_what_is_unclear_is_refused(text, rules, message):
    with pytest.raises(starcut.InputError, match=message):
        job(text, **rules)


def test_materials_and_thicknesses_are_never_mixed(cli):
    Path("p.csv").write_text(
        "length,width,material,thickness\n5,5,Oak,18\n6,6,oak,18\n5,5,Oak,6\n5,5,../MDF,6"
    )
    jobs = json.loads(cli("cutlist p.csv --sheet 100x50 -o job.json --json")[1])["jobs"]
    assert [(each["file"], each["parts"]) for each in jobs] == [
        ("job-oak-18.json", 2),
        ("job-oak-6.json", 1),
        ("job-mdf-6.json", 1),
    ]
    assert cli("cutlist p.csv --sheet 100x50 -o job.json --material", "oak 18")[1].startswith(
        "job.json: 2 part"
    )


def test_packingsolvers_items_find_their_bins(cli):
    Path("items.csv").write_text("ID,WIDTH,HEIGHT,COPIES\n0,60,50,3\n")
    Path("bins.csv").write_text("ID,WIDTH,HEIGHT,COPIES\n0,100,50,2\n")
    assert cli("cutlist items.csv -o job.json")[0] == 0
    assert cli("solve job.json")[1].startswith("infeasible")


@pytest.mark.parametrize(
    ("text", "along"),
    [
        ("Height,Width,Depth,Grain\n718,18,558,height", 718),
        ("Height,Width,Depth,Grain\n718,18,558,depth", 558),
        ("Width,Depth,Grain\n800,300,width", 800),
        ("Height,Depth,Grain\n720,560,height", 720),
        ("Length,Width,Height,Grain\n720,560,18,H", 720),
        ("Length,Width,Height,Grain\n720,560,18,V", 560),
    ],
)
def test_the_grain_follows_the_size_that_it_names(text, along):
    assert sizes(text)[0][1] == along


def test_feet_are_never_taken_for_inches_in_silence():
    with pytest.raises(starcut.InputError, match="it is in inches, but other lengths are in feet"):
        job("Length (ft),Width (ft)\n4,2", "8x4ft")
    with pytest.warns(starcut.InputWarning, match="no unit to be in in"):
        assert job("length,width\n4,2", "8.5x4'").parameters.width == 102


def test_a_material_is_chosen_as_it_is_written():
    text = "length,width,material,t\n5,5,oak,3/4\n5,5,Oak,0.75\n5,5,oak,1/2"
    assert [len(job(text, material=m).items) for m in ("oak 3/4", "oak 0.75")] == [2, 2]


def test_a_board_is_a_name_only_with_a_note_and_where_none_repeats():
    text = "Board,Length,Width\nside,5,5\ntop,6,6"
    with pytest.warns(starcut.InputWarning, match="took Board for the parts' names"):
        assert [name for name, *_ in sizes(text)] == ["side", "top"]
    for rows, columns in ((text, {"material": "Board"}), (f"{text}\nTop,7,7", {})):
        with pytest.raises(starcut.InputError, match="choose a material"):
            job(rows, columns=columns)


@given(
    st.lists(
        st.sampled_from(["MDF 18mm,", "MDF,18mm", "mdf,18", "Oak 3/4,", "Oak,3/4", "Oak,.75", ","]),
        min_size=1,
    )
)
def test_no_part_is_lost_between_the_spellings_of_materials(materials):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "parts.csv")
        path.write_text("length,width,material,t\n" + "".join(f"5,5,{m}\n" for m in materials))
        jobs = jobs_of(path, Workshop("100x100"), None, Choices())
    assert sum(len(each.items) for each in jobs.values()) == len(materials)


@pytest.mark.parametrize(
    ("text", "along"),
    [
        ("Height,Width,Depth,Grain\n718,18,558,vertical\n718,18,558,horizontal", [718, 558]),
        ("Width,Height,Grain\n300,900,H\n300,900,V", [300, 900]),
        ("Width,Height,Grain\n300,900,H\n300,900,W", [900, 300]),
        ("Length,Height,Grain\n300,900,L\n300,900,W", [300, 900]),
    ],
)
def test_the_directions_of_a_column_of_grain_differ(text, along):
    assert [length for _, length, *_ in sizes(text)] == along


def test_a_grain_that_could_be_height_or_horizontal_is_refused():
    with pytest.raises(starcut.InputError, match="line 2: grain: H could be height or horizontal"):
        job("Width,Height,Grain\n300,900,H")


@pytest.mark.parametrize(
    "text",
    [
        "No.;Designation;Quantity;Cutting length;Cutting width;Length;Width\n"
        "A;side;2;~ 718 mm;558 mm;720 mm;560 mm",
        "Designation,Count,Length - raw,Width - raw,Length,Width\nside,2,718,558,700,500",
        "Part #,Description,Copies,Width(W),Length(L)\n1,side,2,558,718",
        "Pos;Bezeichnung;Stk;L\u00e4nge;Breite;Maserung\n1;side;2;718;558;nein",
        "Part,No. of pieces,Height,Width,Depth\nside,2,558,718,18",
        "Part,Pieces,Height,Width,Depth\nside,2,718,18,558",
    ],
)
def test_the_size_to_cut_the_name_and_the_quantity_are_found(text):
    assert sizes(text) == [("side", 718, 558, False)] * 2


@pytest.mark.parametrize(
    ("titles", "grain", "along"),
    [
        ("length,width", "l\u00e4ngs", 500),
        ("length,width", "quer", 700),
        ("length,width", "long", 700),
        ("length,width", "short", 500),
        ("width,height", "width", 500),
        ("width,height", "height", 700),
        ("width,height", "length", 700),
    ],
)
def test_the_side_that_follows_the_grain(titles, grain, along):
    assert sizes(f"{titles},grain\n500,700,{grain}") == [("line 2", along, 1200 - along, True)]


@pytest.mark.parametrize(
    ("text", "rules", "note"),
    [
        ("Height,Width,Grain\n1100,400,yes", {}, "has its Width along the sheet's length"),
        ("length,width,wie oft\n5,5,3", {}, "found no quantity"),
        ("length,width\n50,40\n30in,20in", {"sheet": "96x48"}, "no unit to be in in"),
        ("length,width\n5,5", {"kerf": "3mm"}, "no unit to be in mm"),
        (
            "length,width,material,t\n5,5,oak,\n5,5,oak,18",
            {"material": "oak"},
            "left out the parts of 'oak 18'",
        ),
    ],
)
def test_what_was_assumed_is_said(text, rules, note):
    with pytest.warns(starcut.InputWarning, match=note):
        job(text, **rules)


def test_the_advice_on_the_grain_works():
    columns = {"length": "Height", "width": "Width"}
    assert sizes("Height,Width,Grain\n1100,400,yes", columns=columns)[0][1:] == (1100, 400, True)


def test_feet_and_thicknesses_are_numbers():
    instance = job("length,width,thickness\n2' 6 1/2\",1ft,0.75\n30.5,12,3/4 in", "8x4ft")
    assert {(item.length, item.width) for item in instance.items} == {(61, 24)}
    assert (instance.parameters.width, instance.parameters.height) == (192, 96)
