"""The models of glass with named variables, by the items' ids."""

from typing import Any

from starcut.engine.run import Run
from starcut.exact.formulation import Formulation, Values
from starcut.exact.glass.fitting import useful_plates
from starcut.instances.errors import NotApplicableError
from starcut.instances.glass.model import GlassInstance, GlassSolution

_PLACE = ("plate", "x", "y", "width", "height")
_MOST_ITEMS = 60


def for_cpsat(instance: GlassInstance, run: Run) -> Formulation:
    from ortools.sat.python import cp_model

    from starcut.exact.glass.cpsat import Model

    tops = _tops(instance)
    if not instance.items:
        return _of_nothing(cp_model.CpModel())
    model = Model(instance, tops["plate"] + 1, run)
    named = {
        name: {item.id: model.raw.new_int_var(0, top, "") for item in instance.items}
        for name, top in tops.items()
    }
    for rank, slot in enumerate(model.slots):
        for (item, _, _), holds in slot.holds.items():
            for name in tops:
                value = rank if name == "rank" else getattr(slot, name)
                model.raw.add(named[name][item] == value).only_enforce_if(holds)
    model.raw.minimize(model.length)
    return _of(instance, model.raw, lambda value: model.plan(value)[1], named)


def for_pulp(instance: GlassInstance, run: Run) -> Formulation:
    import pulp

    from starcut.exact.glass.mip import Model

    tops = _tops(instance)
    if not instance.items:
        return _of_nothing(pulp.LpProblem("glass", pulp.LpMinimize))
    model, named = (
        Model(instance, tops["plate"] + 1, run),
        {name: dict[int, Any]() for name in tops},
    )
    for item, stop in model.stops.items():
        values = stop.plate, stop.x, stop.y, stop.x_end - stop.x, stop.y_end - stop.y, stop.rank
        for (name, top), value in zip(tops.items(), values, strict=True):
            named[name][item] = model.mip.equal_to(f"its_{name}_{item}", value, top)
    model.mip.set_objective()
    return _of(instance, model.mip.problem, lambda _: model.plan()[1], named)


def _tops(instance: GlassInstance) -> dict[str, int]:
    """The largest value of each variable."""
    if instance.saw is not None or len(instance.items) > _MOST_ITEMS:
        raise NotApplicableError(
            f"the model is for a batch of up to {_MOST_ITEMS} items, with no saw"
        )
    sides = instance.parameters.width, instance.parameters.height
    tops = useful_plates(instance) - 1, *sides, *sides, len(instance.items) - 1
    return dict(zip((*_PLACE, "rank"), tops, strict=True))


def _of(instance: GlassInstance, raw: Any, decode: Any, named: Values) -> Formulation:
    """The raw objective is the length of plate that is used."""
    is_whole = useful_plates(instance) == instance.parameters.plates
    unit, offset = instance.parameters.height, -instance.item_area
    return Formulation(raw, decode, named, _values, unit, offset, is_whole)


def _of_nothing(raw: Any) -> Formulation:
    return Formulation(raw, lambda _: GlassSolution(()), {name: {} for name in (*_PLACE, "rank")})


def _values(plan: GlassSolution) -> Values:
    items = [node for node in plan.nodes if node.type >= 0]
    return {name: {node.type: getattr(node, name) for node in items} for name in _PLACE}
