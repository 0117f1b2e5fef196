"""Whatever is done to a file, its parser gives data or an error that names the file."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import starcut
from starcut.formats.reference import read_reference
from starcut.importer.stars.target_list import Reading, read_targets

STORED = Path(__file__).parents[1] / "fixtures" / "version_1"
NAMES = sorted(path.name for path in STORED.iterdir() if path.suffix != ".jsonl")
JUNK = st.sampled_from(
    [*'-0.,;:"[]{}/e#\n\t \0', "NaN", "null", "1e99", "9" * 40, "²", "\\ud800", "=", "[]"]
).map(str.encode)
BYTES = st.sampled_from([bytes([value]) for value in range(1, 256, 3)])
PLACES = st.tuples(st.integers(0, 99), st.integers(0, 9)).map(
    lambda pair: (10 * pair[0] + pair[1]) / 999
)
EDITS = st.lists(
    st.tuples(PLACES, st.sampled_from([0, 0, 1, 2, 9, 999]), JUNK | BYTES), min_size=1, max_size=3
)


def parse(path):
    if path.name.startswith("targets"):
        return read_targets(path, Reading(10))
    if path.name == "reference.csv":
        return read_reference(path)
    is_part = path.name in ("glass_defects.csv", "global_param.csv")
    return starcut.read(path.with_name("glass") if is_part else path)


@pytest.mark.filterwarnings("ignore::starcut.InputWarning")
@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_file_never_gives_a_traceback(name, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)

    @settings(max_examples=4 * settings().max_examples)
    @given(EDITS)
    def damage(edits):
        content = (STORED / name).read_bytes()
        for share, length, junk in edits:
            place = int(share * len(content))
            content = content[:place] + junk + content[place + length :]
        (tmp_path / name).write_bytes(content)
        try:
            outcome = parse(tmp_path / name)
        except starcut.InputError as error:
            outcome = str(error)
        assert not isinstance(outcome, str) or outcome.startswith(str(tmp_path))

    damage()
