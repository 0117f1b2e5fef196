"""By default an outside program gets only what the published instances do."""

from itertools import islice

import pytest

from starcut.harness.campaign import as_published
from starcut.instances.glass.model import Parameters
from starcut.verify.fuzz.ladder import examples_on, instance_of, rungs
from starcut.verify.fuzz.records import is_number, largest_number, values_in
from starcut.verify.fuzz.shrink import shrink
from tests.verify.fuzz.test_ladder import scope_of


def is_whole(instance):
    return all(type(v) is int for _, v in values_in(instance, ["flex"]) if is_number(v))


def is_modest(instance):
    return is_whole(instance) and largest_number(instance) <= 10**6


def is_like_catusse(instance):
    windows = [window for target in instance.targets for window in target.windows]
    return (
        is_whole(instance)
        and 0 < largest_number(instance) <= 1000
        and all(t.profit and len({w.duration for w in t.windows}) == 1 for t in instance.targets)
        and all(w.duration <= w.deadline - w.release < 2 * w.duration for w in windows)
        and all(w.meridian is not None for w in windows)
        and all(w.deadline - w.duration <= w.meridian <= w.release + w.duration for w in windows)
        and len({w.night for w in windows}) == instance.nights
    )


def is_like_the_challenge(instance):
    return (
        instance.parameters == Parameters()
        and all(min(item.length, item.width) >= 100 for item in instance.items)
        and all(d.x + d.width <= 6000 and d.y + d.height <= 3210 for d in instance.defects)
        and all(max(d.width, d.height) <= 48 for d in instance.defects)
        and all(len(own) <= 8 for own in instance.defects_by_plate().values())
    )


def all_that_a_solver_gets(scope):
    """Examples of each rung, their relations, and the steps of shrinking some."""
    seen = []

    def still_fails(simpler):
        seen.append(instance_of(scope, simpler))
        return len(seen) % 2 == 0

    for rung in rungs(scope, 80):
        for example in examples_on(scope, rung, 0):
            seen.append(instance := instance_of(scope, example))
            seen += (relation.other for relation in scope.relations(instance))
        for example in islice(examples_on(scope, rung, 0), 2 * (rung.axis == "ties")):
            shrink(scope, example, still_fails, 600)
    return seen


@pytest.mark.parametrize(
    ("problem", "options", "as_text", "is_usual"),
    [
        ("jobs", {}, False, is_modest),
        ("stars", {}, False, is_modest),
        ("stars", {"variant": "pure"}, True, is_like_catusse),
        ("glass", {}, False, is_like_the_challenge),
    ],
)
def test_nothing_unusual_reaches_a_program(problem, options, as_text, is_usual):
    full = scope_of(problem, options=options, size=20)
    seen = all_that_a_solver_gets(as_published(full, None, as_text))
    assert len(seen) > 200
    assert [instance for instance in seen if not is_usual(instance)] == []
    assert not all(is_usual(e.base) for rung in rungs(full, 40) for e in examples_on(full, rung, 0))


def test_on_small_plates_too_a_defect_stays_inside():
    def sticks_out(instance):
        plates = instance.parameters
        return any(
            d.x + d.width > plates.width or d.y + d.height > plates.height for d in instance.defects
        )

    full = scope_of("glass", size=5, magnitude=100)
    assert any(map(sticks_out, all_that_a_solver_gets(full)))
    assert not any(map(sticks_out, all_that_a_solver_gets(as_published(full, 100, False))))
