"""The models of stars with named variables."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

from starcut.engine.run import Run
from starcut.exact.formulation import Formulation, Reader, Values
from starcut.exact.stars.schedule import schedule
from starcut.instances.stars.model import StarsInstance, StarsSolution


def for_cpsat(instance: StarsInstance, run: Run) -> Formulation:
    from starcut.engine.cpsat import set_objective
    from starcut.exact.stars.cpsat import Model

    model = Model(instance, run)
    raw, latest = model.raw, _latest(instance)
    raw.add_bool_and(model.observed[k] for k, t in enumerate(instance.targets) if t.mandatory)
    named: dict[str, dict[Any, Any]] = {"observed": dict(enumerate(model.observed))}
    for name in ("start", "end"):
        named[name] = {target: raw.new_int_var(0, latest, "") for target in named["observed"]}
    for way in model.ways:
        raw.add(named["start"][way.target] == way.start).only_enforce_if(way.used)
        raw.add(named["end"][way.target] == way.start + way.length).only_enforce_if(way.used)
    named["in_night"] = {}
    for pair, used in _by_night(instance, model.ways).items():
        named["in_night"][pair] = raw.new_bool_var("")
        raw.add(named["in_night"][pair] == sum(used))

    def decode(value: Reader) -> StarsSolution:
        return schedule(instance, model.choices(value))[1]

    unit = set_objective(raw, model.terms, True)
    return Formulation(raw, decode, named, partial(_values, instance), unit)


def for_pulp(instance: StarsInstance, run: Run) -> Formulation:
    from pulp import lpSum

    from starcut.exact.stars.mip import choice_in, formulate

    (mip, slots), latest = formulate(instance, run), _latest(instance)
    in_night = {
        (target, night): mip.equal_to(f"in_night_{target}_{night}", lpSum(used), 1)
        for (target, night), used in _by_night(instance, slots).items()
    }
    named: dict[str, dict[Any, Any]] = {
        "in_night": in_night,
        "observed": {},
        "start": {},
        "end": {},
    }
    for target in range(len(instance.targets)):
        nights = lpSum(in_night[target, night] for night in range(instance.nights))
        named["observed"][target] = mip.equal_to(f"seen_{target}", nights, 1)
        for name in ("start", "end"):
            named[name][target] = mip.variable(f"{name}_{target}", latest)
    for slot in slots:
        for name, time in (("start", slot.earliest + slot.delay), ("end", slot.end)):
            mip.require(named[name][slot.target] - time <= latest * (1 - slot.used))
            mip.require(time - named[name][slot.target] <= latest * (1 - slot.used))

    def decode(value: Reader) -> StarsSolution:
        return schedule(instance, (choice_in(slot) for slot in slots if value(slot.used)))[1]

    return Formulation(mip.problem, decode, named, partial(_values, instance), mip.set_objective())


def _latest(instance: StarsInstance) -> int:
    deadlines = (window.deadline for target in instance.targets for window in target.windows)
    return max(deadlines, default=0) * instance.shortest_share.denominator


def _by_night(instance: StarsInstance, ways: Iterable[Any]) -> dict[tuple[int, int], list[Any]]:
    pairs = ((t, night) for t in range(len(instance.targets)) for night in range(instance.nights))
    used: dict[tuple[int, int], list[Any]] = {pair: [] for pair in pairs}
    for way in ways:
        used[way.target, way.night].append(way.used)
    return used


def _values(instance: StarsInstance, solution: StarsSolution) -> Values:
    ticks, values = instance.shortest_share.denominator, defaultdict[str, dict[Any, Any]](dict)
    values["observed"] = dict.fromkeys(range(len(instance.targets)), 0)
    for seen in solution.observations:
        values["observed"][seen.target] = values["in_night"][seen.target, seen.night] = 1
        values["start"][seen.target] = seen.start * ticks
        values["end"][seen.target] = seen.end * ticks
    return values
