"""Exact solvers for stars and glass, each with one fault of a kind that people really make."""

import starcut
from starcut.instances import GlassSolution, StarsSolution
from starcut.instances.record import replace


def exact(instance):
    return starcut.solve(
        instance, "cpsat" if instance.problem == "glass" else "enumeration", workers=1
    )


def misreading(change):
    """The solver sees a slightly different instance."""
    return lambda instance: exact(change(instance)).solution


def each_target(change):
    return misreading(lambda instance: replace(instance, targets=map(change, instance.targets)))


def each_window(change):
    return each_target(lambda target: replace(target, windows=map(change, target.windows)))


def parameters(**changes):
    def change(instance):
        values = {name: value(instance.parameters) for name, value in changes.items()}
        return replace(instance, parameters=replace(instance.parameters, **values))

    return misreading(change)


def assumes_mandatory_instants(window):
    return replace(window, deadline=min(window.deadline, window.release + 2 * window.duration - 1))


def plans_each_night_alone(instance):
    def only(night):
        targets = (
            replace(t, windows=[w for w in t.windows if w.night == night]) for t in instance.targets
        )
        return exact(replace(instance, targets=targets)).solution.observations

    return StarsSolution([seen for night in range(instance.nights) for seen in only(night)])


def rounds_its_bound_down(instance):
    result = exact(instance)
    return {"solution": result.solution, "bound": result.bound and result.bound // 1}


def pays_in_full_for_short_observations(instance):
    solution = exact(instance).solution
    return solution, sum(instance.targets[seen.target].profit for seen in solution.observations)


def counts_the_residual_as_waste(instance):
    plan = exact(instance).solution
    return plan and (plan, sum(n.width * n.height for n in plan.nodes if n.type in (-1, -3)))


def leaves_no_residual(instance):
    plan = exact(instance).solution
    return plan and GlassSolution([replace(n, type=-1) if n.type == -3 else n for n in plan.nodes])


def trusts_the_corner_rule(instance):
    result = starcut.solve(instance, "dpa", workers=1, memory_limit=16)
    return {"solution": result.solution, "status": "optimal"}


PURE, IPAG = {"variant": "pure"}, {"variant": "ipag"}

PLANTED = {
    "deadline one late": (
        each_window(lambda w: replace(w, deadline=w.deadline + 1)),
        "stars",
        PURE,
    ),
    "release excluded": (
        each_window(lambda w: replace(w, release=min(w.release + 1, w.deadline))),
        "stars",
        PURE,
    ),
    "mandatory instants": (each_window(assumes_mandatory_instants), "stars", PURE),
    "whole profits": (each_target(lambda t: replace(t, profit=t.profit // 1)), "stars", PURE),
    "nights alone": (plans_each_night_alone, "stars", PURE),
    "bound rounded down": (rounds_its_bound_down, "stars", PURE),
    "no mandatory targets": (each_target(lambda t: replace(t, mandatory=False)), "stars", IPAG),
    "no steps": (each_window(lambda w: replace(w, steps=())), "stars", IPAG),
    "full pay": (pays_in_full_for_short_observations, "stars", {"variant": "discrete"}),
    "no defects": (misreading(lambda i: replace(i, defects=())), "glass", {}),
    "no stacks": (
        misreading(lambda i: replace(i, items=[replace(t, stack=t.id) for t in i.items])),
        "glass",
        {},
    ),
    "no minimum waste": (parameters(min_waste=lambda _: 0), "glass", {}),
    "no minimum row": (parameters(min_second_cut=lambda _: 0), "glass", {}),
    "no minimum column": (parameters(min_first_cut=lambda _: 0), "glass", {}),
    "residual as waste": (counts_the_residual_as_waste, "glass", {}),
    "no residual": (leaves_no_residual, "glass", {}),
    "corner rule": (trusts_the_corner_rule, "glass", {}),
}
