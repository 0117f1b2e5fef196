"""Placing the mandatory targets alone, or naming those that cannot all fit."""

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, RunIsOver
from starcut.exact.stars.options import Options, unplaced
from starcut.exact.stars.schedule import Choice, cannot_all_fit
from starcut.instances.stars.model import Flex, StarsInstance, Target


def place_mandatory(options: Options, run: Run) -> Array:
    """Placements of just the mandatory targets. Ends the run if there are none."""
    targets = np.flatnonzero(options.mandatory).tolist()
    if unobservable := sorted(set(targets) - set(options.windows["target"].tolist())):
        labels = ", ".join(options.instance.label(index) for index in unobservable)
        run.refute(f"these mandatory targets have no window long enough: {labels}")
        raise RunIsOver
    placements = _first_fit(options)
    return _search(options, targets, run) if placements is None else placements


def _first_fit(options: Options) -> Array | None:
    """The target with least freedom first, each in the least busy night that has room."""
    chosen = options.by_window[options.mandatory[options.by_window["target"]]]
    slack = chosen["last_start"] - chosen["release"] + 1
    freedom = np.bincount(chosen["target"], slack, options.target_count)
    placements = unplaced(options)
    busy: dict[int, list[tuple[int, int]]] = {}
    for target in sorted(set(chosen["target"].tolist()), key=freedom.__getitem__):
        own = chosen[chosen["target"] == target]
        for option in sorted(own, key=lambda o: (len(busy.get(o["night"], ())), o["duration"])):
            start, duration = int(option["release"]), int(option["duration"])
            for taken, free in sorted(busy.get(option["night"], ())):
                if start < free and taken < start + duration:
                    start = free
            if start <= option["last_start"]:
                busy.setdefault(option["night"], []).append((start, start + duration))
                placements[target] = option["window"], start, duration
                break
        else:
            return None
    return placements


def _search(options: Options, targets: list[int], run: Run) -> Array:
    choices = _fit(options.instance, targets, run.side_run())
    if choices is None:
        run.refute(cannot_all_fit(options.instance, _conflict(options.instance, targets, run)))
    if not choices:
        raise RunIsOver
    placements, ways = unplaced(options), options.by_window
    for position, night, start, end in choices:
        tick = start - options.origins[night] * options.ticks
        admits = (ways["release"] <= tick) & (tick <= ways["last_start"])
        admits &= (ways["target"] == targets[position]) & (ways["night"] == night)
        window = ways["window"][admits & (ways["duration"] == end - start)][0]
        placements[targets[position]] = window, tick, end - start
    return placements


def _conflict(instance: StarsInstance, targets: list[int], run: Run) -> list[int]:
    """Drop targets, in ever smaller batches, for as long as the rest provably do not fit."""
    size = len(targets)
    while size > 1:
        size, position = (size + 1) // 2, 0
        while position < len(targets) and run.remaining > 0.2 and not run.is_over:
            rest = targets[:position] + targets[position + size :]
            if _fit(instance, rest, run.side_run(effort=0.5)) is None:
                targets = rest
            else:
                position += size
    return targets


def _fit(instance: StarsInstance, targets: list[int], run: Run) -> list[Choice] | None:
    """Choices that observe all these targets; None if there are none; empty if time ran out."""
    from ortools.sat.python import cp_model

    from starcut.engine.cpsat import new_solver, search
    from starcut.exact.stars.cpsat import Model

    # Whatever fits under continuous flex also fits at its shortest.
    flex = Flex("discrete", instance.shortest_share)
    kept = tuple(Target(0, instance.targets[index].windows) for index in targets)
    try:
        model = Model(StarsInstance(instance.nights, kept, flex), run)
    except RunIsOver:
        return []
    model.raw.add_bool_and(model.observed)
    solver = new_solver(run)
    status = search(solver, model.raw, run)
    if status == cp_model.INFEASIBLE:
        return None
    return [] if status == cp_model.UNKNOWN else model.choices(solver.value)
