"""The checker, against the verdicts of the challenge's official one."""

import csv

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
