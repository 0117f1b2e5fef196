"""Crashes are one if their type and place are, whatever their numbers."""

import pytest

from starcut import testing
from starcut.verify.fuzz.crashes import error_of

ENDED = "the program exited with code 1: "
ABORTED = "the program was killed by signal 6 (Aborted): "
PYTHON = 'Traceback:\n  File "a.py", line 1, in f\n    g()\n  File "a.py", line {}, in g\n    x\n{}'
JAVA = ENDED + "java.lang.{}: Index {}\n\tat A.f(A.java:{})\n\tat A.main(A.java:3)"


@pytest.mark.parametrize(
    ("first", "same", "other"),
    [
        (
            PYTHON.format(5, "KeyError: 1"),
            PYTHON.format(5, "KeyError: 'b'"),
            PYTHON.format(6, "KeyError: 1"),
        ),
        (
            PYTHON.format(5, "KeyError: 1"),
            PYTHON.format(5, "KeyError: 2"),
            PYTHON.format(5, "IndexError"),
        ),
        (
            PYTHON.format(5, "RecursionError"),
            PYTHON.format(6, "RecursionError"),
            PYTHON.format(5, "OSError"),
        ),
        (
            JAVA.format("AException", 1, 7),
            JAVA.format("AException", 2, 7),
            JAVA.format("AException", 1, 8),
        ),
        (ABORTED + "a.cpp:4: n < 5", ABORTED + "a.cpp:4: n < 6", ABORTED + "a.cpp:9: n < 5"),
        (ENDED + "bad [1, 2] at 0x7fa", ENDED + "read 3\nbad [] at 0x1b", ENDED + "no room"),
        (ENDED, ENDED + "17", ABORTED),
    ],
)
def test_type_and_place_tell_errors_apart(first, same, other):
    assert error_of(first) == error_of(same) != error_of(other)


def crashes(solver):
    failures = testing.fuzz(solver, "jobs", size=5, magnitude=30, examples=40, expect="feasible")
    return sorted(failure.message.splitlines()[-1].partition(":")[0] for failure in failures)


def test_each_error_is_reported_once():
    def solver(instance):
        if len(instance.jobs) < 3:
            raise KeyError(instance.jobs)
        if instance.machines == 1:
            raise KeyError(len(instance.jobs))
        raise ValueError(instance.machines)

    assert crashes(solver) == ["KeyError", "KeyError", "ValueError"]


def test_no_more_than_five_crashes_are_kept():
    def solver(instance):
        raise type(f"Error{len(instance.jobs)}of{instance.machines}", (Exception,), {})

    assert len(set(found := crashes(solver))) == len(found) == 5
