"""From a workshop's cut list to its plan, judged by this file's own geometry."""

import csv
import io
import json
import re
import tempfile
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.drawing.glass.wording import Wording
from starcut.formats.glass.cut_list import Workshop, jobs_of
from starcut.formats.glass.placements import placements_text
from starcut.instances import GlassCertificate, GlassSolution, Node
from starcut.instances.glass.layouts import layouts_of
from starcut.instances.record import replace
from tests.conftest import CASES

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


def job(text, sheet="2440x1220", **rules):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "parts.csv").write_text(text)
        return starcut.read_cut_list(Path(folder, "parts.csv"), sheet, **rules)


def table(parts):
    rows = (f"p{k},{a},{b},{copies},{int(grain)}" for k, (a, b, copies, grain) in enumerate(parts))
    return "\n".join(["name,length,width,quantity,grain", *rows])


def are_separable(boxes, kerf):
    """Whether cuts from edge to edge, each a kerf wide, can part all the boxes."""
    for axis in (0, 1):
        ordered = sorted(boxes, key=lambda box: box[axis])
        for k in range(1, len(boxes)):
            if max(box[axis] + box[axis + 2] for box in ordered[:k]) + kerf <= ordered[k][axis]:
                return are_separable(ordered[:k], kerf) and are_separable(ordered[k:], kerf)
    return len(boxes) == 1


def assert_can_be_cut(report, parts, sheet, kerf, trim):
    rows, sheets = list(csv.DictReader(io.StringIO(report))), {}
    assert Counter(row["name"] for row in rows) == {
        f"p{k}": part[2] for k, part in enumerate(parts)
    }
    for row in rows:
        x, y, width, height = box = [Fraction(row[key]) for key in ("x", "y", "width", "height")]
        length, across, _, has_grain = parts[int(row["name"][1:])]
        assert (width, height) in [(length, across), (across, length)][: 2 - has_grain]
        assert trim <= min(x, y, sheet[0] - x - width, sheet[1] - y - height)
        sheets.setdefault(row["sheet"], []).append(box)
    assert all(are_separable(boxes, kerf) for boxes in sheets.values())


def test_this_files_geometry_sees_a_pinwheel_and_a_missing_kerf():
    assert not are_separable([(0, 0, 2, 1), (2, 0, 1, 2), (1, 2, 2, 1), (0, 1, 1, 2)], 0)
    assert [are_separable([(0, 0, 2, 1), (3, 0, 1, 2)], kerf) for kerf in (1, 2)] == [True, False]


def parts_of(lengths, widths, kinds, copies):
    return st.lists(
        st.tuples(lengths, widths, st.integers(1, copies), st.booleans()),
        min_size=1,
        max_size=kinds,
    )


QUARTERS = st.integers(8, 180).map(lambda count: Fraction(count, 4))
FIRST_CUTS = st.sampled_from(["cross", "rip", "any"])


@given(
    parts_of(QUARTERS.map(lambda length: 2 * length), QUARTERS, 8, 6),
    st.sampled_from([0, Fraction(1, 8), Fraction("0.32"), 3]),
    st.sampled_from([0, Fraction(1, 4), Fraction(3, 2)]),
    FIRST_CUTS,
)
def test_every_part_is_cut_once_within_the_trim_and_a_kerf_apart(parts, kerf, trim, first_cut):
    instance = job(table(parts), "96x48", kerf=kerf, trim=trim, first_cut=first_cut)
    plan = starcut.solve(instance, workers=1, iterations=200).solution
    assert_can_be_cut(placements_text(instance, plan), parts, (96, 48), kerf, trim)


@given(
    parts_of(st.integers(1, 6), st.integers(1, 3), 2, 2),
    st.integers(0, 2),
    st.integers(0, 1),
    FIRST_CUTS,
    st.sampled_from([{}, {}, {"min_waste": 2}, {"min_strip": 2}]),
)
def test_the_ground_truths_and_the_certificate_agree_on_tiny_lists(
    parts, kerf, trim, first_cut, least
):
    instance = job(table(parts), (8, 5), kerf=kerf, trim=trim, first_cut=first_cut, **least)
    results = [
        starcut.solve(instance, method, workers=1) for method in ("enumeration", "cpsat", "auto")
    ]
    results += [starcut.solve(instance, "pulp")] if len(instance.items) < 4 else []
    ((status, optimum),) = {(result.status, result.objective) for result in results}
    assert status in ("optimal", "infeasible")
    if status == "optimal":
        assert_can_be_cut(placements_text(instance, results[0].solution), parts, (8, 5), kerf, trim)
        if proof := starcut.bound(instance).certificate:
            assert starcut.check(instance, None, proof).bound <= optimum
            greedy = GlassCertificate(optimum + 1, (), cases=proof.cases)
            assert not starcut.check(instance, None, greedy).valid


def test_check_judges_the_real_geometry():
    text = table([(1000, 600, 3, True)])
    plan = starcut.solve(job(text, kerf=3, trim=5, first_cut="rip"), iterations=50).solution
    for rules, fault in (
        ({"kerf": 7, "trim": 5}, "a kerf apart"),
        ({"kerf": 3, "trim": 6}, "within the trim"),
        ({"kerf": 3, "trim": 5, "first_cut": "cross"}, "the first cuts are rips"),
    ):
        assert fault in " ".join(starcut.check(job(text, **rules), plan).violations)
    turned = job(table([(600, 1000, 3, True)]), kerf=3, trim=5)
    assert "is turned, but may not be" in starcut.check(turned, plan).violations[0]
    first, second, *_ = (node for node in plan.nodes if node.type >= 0)
    nearer = [replace(n, x=first.x + 1002) if n is second else n for n in plan.nodes]
    assert not starcut.check(job(text, kerf=3, trim=5), replace(plan, nodes=nearer)).valid


def test_a_part_as_large_as_the_trimmed_sheet_needs_no_kerf_and_a_larger_one_is_named():
    result = starcut.solve(job("length,width\n2420,1200", kerf=3.2, trim=10))
    assert (result.status, result.objective) == ("optimal", 2440 * 1220 - 2420 * 1200)
    with pytest.raises(starcut.InputError) as caught:
        job("name,length,width,grain\ntop,2421,50,\nside,100,1300,yes\nfine,1,1,", trim=10)
    assert str(caught.value).splitlines()[1:] == [
        "  top (2421 x 50): the trimmed sheet is 2420 x 1200",
        "  side (100 x 1300): the trimmed sheet is 2420 x 1200, and the part may not be turned",
    ]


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


def test_a_stack_is_cut_in_its_order():
    instance = job(
        "name,length,width,qty,stack,order\nb,900,400,2,s,2\na,300,200,2,s,1\nc,50,50,1,s,3"
    )
    plan = starcut.solve(instance, iterations=50).solution
    assert [row[1] for row in csv.reader(placements_text(instance, plan).splitlines()[1:])] == list(
        "aabbc"
    )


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


def test_from_the_list_to_the_saw_with_labels_that_stay_text(cli):
    code, _, error = cli("solve", CASES / "cutting" / "cut_list.csv")
    assert (code, "this is a cut list" in error, "starcut cutlist" in error) == (2, True, True)
    Path("p.csv").write_text("name,length,width,qty\n=1+1,1208.4,1200,4\n<b>$x$,900,12,1\n")
    assert cli("cutlist p.csv --sheet 2440x1220 --kerf 3.2 --trim 10 -o job.json")[0] == 0
    assert cli("solve job.json -o plan.csv")[0] == 2
    assert cli("solve job.json --iterations 50 -o plan.json --plot plan.pdf")[0] == 0
    assert (
        cli("report job.json plan.json -o parts.csv")[0]
        == cli("plot job.json plan.json -o a.svg")[0]
        == 0
    )
    assert ",'=1+1,1221.6,10,1208.4,1200\n" in Path("parts.csv").read_text()
    assert {"=1+1", "<b>$x$"} <= set(ElementTree.parse("a.svg").getroot().itertext())
    instance, plan = starcut.read("job.json"), starcut.read("plan.json")
    assert [len(layout.plates) for layout in layouts_of(instance, instance.saw, plan)] == [2, 1]


def follow(lines, sheet, kerf):
    """Do as the printed lines say, by the fence alone. Returns the final sizes by name."""
    bench = defaultdict(list, sheet=[list(sheet)])
    for line in lines:
        if trim := re.fullmatch(r" +trim (\d+) off (each|the other three) edges?", line):
            for axis in (0, 1):
                is_fresh = bench["offcut"] and bench["offcut"][0][axis] != sheet[axis]
                bench["sheet"][0][axis] -= int(trim[1]) * (1 if is_fresh else 2)
            continue
        if shave := re.match(r"\d+\.  (\w+): (\w+) (\d+) from the far edge(?:, rest (\w+))?", line):
            size = bench[shave[1]].pop()
            size[shave[2] == "rip"] = int(shave[3])
            bench[shave[4] or shave[1]].append(size)
            continue
        source, verb, fence, piece, rest = re.match(CUT_LINE, line).groups()
        axis, size = int(verb == "rip"), bench[source].pop()
        off, left = list(size), list(size)
        off[axis], left[axis] = int(fence), size[axis] - int(fence) - kerf
        assert off[axis] < size[axis]
        bench[piece or source].append(off)
        bench[rest or (source if piece else "offcut")].append(left)
    return bench


CUT_LINE = (
    r"\d+\.  (\w+): (cross|rip) (\d+)(?: \u2192 (\w+)(?:, rest (\w+))?|; the rest is the offcut)"
)


@given(
    parts_of(st.integers(1, 40), st.integers(1, 20), 6, 4),
    st.integers(0, 3),
    st.sampled_from([0, 2]),
    FIRST_CUTS,
)
def test_the_printed_cuts_yield_exactly_the_parts(parts, kerf, trim, first_cut):
    instance = job(table(parts), (50, 30), kerf=kerf, trim=trim, first_cut=first_cut)
    plan = starcut.solve(instance, "beam", workers=1, iterations=100).solution
    wording = Wording(instance, instance.saw)
    for layout in layouts_of(instance, instance.saw, plan):
        bench = follow(wording.cut_lines(layout), (50, 30), kerf)
        made = [(name, *size) for name in bench if name[0] == "P" for size in bench[name]]
        wanted = [(f"P{wording.number(i)}", n.width, n.height) for i, n in wording.parts(layout)]
        if len(wanted) == 1 and not made:  # the trim has left nothing but the part
            made = [(wanted[0][0], *bench["sheet"][0])]
        assert sorted(made) == sorted(wanted)


@given(parts_of(st.integers(1, 40), st.integers(1, 20), 6, 4), st.integers(0, 3), FIRST_CUTS)
def test_the_positions_of_the_cuts_yield_exactly_the_parts(parts, kerf, first_cut):
    """Each cut goes right through one piece of what lies on the bench at that moment."""
    instance = job(table(parts), (50, 30), kerf=kerf, trim=2, first_cut=first_cut)
    plan = starcut.solve(instance, "beam", workers=1, iterations=100).solution
    for layout in layouts_of(instance, instance.saw, plan):
        ends = [48, 28]
        if layout.offcut:
            ends[not layout.offcut.is_upright] = layout.offcut.position
        pieces = {((2, ends[0]), (2, ends[1]))}
        for cut in layout.cuts:
            order = 1 if cut.is_upright else -1
            (((low, high), across),) = (
                (along, across)
                for along, across in (piece[::order] for piece in pieces)
                if across == (cut.start, cut.end)
                and along[0] < cut.position + max(kerf, 1)
                and cut.position < along[1]
            )
            pieces.remove(((low, high), across)[::order])
            spans = (low, cut.position), (cut.position + kerf, high)
            pieces |= {(span, across)[::order] for span in spans if span[0] < span[1]}
        assert {
            ((n.x, n.x + n.width), (n.y, n.y + n.height)) for n in layout.nodes if n.type >= 0
        } <= pieces


def test_a_strip_of_equal_parts_takes_one_setting_of_the_fence():
    instance = job("length,width,qty,grain\n30,10,4,yes", "30x50", kerf=2, first_cut="cross")
    boxes = [(0, 50, -2, 0, None), (0, 50, -2, 1, 0), (48, 2, -1, 2, 1)]
    for pair, y in enumerate((0, 24)):
        row = len(boxes)
        boxes += [(y, 22, -2, 2, 1), (y, 22, -2, 3, row)]
        boxes += [(y + 12 * k, 10, 2 * pair + k, 4, row + 1) for k in (0, 1)]
    plan = GlassSolution([Node(0, k, 0, y, 30, *rest) for k, (y, *rest) in enumerate(boxes)])
    assert starcut.check(instance, plan).valid
    lines = Wording(instance, instance.saw).cut_lines(*layouts_of(instance, instance.saw, plan))
    assert [re.match(CUT_LINE, line)[3] for line in lines] == ["10"] * 4


def test_a_sliver_before_a_part_is_shaved_with_the_far_edge_at_the_fence():
    instance = job("length,width\n100,48", "100x50", kerf=3, first_cut="rip")
    nodes = [Node(0, 0, 0, 0, 100, 50, -2, 0), Node(0, 1, 0, 2, 100, 48, 0, 1, 0)]
    plan = GlassSolution(nodes, rips=True)
    assert starcut.check(instance, plan).valid
    lines = Wording(instance, instance.saw).cut_lines(*layouts_of(instance, instance.saw, plan))
    assert follow(lines, (100, 50), 3)["P1"] == [[100, 48]]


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
    with pytest.raises(starcut.InputError, match="it is in in, but other lengths are in ft"):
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
        jobs = jobs_of(path, Workshop("100x100"), None, {})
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


def sizes(text, sheet="2440x1220", **rules):
    return [(i.name, i.length, i.width, i.oriented) for i in job(text, sheet, **rules).items]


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
        ("length,width,how many\n5,5,3", {}, "found no quantity"),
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


def test_an_invalid_plan_gets_no_sheets_for_the_saw(cli, monkeypatch):
    text = table([(1000, 600, 3, True)])
    starcut.write("plan.json", starcut.solve(job(text, kerf=3), iterations=50).solution)
    starcut.write("job.json", job(text, kerf=4))
    monkeypatch.setattr("starcut.drawing.glass.plates.cutting_sheets", pytest.fail)
    assert cli("plot job.json plan.json -o plan.pdf")[0] == 1


def test_letters_that_the_font_lacks_get_a_note(cli):
    starcut.write("job.json", job("name,length,width\n\u5074\u677f,900,400"))
    assert "the font lacks" in cli("solve job.json -o plan.json --plot plan.pdf")[2]
    assert "the font lacks" not in cli("plot job.json plan.json -o plan.svg")[2]


def test_thin_items_of_a_batch_can_be_identified(cli):
    cli("solve --plot a.svg", CASES / "cutting" / "small-unlabelled" / "x")
    groups = ElementTree.parse("a.svg").getroot().iterfind(".//*[@id='axes_1']")
    assert {"0", "1", "2"} <= {text for group in groups for text in group.itertext()}
