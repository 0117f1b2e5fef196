"""Programs and files from one release keep working in the next.

`python -m tests.test_promises` prints the public surface, to add new names to the list.
"""

import inspect
from fractions import Fraction
from pathlib import Path

import pytest
import typer

import starcut
from starcut import instances, sky, testing
from starcut.cli.main import application
from starcut.harness.bench import read_journal
from starcut.problems import METHODS

HERE = Path(__file__).parent
STORED = HERE / "fixtures" / "version_1"


def commands(command, name):
    for parameter in command.params:
        flags = [*parameter.opts, *parameter.secondary_opts]
        yield from (f"{name} {flag}" for flag in flags if flag.startswith("-"))
    yield name
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def surface():
    for module in (starcut, instances, sky, testing):
        for name in module.__all__:
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            yield full
            if not (inspect.isclass(value) and issubclass(value, Exception)):
                for position, parameter in enumerate(inspect.signature(value).parameters.values()):
                    place = "keyword" if parameter.kind >= parameter.KEYWORD_ONLY else position
                    yield f"{full}({parameter.name}, {place})"
    yield from commands(typer.main.get_command(application()), "starcut")
    yield from (f"method {method.problem} {method.name}" for method in METHODS)


def test_the_public_names_and_flags_are_exactly_those_listed():
    assert set(surface()) == set((HERE / "public_surface.txt").read_text().splitlines())


@pytest.mark.parametrize(
    ("instance", "solution", "objective"),
    [
        ("jobs.json", "jobs_solution.json", Fraction(39, 2)),
        ("jobs.csv", "jobs_solution.csv", Fraction(39, 2)),
        ("stars.json", "stars_solution.json", Fraction(49, 4)),
        ("stars.json", "stars_solution.csv", Fraction(49, 4)),
        ("stars.json", "stars_solution.ecsv", Fraction(49, 4)),
        ("catusse.txt", "catusse_solution.txt", 30),
        ("glass", "glass_solution.csv", 6),
    ],
)
def test_stored_solutions_open_with_their_value(instance, solution, objective):
    assert (
        starcut.check(starcut.read(STORED / instance), starcut.read(STORED / solution)).objective
        == objective
    )


def test_stored_instances_certificates_and_journals_open_whole():
    stars, jobs = starcut.read(STORED / "stars.json"), starcut.read(STORED / "jobs.json")
    vega, flat, _ = stars.targets
    assert (stars.site, stars.calendar[1].origin.day, stars.flex.factor) == ("paranal", 3, 0.75)
    assert (vega.name, vega.dec, vega.windows[1].profit) == ("Vega", Fraction("38.783611"), 7.5)
    assert (flat.mandatory, flat.windows[0].steps[0].duration) == (True, 21)
    assert jobs == starcut.read(STORED / "jobs.csv")
    assert (jobs.preemptive, jobs.jobs[0].name, jobs.jobs[1].pieces[1].rate) == (
        True,
        "mill",
        Fraction(1, 3),
    )
    schedule, proof = (
        starcut.read(STORED / f"stars_{name}.json") for name in ("solution", "certificate")
    )
    assert starcut.check(stars, schedule, proof).gap == 0
    (row,) = read_journal(STORED, (STORED / "runs.jsonl").read_bytes()).values()
    assert (row.method, row.number("objective")) == ("auto", Fraction(39, 2))


def test_a_stored_journal_keeps_what_a_solver_claimed():
    path = HERE / "fixtures" / "version_2" / "runs.jsonl"
    (row,) = read_journal(path, path.read_bytes()).values()
    assert (row.objective, row.claimed_status, row.claimed_bound) == ("35/2", "optimal", 17.5)


@pytest.mark.parametrize(
    ("instance", "solution", "certificate", "bound"),
    [
        ("version_1/jobs.json", "version_1/jobs_solution.json", "jobs", Fraction(39, 2)),
        ("version_1/glass", "version_1/glass_solution.csv", "glass", 6),
        ("version_2/stars.json", "version_2/stars_solution.json", "stars", 5),
    ],
)
def test_stored_certificates_of_version_2_prove_their_bounds(
    instance, solution, certificate, bound
):
    names = instance, solution, f"version_2/{certificate}_certificate.json"
    assert starcut.check(*(starcut.read(HERE / "fixtures" / name) for name in names)).bound == bound


def test_a_stored_run_keeps_its_reasons_offset_stars_and_timetable():
    folder = HERE / "fixtures" / "version_2"
    run = starcut.read(folder / "run.json")
    alder, _, north = run.targets
    assert (run.timezone, run.calendar[0].dark, north.reason) == ("UTC", 538, "never high enough")
    assert alder.offset_stars[0].keywords == "raoffset=-28.1 decoffset=30.0"
    assert starcut.check(run, starcut.read(folder / "run_timetable.csv")).objective == 10


def test_a_stored_half_night_keeps_the_time_that_is_not_allocated():
    (night,) = starcut.read(HERE / "fixtures" / "version_2" / "run_half.json").calendar
    assert (night.dark, night.unallocated) == (269, ((269, 538),))


@pytest.mark.parametrize("name", ["run_replanned.json", "run_replanned.csv"])
def test_a_stored_replan_keeps_what_is_done_and_what_has_expired(name):
    plan = starcut.read(HERE / "fixtures" / "version_2" / name)
    assert (len(plan.observations), plan.observed, plan.expired) == (1, (0,), (1,))


@pytest.mark.filterwarnings("ignore::starcut.InputWarning")
@pytest.mark.parametrize("name", ["run_plan.json", "run_plan.csv"])
def test_a_stored_plan_keeps_which_targets_and_nights_it_is_for(name):
    folder = HERE / "fixtures" / "version_3"
    run, plan = starcut.read(folder / "run_reordered.json"), starcut.read(folder / name)
    table = sky.timetable(run, plan)
    assert [tuple(row) for row in table["target", "name", "status"]] == [
        (0, "Birch", "planned"),
        (1, "Alder", "observed earlier"),
    ]
    assert (table["night"][0], table["start_utc"][0]) == (1, "2027-03-08T07:40:00")


@pytest.mark.parametrize("name", ["jobs_schedule.json", "jobs_schedule.csv"])
def test_a_stored_schedule_keeps_the_names_of_its_jobs(name):
    schedule = starcut.read(HERE / "fixtures" / "version_3" / name)
    assert schedule.names == ("turn", "mill")
    assert [(each.job, each.end) for each in schedule.assignments] == [(0, 4), (1, 9)]


def test_a_stored_job_keeps_its_saw_its_plan_and_its_bound():
    folder = HERE / "fixtures" / "version_2"
    job, plan, proof = (
        starcut.read(folder / f"job{end}.json") for end in ("", "_plan", "_certificate")
    )
    assert job == starcut.read_cut_list(folder / "cut_list.csv", "2440x1220", kerf=3.2, trim=10)
    verdict = starcut.check(job, plan, proof)
    assert (verdict.objective, verdict.bound) == (1680794, 330010)


if __name__ == "__main__":
    print("\n".join(sorted(set(surface()))))
