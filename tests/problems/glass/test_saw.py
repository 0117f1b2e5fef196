"""The solvers' translation of kerf and trim, held against the real sheet."""

import json
from functools import cache
from pathlib import Path
from random import Random

import pytest

import starcut
from starcut.exact.glass import kerf
from starcut.instances.record import replace
from starcut.verify.glass.examples import random_cut_list
from tests.conftest import CASES
from tests.problems.glass.helpers import job

pytestmark = pytest.mark.filterwarnings("ignore::starcut.InputWarning")


def case(name, **rules):
    return starcut.read_cut_list(CASES / "cutting" / f"{name}.csv", "2440x1220", **rules)


@pytest.mark.parametrize("method", ["auto", "cpsat", "pulp", "beam"])
@pytest.mark.parametrize(
    ("name", "waste"),
    [
        ("minwaste_two", 2013 * 1220 - 2 * 2000 * 597),
        ("minwaste_kerf", 2013 * 1220 - 2000 * 1197),
        ("minwaste_offcut", (2440 - 27) * 1220 - 2400 * 1200),
    ],
)
def test_the_minimum_waste_spares_slivers_and_counts_an_offcuts_trim(name, waste, method):
    instance = case(name, kerf=3, trim=10, min_waste=20, first_cut="cross")
    result = starcut.solve(instance, method, workers=1)
    assert result.objective == waste
    assert result.status == "optimal" or method == "beam"


def test_a_long_list_is_cut_with_slivers_too():
    text = "length,width,quantity,grain\n2000,597,60,yes"
    plan = starcut.solve(job(text, kerf=3, trim=10, min_waste=20), iterations=500).solution
    assert sum(node.parent is None for node in plan.nodes) == 30


@pytest.mark.parametrize(("length", "width"), [(2000, 1196), (2408, 1200)])
def test_what_is_wider_than_the_blade_and_under_the_minimum_waste_stays_forbidden(length, width):
    text, rules = f"length,width,grain\n{length},{width},yes", {"kerf": 3, "trim": 10}
    plan = starcut.solve(job(text, **rules, first_cut="cross")).solution
    (fault,) = starcut.check(job(text, **rules, min_waste=20), plan).violations
    assert "but waste is at least 20" in fault


def test_a_thin_strip_has_a_plan_and_a_bound():
    result = starcut.bound(case("thin_strip", first_cut="cross"))
    assert result.certificate is not None
    assert starcut.solve(case("thin_strip"), iterations=2000, workers=1).solution is not None


def test_an_infeasible_list_names_its_rule():
    instance = job("length,width,quantity\n6,4,2", "8x5", sheets=1, first_cut="rip")
    for method in ("auto", "enumeration"):
        assert starcut.solve(instance, method).reason.endswith("in three stages (rips first)")


@cache
def tiny_lists():
    """With the answers of the enumeration, which translates nothing."""
    lists = [random_cut_list(Random(seed), 1 + seed % 3, 128) for seed in range(150)]
    return [(each, starcut.solve(each, "enumeration")) for each in lists]


def assert_agreement(method):
    for instance, truth in tiny_lists():
        result = starcut.solve(instance, method, workers=1)
        assert (result.status, result.objective) == (truth.status, truth.objective)


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_translated_lists_have_the_optimum_of_the_real_sheet(method):
    assert_agreement(method)


def test_no_certificate_proves_more_than_the_real_sheet_allows():
    tight = 0
    for instance, truth in tiny_lists():
        if truth.solution and (proof := starcut.bound(instance).certificate):
            assert starcut.check(instance, None, proof).bound == proof.bound <= truth.objective
            tight += proof.bound == truth.objective > 0
    assert tight > 50


def with_saw_changed(**changes):
    plain = kerf._plain

    def slipped(instance, saw, rips):
        changed = {field: change(getattr(saw, field)) for field, change in changes.items()}
        return plain(instance, replace(saw, **changed), rips)

    return kerf, "_plain", slipped


FAULTS = {
    "no slivers": (kerf._SawnParameters, "sliver", 0),
    "a trimmed offcut": (kerf._SawnParameters, "min_residual", property(lambda p: p.min_waste)),
    "a wider blade": with_saw_changed(kerf=lambda width: width + 1),
    "no trim": with_saw_changed(trim=lambda width: 0),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_translation_is_caught(fault, monkeypatch):
    monkeypatch.setattr(*FAULTS[fault])
    with pytest.raises((AssertionError, starcut.InternalError)):
        assert_agreement("cpsat")


def test_the_certificate_checker_rejects_what_a_faulty_translation_proves(monkeypatch):
    instance = case("minwaste_two", kerf=3, trim=10, first_cut="cross")
    monkeypatch.setattr(*with_saw_changed(kerf=lambda width: 30))
    proof = starcut.bound(instance).certificate
    assert "its prices prove only" in starcut.check(instance, None, proof).violations[0]


@pytest.mark.parametrize(
    "line",
    ["solve job.json", "bound job.json", "check job.json plan.json --certificate proof.json"],
)
def test_every_claim_names_its_rule(cli, line):
    Path("parts.csv").write_text("length,width\n5,4\n")
    assert cli("cutlist parts.csv --sheet 5x4 --first-cut rip -o job.json")[0] == 0
    assert (
        cli("solve job.json -o plan.json")[0]
        == cli("bound job.json --certificate proof.json")[0]
        == 0
    )
    rule = "in three stages (rips first)"
    assert rule in cli(line)[1].splitlines()[0]
    assert json.loads(cli(f"{line} --json")[1])["rule"] == rule
