"""PackingSolver's columns, and the values that stand for none."""

import pytest

import starcut
from tests.conftest import CASES

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


def test_a_stack_of_minus_one_is_no_stack():
    job = starcut.read_cut_list(CASES / "cutting" / "no_stack.csv", "100x100")
    result = starcut.solve(job)
    sheets = {node.plate for node in result.solution.nodes}
    assert (len(job.stacks()), result.status, len(sheets)) == (4, "optimal", 2)


def test_copies_min_is_not_the_quantity():
    job = starcut.read_cut_list(CASES / "cutting" / "copies_min.csv", "100x100")
    assert [(item.length, item.stack) for item in job.items] == [(60, 0), (60, 0), (30, 1), (30, 1)]


def test_nor_is_it_in_a_batch(tmp_path):
    (path := tmp_path / "a_batch.csv").write_text(
        "ITEM_ID,LENGTH_ITEM,WIDTH_ITEM,STACK,SEQUENCE,COPIES,COPIES_MIN\n0,500,400,0,1,3,1\n"
    )
    assert len(starcut.read(path).items) == 3


@pytest.mark.parametrize(
    ("columns", "cells", "sheets"),
    [("COPIES,COPIES_MIN", "3,0", 3), ("COPIES,COPIES_MIN", "3,-1", 3), ("COPIES_MIN", "0", 4)],
)
def test_nor_in_the_bins(tmp_path, columns, cells, sheets):
    (bins := tmp_path / "bins.csv").write_text(f"WIDTH,HEIGHT,COST,{columns}\n100,100,-1,{cells}\n")
    job = starcut.read_cut_list(CASES / "cutting" / "no_stack.csv", bins=bins)
    assert job.parameters.plates == sheets


def test_bins_that_must_be_used_are_refused(tmp_path):
    (bins := tmp_path / "bins.csv").write_text("WIDTH,HEIGHT,COPIES_MIN\n100,100,3\n")
    with pytest.raises(starcut.InputError, match="COPIES_MIN is '3', which a table of bins cannot"):
        starcut.read_cut_list(CASES / "cutting" / "no_stack.csv", bins=bins)
