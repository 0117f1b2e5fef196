"""A long run of `auto` goes in stages, so that it has a good plan whenever it is stopped."""

from itertools import groupby

import pytest

import starcut
from starcut.engine.run import Budget, Run
from starcut.heuristics.glass.passes import NO_STEPS, Passes
from starcut.instances import generate_glass
from starcut.problems.glass import auto


@pytest.mark.parametrize(
    ("seconds", "ends"),
    [(10, [10]), (71, [71]), (600, [600 / 36, 100, 600]), (3600, [3600 / 216, 100, 600, 3600])],
)
def test_each_stage_ends_six_times_as_late(seconds, ends):
    shares = auto._stage_ends(Run(Budget(seconds=seconds)))
    assert [share * seconds for share in shares] == pytest.approx(ends)


def test_the_time_limit_does_not_shape_a_run_with_an_iteration_limit():
    assert auto._stage_ends(Run(Budget(seconds=3600, iterations=1000))) == [1]


def test_each_stage_corrects_values_and_ends_its_wide_passes_in_time(monkeypatch):
    passes, search = [], Passes.search

    def spy(self, guide, width, until=None, prefix=NO_STEPS, must_win=True, beat=None):
        if until is not None:
            passes.append((must_win, until <= 0.25))
        return search(self, guide, width, until, prefix, must_win, beat)

    monkeypatch.setattr(Passes, "search", spy)
    monkeypatch.setattr(auto, "_stage_ends", lambda _: [0.25, 1])
    starcut.solve(generate_glass(120, seed=1), workers=1, iterations=400_000, time_limit=600)
    phases = [phase for phase, _ in groupby(passes)]
    assert phases == [(False, True), (True, True), (False, False), (True, False)]
