"""What a workshop is given to cut from: the printed cuts, the labels and the pictures."""

import re
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.drawing.glass.wording import Wording
from starcut.instances import GlassSolution, Node
from starcut.instances.glass.layouts import layouts_of
from tests.conftest import CASES
from tests.problems.glass.helpers import FIRST_CUTS, job, parts_of, table

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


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
