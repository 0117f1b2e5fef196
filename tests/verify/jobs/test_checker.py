from fractions import Fraction

import pytest

from starcut import check
from starcut.instances import Assignment, Job, JobsInstance, JobsSolution, Piece
from starcut.verify.jobs.checker import profit_of

JOBS = (
    Job(release=1, deadline=9, p_min=2, p_max=5, w_min=1, rate="3/2"),
    Job(deadline=12, pieces=[Piece(1, 2, 0), Piece(3, 5, 2)], name="lathe"),
    Job(deadline=12, w_min=7, rate=1),
    Job(deadline=12, rate=2),
)


def verdict(rows, preemptive=False):
    instance = JobsInstance(machines=2, preemptive=preemptive, jobs=JOBS)
    return check(instance, JobsSolution([Assignment(*row) for row in rows]))


@pytest.mark.parametrize(
    ("rows", "profit"),
    [
        ([], 0),
        ([(0, 0, 1, 2)], 0),
        ([(0, 0, 1, 3)], 1),
        ([(0, 1, 5, 9)], 4),
        ([(0, 0, 1, 9)], Fraction(11, 2)),
        ([(0, 0, 3, 5), (0, 0, 1, 3)], 4),
        ([(1, 0, 0, "1/2")], 0),
        ([(1, 0, 0, 1)], 2),
        ([(1, 0, 0, 3), (0, 0, 3, 5)], 6),
        ([(1, 0, 0, "9/2"), (0, 1, 1, 3)], 9),
        ([(2, 0, 4, 4), (1, 0, 3, 5)], 2),
        ([(2, 0, 0, "1/2")], 0),
        ([(2, 0, 0, 1)], 8),
        ([(3, 0, 0, "1/2"), (0, 1, 1, "7/2")], Fraction(11, 4)),
    ],
)
def test_profit_follows_the_curve(rows, profit):
    assert verdict(rows).objective == profit


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(4, 0, 1, 2)], "there is no job 4 among 4"),
        ([(-1, 0, 1, 2)], "there is no job -1"),
        ([(0, 2, 1, 2)], "there is no machine 2 among 2"),
        ([(0, -1, 1, 2)], "there is no machine -1"),
        ([(0, 0, 3, 2)], "job 0 ends at 2, before it starts at 3"),
        ([(0, 0, 0, 2)], "job 0 starts at 0, before its release at 1"),
        ([(0, 0, 1, 10)], "job 0 ends at 10, after its deadline at 9"),
        (
            [(0, 1, 2, 4), (1, 1, 0, 3)],
            "machine 1: job 0 starts at 2, before job 1 (lathe) ends at 3",
        ),
        ([(0, 0, 1, 3), (0, 0, 2, 4)], "machine 0: job 0 starts at 2, before job 0 ends at 3"),
        ([(0, 0, 1, 3), (1, 0, 3, 4), (0, 0, 4, 5)], "job 0 is interrupted at 3"),
        ([(0, 0, 1, 3), (0, 1, 3, 5)], "job 0 is interrupted at 3"),
    ],
)
def test_each_rule_is_reported_alone(rows, message):
    (violation,) = verdict(rows).violations
    assert message in violation


def test_with_preemption_lengths_add_up_but_a_job_has_one_machine_at_a_time():
    assert verdict([(0, 0, 1, 2), (0, 1, 2, 3), (0, 0, 7, 9)], preemptive=True).objective == 4
    assert verdict([(0, 0, 1, 3), (0, 1, 2, 4)], preemptive=True).violations == (
        "job 0 runs on machines 0 and 1 at once, from 2",
    )


def test_a_long_run_clashes_with_all_that_it_covers():
    assert len(verdict([(3, 0, 0, 1), (1, 0, 1, 12), (0, 0, 2, 3), (2, 0, 5, 6)]).violations) == 2


def test_one_jobs_profit_is_there_for_charts():
    job = Job(deadline=9, p_min=2, p_max=5, w_min=1, rate="3/2")
    assert [profit_of(job, length) for length in (1, 2, 4, 7)] == [0, 1, 4, Fraction(11, 2)]
