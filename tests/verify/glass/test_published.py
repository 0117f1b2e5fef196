"""The checker, against the verdicts of the challenge's official one."""

import csv
import re
from pathlib import Path

import pytest

import starcut


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def verdict(data, instance, plan):
    batch = starcut.read(data / "glass" / "instances" / instance)
    return starcut.check(batch, starcut.read(data / "glass" / plan))


def test_the_best_plans_are_accepted_with_their_waste(data, derived):
    expected = {
        row["instance"]: int(row["waste_of_file_in_best"])
        for row in rows(derived("glass/reference.csv"))
    }
    assert len(expected) == 35
    assert {
        name: verdict(data, name, f"best/{name}_solution.csv").objective for name in expected
    } == expected


@pytest.mark.parametrize(
    ("name", "waste"),
    [("A2", 4107449), ("A5", 2593503), ("A13", 7292943), ("B2", 18758765), ("B3", 14143283)],
)
def test_packingsolvers_dialects_are_accepted(data, name, waste):
    assert verdict(data, name, f"packingsolver/{name}_solution.csv").objective == waste


def test_all_official_verdicts_are_matched(data, derived):
    cases = rows(derived("glass/verdicts/verdicts.csv"))
    assert len(cases) == 108
    for case in cases:
        found = verdict(data, case["instance"], f"verdicts/{case['file']}")
        expected = int(case["waste"]) if case["valid"] == "1" else None
        assert (case["file"], found.objective) == (case["file"], expected), found.violations


def test_the_records_are_valid_and_beat_the_published_values(data, derived):
    folder = Path(__file__).parents[3] / "benchmarks" / "records"
    published = {row["instance"]: row for row in rows(derived("glass/reference.csv"))}
    listed = re.findall(
        r"^\| (\w\d+) \| ([\d,]+) ", (folder / "README.md").read_text(), re.MULTILINE
    )
    assert len(listed) == len(list(folder.glob("*.csv"))) > 0
    for name, waste in listed:
        found = verdict(data, name, folder / f"{name}_solution.csv").objective
        assert found == int(waste.replace(",", "")) < int(published[name]["best_published"])
