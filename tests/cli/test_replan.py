import json
from datetime import UTC, date, datetime

import pytest

import starcut
from starcut import sky
from starcut.instances import (
    CalendarNight,
    Observation,
    StarsInstance,
    StarsSolution,
    Target,
    Window,
)

PLAN = [(0, 0, 0, 10), (1, 0, 10, 20), (2, 0, 20, 30), (3, 1, 0, 10), (4, 1, 10, 20)]


@pytest.fixture(autouse=True)
def files(cli):
    windows = [Window(0, 0, 30, 10), Window(1, 0, 20, 10)]
    targets = [
        Target(9 - k, windows, name) for k, name in enumerate(["a", "b", "twin", "twin", "7"])
    ]
    targets += [Target(1, [], "hidden"), Target(1, [Window(1, 0, 5, 10)], "=1+1")]
    calendar = [
        CalendarNight(date(2027, 3, day), datetime(2027, 3, day, 23, tzinfo=UTC)) for day in (1, 2)
    ]
    starcut.write("run.json", StarsInstance(2, targets, calendar=calendar))
    starcut.write("plan.json", StarsSolution([Observation(*row) for row in PLAN]))


def replanned(cli, options):
    code, output, _ = cli(f"replan run.json plan.json -o new.csv --json {options}")
    assert (code, json.loads(output)["status"]) == (0, "optimal")
    plan = starcut.read("new.csv")
    assert (
        starcut.check(starcut.read("run.json"), plan).objective == json.loads(output)["objective"]
    )
    return {seen.target: (seen.night, seen.start) for seen in plan.observations}


def test_what_is_done_or_under_way_stays_and_what_failed_is_planned_again(cli):
    plan = replanned(cli, "--at 2027-03-01T23:15 --failed a")
    assert plan[1] == (0, 10)
    assert set(plan) == {0, 1, 2, 3}
    assert plan[0] >= (0, 20)


def test_the_rest_of_a_lost_night_is_not_used(cli):
    plan = replanned(cli, "--at 0:15 --lost 2027-03-01")
    assert {target: night for target, (night, _) in plan.items()} == {0: 0, 1: 1, 2: 1}


def test_a_night_lost_in_the_past_takes_its_observations_with_it(cli):
    assert set(replanned(cli, "--at 2027-03-02T12:00 --lost 0")) == {0, 1}


def test_a_repeated_name_must_be_told_apart(cli):
    code, _, error = cli("replan run.json plan.json -o new.json --at 1:20 --failed twin")
    assert (code, "give #2 or #3" in error) == (2, True)
    assert set(replanned(cli, "--at 1:20 --failed #3 --failed 7")) == {0, 1, 2}


def test_the_report_gives_idle_time_reasons_and_utc(cli, tmp_path):
    starcut.write("part.json", StarsSolution([Observation(*row) for row in PLAN[1:]]))
    report = json.loads(cli("report run.json part.json --json -o table.csv")[1])
    assert [night["idle"] for night in report["nights"]] == [10, 0]
    assert [entry["reason"] for entry in report["left_out"]] == [
        "outbid",
        "never visible",
        "window too short",
    ]
    table = (tmp_path / "table.csv").read_text()
    assert "1,b,planned,2027-03-01,2027-03-01T23:10:00,2027-03-01T23:20:00" in table
    assert ",'=1+1,window too short" in table


def test_a_second_replan_knows_what_the_first_one_kept_in_every_format(cli):
    run, plan = starcut.read("run.json"), starcut.read("plan.json")
    first = sky.replan(run, plan, "2027-03-01T23:10").solution
    assert (first.observed, sky.timetable(run, first)["status"][0]) == ((0,), "observed")
    for name in ("first.json", "first.csv", "first.ecsv"):
        starcut.write(name, first, instance=run)
        second = sky.replan(run, starcut.read(name), "2027-03-02T12:00", missed=True).solution
        assert {s.target: s.night for s in second.observations} == {0: 0, 1: 1, 2: 1}


@pytest.mark.parametrize("name", ["new.json", "new.csv"])
def test_a_later_report_knows_whose_time_has_passed(cli, name):
    assert cli(f"replan run.json plan.json --at 0:20 --lost 1 --failed a -o {name}")[0] == 0
    assert cli(f"replan run.json {name} --at 2027-03-03T12:00 -o last_{name}")[0] == 0
    reasons = json.loads(cli(f"report run.json last_{name} --json")[1])["left_out"]
    assert [each["reason"] for each in reasons] == [
        *["no time left"] * 3,
        "never visible",
        "window too short",
    ]


def test_a_row_marked_done_counts_in_any_timetable_and_is_not_dropped_in_silence(cli, tmp_path):
    (tmp_path / "t.csv").write_text("target,night,start,end,status\n0,0,0,10,done\n1,1,0,10,done\n")
    error = cli("replan run.json t.csv --at 0:30 --missed -o new.json")[2]
    assert starcut.read("new.json").observed == (0,)
    assert "(b) is marked observed, but" in error


def test_the_moment_is_echoed_and_a_doubtful_one_is_questioned(cli):
    def told(at):
        return cli(f"replan run.json plan.json -o new.json --at {at}")[::2]

    code, error = told("01:30")
    assert (code, error.splitlines()[-1]) == (
        2,
        "error: --at: '01:30' needs its date, as in 2027-03-05T01:30, in UT",
    )
    assert "not for a time of day" in told("1:10")[1]
    assert "planning from 2027-03-02 23:10 UT" in told("1:10")[1]
    assert "far from the run" in told("2026-03-01T23:10")[1]


def test_a_mandatory_target_whose_time_has_passed_is_explained(cli):
    starcut.write("run.json", StarsInstance(1, [Target(1, [Window(0, 0, 10, 10)], "a", True)]))
    starcut.write("plan.json", StarsSolution([Observation(*PLAN[0])]))
    code, output, _ = cli("replan run.json plan.json --at 0:5 --missed -o new.json")
    assert (code, "in the time left" in output, "not mandatory" in output) == (1, True, True)


def test_what_need_not_move_stays_where_it_was(cli):
    starcut.write(
        "plan.json",
        StarsSolution(
            [
                Observation(*row)
                for row in (PLAN[0], (4, 0, 10, 20), (3, 0, 20, 30), (2, 1, 0, 10), (1, 1, 10, 20))
            ]
        ),
    )
    assert replanned(cli, "--at 0:5") == {0: (0, 0), 4: (0, 10), 3: (0, 20), 2: (1, 0), 1: (1, 10)}


def test_one_flag_fails_all_that_was_due_and_is_not_marked_observed(cli, tmp_path):
    assert set(replanned(cli, "--at 0:20 --missed")) == {0, 1, 2}
    replanned(cli, "--at 0:10")
    table = (tmp_path / "new.csv").read_text()
    assert ("0,a,observed" in table, "1,b,planned" in table) == (True, True)
    assert cli("replan run.json new.csv --at 0:30 --missed -o last.csv")[0] == 0
    plan = {seen.target: seen.night for seen in starcut.read("last.csv").observations}
    assert plan == {0: 0, 1: 1, 2: 1}
    assert "7,outbid" in (tmp_path / "last.csv").read_text()
