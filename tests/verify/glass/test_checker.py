"""Each rule on a plate of 20 x 10, at its limit and one step past it."""

import pytest

from starcut import check
from starcut.exact.glass.tree import Piece, plan_of_trees
from starcut.instances import Defect, GlassInstance, GlassSolution, Item, Node, Parameters
from starcut.instances.record import replace

LIMITS = Parameters(2, 20, 10, min_first_cut=4, max_first_cut=8, min_second_cut=4, min_waste=2)
ITEMS = [Item(0, 4, 3, 0, 1), Item(1, 3, 2, 0, 2), Item(2, 3, 2, 1, 1), Item(3, 10, 4, 1, 2)]
INSTANCE = GlassInstance(ITEMS, (), LIMITS)

# plate, id, x, y, width, height, type, depth, parent
NODES = [
    Node(0, 0, 0, 0, 20, 10, -2, 0),
    Node(0, 1, 0, 0, 8, 10, -2, 1, 0),
    Node(0, 2, 0, 0, 8, 4, -2, 2, 1),
    Node(0, 3, 0, 0, 3, 4, 0, 3, 2),
    Node(0, 4, 3, 0, 3, 4, -2, 3, 2),
    Node(0, 5, 3, 0, 3, 2, 1, 4, 4),
    Node(0, 6, 3, 2, 3, 2, 2, 4, 4),
    Node(0, 7, 6, 0, 2, 4, -1, 3, 2),
    Node(0, 8, 0, 4, 8, 6, -1, 2, 1),
    Node(0, 9, 8, 0, 4, 10, 3, 1, 0),
    Node(0, 10, 12, 0, 8, 10, -3, 1, 0),
]


def faults(nodes=NODES, **changes):
    limits = {name: changes.pop(name) for name in Parameters.__struct_fields__ if name in changes}
    instance = replace(INSTANCE, parameters=replace(LIMITS, **limits), **changes)
    return list(check(instance, GlassSolution(nodes)).violations)


def changed(index, **fields):
    return [replace(node, **fields) if node.id == index else node for node in NODES]


def on_plate(plate, nodes):
    return [
        replace(n, plate=plate, id=n.id + 50, parent=None if n.parent is None else n.parent + 50)
        for n in nodes
    ]


def test_a_valid_plan_wastes_what_is_neither_item_nor_residual():
    assert check(INSTANCE, GlassSolution(NODES)).objective == 56
    assert check(INSTANCE, GlassSolution(NODES[::-1])).objective == 56
    assert check(INSTANCE, GlassSolution(changed(10, type=-1))).objective == 136
    assert (
        check(
            INSTANCE, GlassSolution([*on_plate(1, NODES), Node(0, 0, 0, 0, 20, 10, -1, 0)])
        ).objective
        == 256
    )


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (faults([*NODES, replace(NODES[7])]), "node 7: another node has the same id"),
        (faults(changed(7, parent=None)), "node 7: has no parent, but depth 3"),
        (faults(changed(7, parent=99)), "node 7: its parent 99 does not exist"),
        (faults(changed(7, depth=4)), "node 7: has depth 4, but its parent 2 has depth 2"),
        (faults(changed(7, plate=1)), "plate 1, node 7: has depth 3, but its parent 2"),
        (faults(changed(7, width=0)), "node 7: measures 0 x 4"),
        (faults(items=ITEMS[1:]), "node 3: the batch has no item 0"),
        (faults(items=[*ITEMS, Item(4, 1, 1, 2, 1)]), "item 4 is never cut"),
        (
            faults(items=[Item(0, 4, 4, 0, 1), *ITEMS[1:]]),
            "node 3: measures 3 x 4, but item 0 is 4 x 4",
        ),
        (faults(on_plate(1, NODES)), "so this should be plate 0"),
        (
            faults([Node(0, 0, 0, 0, 20, 10, -1, 0), *on_plate(1, NODES)], plates=1),
            "there are only 1 plates",
        ),
        (faults(width=21), "node 0: a plate measures 21 x 10"),
        (
            faults(changed(7, y=1)),
            "node 7: does not tile node 2: it should take its whole height, from x = 6",
        ),
        (
            faults(changed(8, y=5, height=5)),
            "node 8: does not tile node 1: it should take its whole width, from y = 4",
        ),
        (faults(changed(10, width=7)), "node 0: its children end at 19, but it ends at 20"),
        (faults(changed(7, type=-2)), "node 7: has type -2, but 0 children"),
        (faults(changed(4, type=-1)), "node 4: has type -1, but 2 children"),
        (faults([*changed(6, type=-2), Node(0, 11, 3, 2, 3, 2, 2, 5, 6)]), "node 11: has depth 5"),
        (faults(items=[Item(0, 4, 3, 0, 3), *ITEMS[1:]]), "node 5: item 1 is cut after item 0"),
        (
            faults(items=[*ITEMS[:2], Item(2, 3, 2, 0, 0), ITEMS[3]]),
            "node 6: item 2 is cut after item 1",
        ),
        (faults(defects=[Defect(0, 11, 9, 1, 1)]), "node 9: item 3 overlaps the defect at (11, 9)"),
        (faults(defects=[Defect(0, 0, 0, 1, 1)]), "node 3: item 0 overlaps the defect at (0, 0)"),
        (faults(defects=[Defect(0, 7, 3, 1, 2)]), "node 8: the 2-cut before it passes through"),
        (
            faults(min_first_cut=5),
            "node 9: is 4 wide, but 1-cuts are at least 5 apart (the challenge's",
        ),
        (faults(max_first_cut=7), "node 1: is 8 wide, but 1-cuts are at most 7 apart"),
        (faults(min_second_cut=5), "node 2: is 4 high, but 2-cuts are at least 5 apart"),
        (faults(min_waste=3), "node 7: measures 2 x 4, but waste is at least 3 both ways"),
        (faults(changed(8, type=-3)), "node 8: is a residual, but not the last"),
        (
            faults([*NODES, Node(1, 50, 0, 0, 20, 10, -1, 0)]),
            "node 10: is a residual, but not the last",
        ),
    ],
)
def test_each_rule_is_reported_alone(found, message):
    (violation,) = found
    assert message in violation


def test_an_item_cut_twice_is_reported_at_both_nodes():
    found = faults(changed(6, type=1), items=[*ITEMS[:2], ITEMS[3]])
    assert found == [f"plate 0, node {node}: item 1 is cut 2 times" for node in (5, 6)]


def test_defects_may_touch_items_and_cuts():
    touching = [
        Defect(0, 6, 0, 2, 4),
        Defect(0, 0, 4, 8, 6),
        Defect(0, 12, 0, 8, 10),
        Defect(1, 0, 0, 9, 9),
    ]
    assert faults(defects=touching) == []


def plan(*columns, items=(), **changes):
    nodes = plan_of_trees(INSTANCE, [columns])[1].nodes
    return faults(nodes, items=items, **changes)


def test_waste_columns_have_a_greatest_width_but_no_least_besides_the_minimum_waste():
    assert plan(Piece(0, 2, -1), Piece(2, 10, -1), Piece(10, 20, -3)) == []
    assert plan(Piece(0, 8, -1), Piece(8, 16, -1), Piece(16, 18, -1), Piece(18, 20, -3)) == []
    (wide,) = plan(Piece(0, 9, -1), Piece(9, 20, -3))
    assert wide.endswith("at most 8 apart (the challenge's official checker lets this pass)")
    (thin,) = plan(Piece(0, 8, -1), Piece(8, 16, -1), Piece(16, 19, -1), Piece(19, 20, -3))
    assert "measures 1 x 10" in thin
    (cut,) = plan(Piece(0, 8, -1), Piece(8, 20, -3), defects=[Defect(0, 7, 9, 2, 1)])
    assert "the 1-cut before it passes through" in cut


def test_the_official_checker_is_mentioned_only_where_it_differs():
    assert "official" not in faults(max_first_cut=7)[0] + faults(min_second_cut=5)[0]
    row = [Piece(0, 3, 0), Piece(3, 10, -1)]
    (low,) = plan(Piece(0, 4, -2, row), Piece(4, 20, -3), items=ITEMS[:1])
    assert low.endswith("at least 4 apart (the challenge's official checker lets this pass)")


def test_a_cell_holds_one_cut_and_that_yields_an_item():
    def cell(*parts, items=ITEMS[:1]):
        return plan(
            Piece(0, 4, -2, [Piece(0, 10, -2, [Piece(0, 4, -2, parts)])]),
            Piece(4, 20, -3),
            items=items,
        )

    assert cell(Piece(0, 7, -1), Piece(7, 10, 0)) == cell(Piece(0, 3, 0), Piece(3, 10, -1)) == []
    assert "has 3 children" in cell(Piece(0, 2, -1), Piece(2, 5, 0), Piece(5, 10, -1))[0]
    assert "yields no item" in cell(Piece(0, 5, -1), Piece(5, 10, -1), items=())[0]


def test_an_item_as_large_as_a_plate_is_held_to_the_distance_between_first_cuts():
    whole, items = [Node(0, 0, 0, 0, 20, 10, 0, 0)], [Item(0, 10, 20, 0, 1)]
    assert faults(whole, items=items, max_first_cut=20) == []
    assert "at most 8 apart" in faults(whole, items=items)[0]


def test_a_piece_may_be_one_unit_wide_where_the_minimum_waste_allows():
    assert plan(Piece(0, 1, -1), Piece(1, 20, -3), min_waste=1) == []


def test_the_last_column_but_one_is_no_residual():
    (violation,) = plan(Piece(0, 12, -3), Piece(12, 20, -1))
    assert "node 1: is a residual, but not the last" in violation


def test_plates_are_cut_in_the_order_of_their_numbers():
    def only(item):
        return [Piece(0, 4, item), Piece(4, 12, -1), Piece(12, 20, -1)]

    items = [Item(0, 4, 10, 0, 1), Item(1, 4, 10, 0, 2)]
    nodes = plan_of_trees(INSTANCE, [only(0), only(1)])[1].nodes
    assert faults(nodes[::-1], items=items) == []
    (violation,) = faults(plan_of_trees(INSTANCE, [only(1), only(0)])[1].nodes, items=items)
    assert "item 0 is cut after item 1" in violation
