"""Noticing reference values that are in another unit than the objective."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from starcut.harness.contestants import OurMethod
from starcut.harness.pool import Pool
from starcut.harness.runs import Performance, Row, Task, perform
from starcut.instances.errors import quoted
from starcut.instances.numbers import Rational, readable
from starcut.problems import problem_named

_FACTOR = 8  # a tenfold unit is caught, though the reference be a fifth worse than our solution
_HOPELESS = 10**4  # no solution is that many times worse than a reference
_PROBES, _PROBE_SECONDS = 3, 1


def probe(tasks: Sequence[Task], references: Mapping[str, Rational], pool: Pool) -> list[Row]:
    """Short runs of `auto` on a few instances, for the size of their optima. None is recorded."""
    known = list({task.name: task for task in tasks if references.get(task.name)}.values())
    probes = [
        replace(
            task,
            contestant=OurMethod("auto"),
            allowance=replace(task.allowance, seconds=min(task.allowance.seconds, _PROBE_SECONDS)),
        )
        for task in known[:: math.ceil(len(known) / _PROBES) or 1]
    ]
    outcomes = sorted(pool(perform, probes), key=lambda each: each[0])
    return [outcome.row for _, outcome in outcomes if isinstance(outcome, Performance)]


def misfits(rows: Sequence[Row], references: Mapping[str, Rational]) -> tuple[list[str], bool]:
    """A sentence for each reference that is far from the optimum, and whether most are."""
    by_instance: dict[str, list[Row]] = {}
    for row in rows:
        if references.get(row.instance) and (row.number("objective") or row.number("bound")):
            by_instance.setdefault(row.instance, []).append(row)
    found = [text for name, own in by_instance.items() if (text := _misfit(own, references[name]))]
    return found, 2 * len(found) > len(by_instance)


def _misfit(rows: Sequence[Row], reference: Rational) -> str | None:
    """With the signs of a maximisation, the optimum lies between the best value and the bound."""
    sign = 1 if problem_named(rows[0].problem).maximise else -1
    values, bounds = (
        [sign * value for row in rows if (value := row.number(field)) is not None]
        for field in ("objective", "bound")
    )
    said = f"the value for {quoted(rows[0].instance)} is {readable(reference)}, but"
    low, high = sorted((sign * reference / _FACTOR, sign * reference * _FACTOR))
    if bounds and low > min(bounds):
        return f"{said} no solution beats {readable(sign * min(bounds))}"
    if values and (high < max(values) or max(values) / (sign * reference) > _HOPELESS):
        return f"{said} a solution is worth {readable(sign * max(values))}"
    return None
