"""Cut lists for tests, from text or at random."""

import tempfile
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

import starcut


def job(text, sheet="2440x1220", **rules):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "parts.csv").write_text(text)
        return starcut.read_cut_list(Path(folder, "parts.csv"), sheet, **rules)


def table(parts):
    rows = (f"p{k},{a},{b},{copies},{int(grain)}" for k, (a, b, copies, grain) in enumerate(parts))
    return "\n".join(["name,length,width,quantity,grain", *rows])


def parts_of(lengths, widths, kinds, copies):
    return st.lists(
        st.tuples(lengths, widths, st.integers(1, copies), st.booleans()),
        min_size=1,
        max_size=kinds,
    )


QUARTERS = st.integers(8, 180).map(lambda count: Fraction(count, 4))


FIRST_CUTS = st.sampled_from(["cross", "rip", "any"])
