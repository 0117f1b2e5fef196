"""From a workshop's cut list to its plan, judged by this file's own geometry."""

import csv
import io
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.formats.glass.placements import placements_text
from starcut.instances import GlassCertificate
from starcut.instances.record import replace
from tests.problems.glass.helpers import FIRST_CUTS, QUARTERS, job, parts_of, table

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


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


def test_a_stack_is_cut_in_its_order():
    instance = job(
        "name,length,width,qty,stack,order\nb,900,400,2,s,2\na,300,200,2,s,1\nc,50,50,1,s,3"
    )
    plan = starcut.solve(instance, iterations=50).solution
    assert [row[1] for row in csv.reader(placements_text(instance, plan).splitlines()[1:])] == list(
        "aabbc"
    )
