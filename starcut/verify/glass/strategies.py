"""Hypothesis strategies for small glass instances."""

from hypothesis import strategies as st

from starcut.instances.glass.model import Defect, GlassInstance, Item, Parameters, Saw
from starcut.instances.record import replace
from starcut.verify.glass.examples import FIRST_CUTS
from starcut.verify.lists import lengths


def glass_instances(
    *,
    defects: bool = True,
    full_size: bool = False,
    size: int = 4,
    oriented: bool = False,
    saw: bool = False,
) -> st.SearchStrategy[GlassInstance]:
    """Up to `size` items on tiny plates, where the minimum waste and the defects matter.

    Defects touch the edges and each other. Some instances are infeasible. With `full_size` the
    plates are the challenge's, and CP-SAT is the only ground truth. With `oriented`, some items
    may not be turned. With `saw` they are cut lists, with kerf, trim and grain and no defects.
    """
    if saw:
        return _cut_lists(size)
    instances = _full_size(defects, size) if full_size else _instances(defects, size)
    return _some_oriented(instances) if oriented else instances


@st.composite
def _some_oriented(draw: st.DrawFn, instances: st.SearchStrategy[GlassInstance]) -> GlassInstance:
    plain = draw(instances)
    items = tuple(replace(item, oriented=draw(st.booleans())) for item in plain.items)
    return GlassInstance(items, plain.defects, plain.parameters)


@st.composite
def _full_size(draw: st.DrawFn, has_defects: bool, size: int) -> GlassInstance:
    # Sizes and positions come close to each other, by less than the minimum waste and by more.
    near = st.sampled_from([0, 0, -1, -10, -20, 10])
    sides = st.builds(lambda steps, offset: 535 * steps + offset, st.integers(1, 5), near)
    row = st.tuples(sides, sides, st.integers(0, 2))
    rows = [draw(row) for _ in range(draw(lengths(size, 1)))]
    items = tuple(Item(index, a, b, stack, index + 1) for index, (a, b, stack) in enumerate(rows))
    flaws = st.builds(Defect, st.just(0), sides, sides, st.integers(1, 20), st.integers(1, 20))
    return GlassInstance(items, tuple(draw(st.lists(flaws, max_size=2 * has_defects))))


@st.composite
def _instances(draw: st.DrawFn, has_defects: bool, size: int) -> GlassInstance:
    width, height = draw(st.integers(6, 9)), draw(st.integers(4, 7))
    plates = Parameters(
        plates=draw(st.sampled_from([size + 2, size + 2, size + 2, 1, 2])),
        width=width,
        height=height,
        min_first_cut=draw(st.integers(0, 3)),
        max_first_cut=width - draw(st.sampled_from([0, 0, 1, 2, 3])),
        min_second_cut=draw(st.integers(0, 3)),
        min_waste=draw(st.sampled_from([1, 2, 2, 0, 3])),
    )
    row = st.tuples(st.integers(1, 4), st.integers(1, 3), st.integers(0, 2))
    rows = [draw(row) for _ in range(draw(lengths(size, 1)))]
    items = tuple(Item(index, a, b, stack, index + 1) for index, (a, b, stack) in enumerate(rows))
    flaws = st.builds(
        Defect,
        st.sampled_from([0, 0, 1]),
        st.integers(0, width - 1),
        st.integers(0, height - 1),
        st.integers(1, 3),
        st.integers(1, 3),
    )
    return GlassInstance(items, tuple(draw(st.lists(flaws, max_size=3 * has_defects))), plates)


@st.composite
def _cut_lists(draw: st.DrawFn, size: int) -> GlassInstance:
    kerf, trim = draw(st.sampled_from([1, 1, 2, 0])), draw(st.sampled_from([0, 1, 1, 2]))
    width, height = draw(st.integers(5, 9)), draw(st.integers(4, 7))
    strip, waste = draw(st.sampled_from([0, 0, 2, 3])), draw(st.sampled_from([2, 3, 0, 4]))
    sheet = width + 2 * trim, height + 2 * trim
    count = draw(st.sampled_from([size, size, size, 1, 2]))
    plates = Parameters(count, *sheet, strip, max(sheet), strip, waste)
    # Parts that all but fill the sheet, alone or in twos, leave slivers and thin offcuts.
    sides = [
        st.integers(1, 3) | st.sampled_from([room, room - 1, room - 2, (room - kerf) // 2])
        for room in (width, height)
    ]
    row = st.tuples(*sides, st.integers(0, 3), st.booleans())
    rows = [draw(row) for _ in range(draw(lengths(size, 1)))]
    items = (Item(k, a, b, stack, k + 1, grain) for k, (a, b, stack, grain) in enumerate(rows))
    first_cut = draw(st.sampled_from(FIRST_CUTS))
    return GlassInstance(tuple(items), (), plates, Saw(kerf, trim, first_cut))
