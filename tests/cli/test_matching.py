"""A plan is matched to a run by name, position and date, and not by its numbers."""

import json
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from astropy.table import Table
from hypothesis import given
from hypothesis import strategies as st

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
from starcut.instances.record import replace
from starcut.instances.stars.matching import listing, matched
from tests.conftest import CASES

pytestmark = [
    pytest.mark.filterwarnings("ignore::starcut.InputWarning"),
    pytest.mark.usefixtures("cli"),
]
EACH_FORMAT = pytest.mark.parametrize("file", ["plan.csv", "plan.ecsv", "plan.json"])
ASH, BEECH, CORK, BURST = ("Ash", 120), ("Beech", 135), ("Cork", 150), ("Burst", 127)


def run_of(*stars, days=(6, 7), dusk=0):
    """A star is a name, a right ascension, and perhaps other fields. Any hour suits it."""
    calendar = [
        CalendarNight(date(2027, 3, day), datetime(2027, 3, day + 1, 6, dusk, tzinfo=UTC))
        for day in days
    ]
    windows = [Window(night, 0, 240 - dusk, 60) for night in range(len(days))]
    targets = [
        replace(Target(1, windows, name, ra=ra, dec=ra and 20), **dict(more))
        for name, ra, *more in stars
    ]
    return StarsInstance(len(days), targets, site="keck", calendar=calendar)


def plan_of(run, file="plan.csv"):
    """Two targets in the first night, from 06:30 UT, and one in the second."""
    slots = [(0, 0, 30, 90), (1, 0, 90, 150), (2, 1, 30, 90)][: len(run.targets)]
    plan = StarsSolution([Observation(*slot) for slot in slots], **listing(run))
    starcut.write(file, plan, instance=run)
    return starcut.read(file)


def rows_of(run, plan):
    return {row["name"]: (row["status"], row["start_utc"]) for row in sky.timetable(run, plan)}


def statuses(run, plan):
    return {name: status for name, (status, _) in rows_of(run, plan).items()}


def test_an_urgent_target_at_the_top_of_the_list_is_not_marked_observed(cli):
    night = "--site keck --from 2027-03-06 --to 2027-03-06 -o run.json"
    assert cli(f"windows {night}", CASES / "targets" / "01_new.csv")[0] == 0
    plan = CASES / "targets" / "01_plan.csv"
    code, _, notes = cli("replan --at 2027-03-07T08:05 -o new.ecsv run.json", plan)
    assert (code, "target 1 (Ash) was 0" in notes) == (0, True)
    assert {row["name"]: row["status"] for row in Table.read("new.ecsv")} == {
        "Ash": "observed",
        "Beech": "observed",
        "New burst": "planned",
        "Cork": "planned",
    }


@EACH_FORMAT
def test_every_command_follows_a_changed_list(cli, file):
    old, new = run_of(ASH, BEECH, CORK), run_of(BURST, CORK, ASH, BEECH)
    plan = plan_of(old, file)
    starcut.write("run.json", new)
    assert cli(f"check run.json {file}")[:2] == (0, "valid: objective 3\n")
    report = json.loads(cli(f"report run.json {file} --json -o again.csv --starlists .")[1])
    assert [each["name"] for each in report["left_out"]] == ["Burst"]
    assert Path("starlist_2027-03-07.txt").read_text().splitlines()[1].startswith("Cork ")
    assert cli(f"plot run.json {file} -o plan.svg")[0] == 0
    assert ["Burst" in Path("plan.svg").read_text(), "Beech" in Path("plan.svg").read_text()] == [
        False,
        True,
    ]
    starcut.write("written.csv", plan, instance=new)
    assert Path("written.csv").read_text() == Path("again.csv").read_text()
    assert rows_of(new, plan)["Ash"] == ("planned", "2027-03-07T06:30:00")


@pytest.mark.parametrize("method", ["auto", "cpsat", "enumeration"])
def test_a_solution_knows_its_targets_without_a_file(method):
    old = run_of(ASH, days=[6])
    plan = starcut.solve(old, method).solution
    assert plan == StarsSolution(plan.observations)
    assert hash(plan) == hash(StarsSolution(plan.observations))
    new = run_of((*BURST, ("mandatory", True)), ASH, days=[6, 7])
    again = sky.replan(new, plan, "2027-03-07T12:00").solution
    assert statuses(new, again) == {"Ash": "observed", "Burst": "planned"}
    assert statuses(run_of(ASH, BURST), again) == {"Ash": "observed", "Burst": "planned"}


@EACH_FORMAT
@pytest.mark.parametrize(
    ("stars", "days", "fault"),
    [
        ([BEECH, CORK], (6, 7), "the plan's target 0 (Ash) is not in the list"),
        ([("Ash", 121), BEECH, CORK], (6, 7), "(Ash) is at another position in the list"),
        ([("Oak", 120), BEECH, CORK], (6, 7), "which has 'Oak' at its position"),
        ([ASH, BEECH, CORK], (6, 8), "(Cork) is planned for the evening of 2027-03-07, which"),
        ([(*ASH, ("keywords", "a=1")), ASH, BEECH, CORK], (6, 7), "could be target 0 or 1"),
    ],
)
def test_what_does_not_match_is_named(cli, file, stars, days, fault):
    plan_of(run_of(ASH, BEECH, CORK), file)
    starcut.write("run.json", run_of(*stars, days=days))
    for command, code in (("check", 1), ("report", 2), ("plot -o plan.png", 1)):
        said = cli(f"{command} run.json {file}")
        assert (said[0], fault in said[1] + said[2]) == (code, True)
    assert not Path("plan.png").exists()


def test_a_replan_names_what_is_gone_and_refuses_a_plan_for_another_list():
    plan, new = plan_of(run_of(ASH, BEECH, CORK)), run_of(("Oak", 120), CORK, BEECH)
    with pytest.warns(starcut.InputWarning, match=r"left out of the new plan: .*\(Ash\)"):
        again = sky.replan(new, plan, "2027-03-07T12:00").solution
    assert statuses(new, again) == {"Beech": "observed", "Oak": "planned", "Cork": "planned"}
    with pytest.raises(starcut.InputError, match="made for another instance"):
        sky.replan(run_of(BURST), plan, "2027-03-07T12:00")


@EACH_FORMAT
def test_times_stay_in_ut_when_nights_are_added_or_begin_later(file):
    old, new = run_of(ASH, BEECH, CORK), run_of(ASH, BEECH, CORK, days=(5, 6, 7), dusk=20)
    plan = plan_of(old, file)
    assert rows_of(new, plan) == rows_of(old, plan)
    assert matched(new, plan).observations[0] == Observation(0, 1, 10, 70)
    for doubtful in ({"at": "1:20"}, {"at": "2027-03-07T12:00", "lost": [1]}):
        with pytest.raises(starcut.InputError, match="count their nights differently"):
            sky.replan(new, plan, **doubtful)


@EACH_FORMAT
def test_what_was_observed_before_the_run_now_begins_is_not_planned_again(file):
    plan, new = plan_of(run_of(ASH, BEECH, CORK), file), run_of(CORK, BEECH, ASH, days=(7, 8))
    for _ in range(2):
        starcut.write(file, sky.replan(new, plan, "2027-03-07T20:00").solution, instance=new)
        plan = starcut.read(file)
        assert list(statuses(new, plan).values()) == ["planned", *["observed earlier"] * 2]
    again = sky.replan(new, plan, "2027-03-07T20:00", failed="Ash").solution
    assert statuses(new, again) == {
        "Ash": "planned",
        "Cork": "planned",
        "Beech": "observed earlier",
    }


@pytest.mark.parametrize(
    ("at", "told", "done"),
    [
        ("07:00", {}, ["Ash"]),
        ("20:00", {"failed": [0]}, ["Beech"]),
        ("20:00", {"missed": True}, []),
        ("20:00", {"lost": "2027-03-06"}, []),
        ("08:00", {"lost": "2027-03-06"}, ["Ash"]),
    ],
)
def test_the_weather_counts_in_nights_that_the_run_no_longer_has(at, told, done):
    plan, new = plan_of(run_of(ASH, BEECH, CORK)), run_of(CORK, BEECH, ASH, days=(7, 8))
    again = sky.replan(new, plan, f"2027-03-07T{at}", **told).solution
    assert [new.targets[k].name for k in again.observed] == done
    assert len(again.observations) == 3 - len(done)


def test_a_replan_moves_what_no_longer_fits_but_not_the_past():
    plan, late = plan_of(run_of(ASH, BEECH, CORK)), ("windows", [Window(1, 100, 240, 90)])
    new = run_of(ASH, BEECH, (*CORK, late))
    assert sky.replan(new, plan, "2027-03-07T12:00").objective == 3
    with pytest.raises(starcut.InputError, match=r"\(Ash\) has no window in this night"):
        sky.replan(run_of((*ASH, late), BEECH, CORK), plan, "2027-03-07T12:00")


@EACH_FORMAT
@pytest.mark.parametrize(
    ("old", "new", "numbers"),
    [
        ([ASH, ("Ash", 120.001)], [("Ash", 120.001), ASH], [1, 0]),
        ([ASH, ASH], [BURST, ASH, ASH], [1, 2]),
        ([ASH], [(*ASH, ("profit", 5)), ASH], [1]),
        ([ASH, ASH], [(*ASH, ("profit", 5)), ASH], [0, 1]),
        ([ASH, BEECH], [(*ASH, ("windows", [Window(1, 0, 60, 60)])), ASH, BEECH], [1, 2]),
        (
            [("line 2", 120), ("line 3", 135)],
            [("line 2", 9), ("line 3", 120), ("line 4", 135)],
            [1, 2],
        ),
        ([("Ash", None), ("Beech", None)], [("Beech", None), ("Ash", None)], [1, 0]),
        ([(None, None), (None, None)], [(None, None, ("profit", 5)), (None, None)], [0, 1]),
        ([("=a\vb ", 120), ("007", 135)], [("007", 135.0001), ("=a\vb ", 120)], [1, 0]),
    ],
)
def test_namesakes_and_the_nameless_are_told_apart(file, old, new, numbers):
    plan = matched(run_of(*new), plan_of(run_of(*old), file))
    assert [seen.target for seen in plan.observations] == numbers


@given(order=st.permutations(range(6)), first=st.integers(3, 6), dusk=st.integers(0, 30))
def test_any_order_of_the_list_and_any_start_of_the_run_give_the_same_timetable(order, first, dusk):
    stars = [ASH, BEECH, CORK, BURST, ("Elm", 120), ("Fir", 120.0001)]
    old, new = run_of(*stars), run_of(*(stars[k] for k in order), days=range(first, 9), dusk=dusk)
    slots = [Observation(k, k % 2, 30 + k // 2 * 60, 90 + k // 2 * 60) for k in range(6)]
    plan = StarsSolution(slots, **listing(old))
    assert rows_of(new, plan) == rows_of(old, plan)


def edited(*changes, without=()):
    plan_of(run_of(("007", 120), BEECH, CORK))
    rows = [line.split(",") for line in Path("plan.csv").read_text().splitlines()]
    kept = [k for k, title in enumerate(rows[0]) if title not in without]
    text = "\n".join(",".join(row[k] for k in kept) for row in rows)
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    Path("plan.csv").write_text(text)
    return starcut.read("plan.csv")


@pytest.mark.parametrize(
    ("changes", "without"),
    [
        ([(",007,", ",7,"), (",2027-03-06,", ",3/6/2027,"), (",2027-03-07,", ",3/7/2027,")], ()),
        ([], ("origin_utc", "evening")),
        ([], ("origin_utc", "start_utc")),
        ([], ("name",)),
        ([(",135.0,", ",#N/A,")], ()),
        (
            [
                ("2027-03-0" + d + t, f"0{d}.03.2027{t and ' '}")
                for d in "678"
                for t in ("T", "")
                if d + t not in ("6T", "8")
            ],
            (),
        ),
        ([], ("ra_deg", "dec_deg")),
    ],
)
def test_a_timetable_is_followed_after_a_spreadsheet_has_had_it(changes, without):
    new = run_of(CORK, BEECH, ("007", 120), days=(5, 6, 7))
    plan = matched(new, edited(*changes, without=without))
    assert [(s.target, s.night, s.start) for s in plan.observations] == [
        (2, 1, 30),
        (1, 1, 90),
        (0, 2, 30),
    ]


def test_minutes_changed_by_hand_count_and_the_stale_time_is_named():
    with pytest.warns(starcut.InputWarning, match="line 4: start_utc differs"):
        plan = edited((",1,30,90,", ",1,200,260,"))
    (fault,) = starcut.check(run_of(("007", 120), BEECH, CORK), plan).violations
    assert "(Cork) ends at 260" in fault
    with pytest.raises(starcut.InputError, match="line 3: target 0 is both '007' and 'Beech'"):
        edited(("\n1,Beech", "\n0,Beech"))


def test_dates_that_cannot_be_read_are_said_to_be_so():
    with pytest.warns(starcut.InputWarning, match="line 2: cannot read the date"):
        edited((",2027-03-06,", ",46452,"), without=("start_utc", "origin_utc"))


def test_a_plan_that_names_nothing_is_said_to_be_taken_by_numbers(cli):
    starcut.write("run.json", run_of(ASH))
    starcut.write("plan.json", StarsSolution([Observation(0, 0, 30, 90)]))
    assert '"version": 1' in Path("plan.json").read_text()
    assert (
        "taken as the instance's rows" in cli("replan run.json plan.json --at 0:0 -o new.json")[2]
    )
    assert '"version": 3' in Path("new.json").read_text()


def test_a_certificate_for_another_order_is_recomputed_and_so_proves_nothing_false():
    once = ("windows", [Window(0, 0, 60, 60)])
    old = run_of((*ASH, ("profit", 9), once), (*BEECH, once))
    new = run_of((*BURST, ("profit", 20), once), (*ASH, ("profit", 9), once))
    result = starcut.solve(old)
    assert starcut.check(old, result.solution, result.certificate).gap == 0
    assert not starcut.check(new, result.solution, result.certificate).valid
