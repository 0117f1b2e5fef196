"""Where a jobs instance lies on the complexity map of Chapter I, derived from its theorems.

An instance stands for its class: its profit model, and the parameters that its jobs share. A class
is polynomial if it lies within a solved one, and hard if it holds the instances of a reduction.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from starcut.instances.jobs.model import JobsInstance
from starcut.instances.jobs.traits import PARAMETERS, is_within, traits_of

ONE, FIXED, ANY = range(3)  # machines


@dataclass(frozen=True)
class JobClass:
    machines: int
    model: str
    equal: frozenset[str]
    releases: bool = False
    preemptive: bool = False
    is_concave: bool = False
    has_splitting_job: bool = True


class Complexity(NamedTuple):
    verdict: str
    result: str


# Result, the most general machines and model, and the parameters that must be equal.
_SOLVED = (
    ("Theorem I.6.1.1", ANY, "LP", ""),
    ("Theorem I.6.2.1", ONE, "LBP", ""),
    ("Algorithm 8 (I.6.3)", ONE, "LBPST", "p_min rate"),
    ("Theorem I.7.1.1", ANY, "LPSTIP", "p_min deadline"),
    ("Theorem I.7.2.1", ANY, "LPSTIP", "p_min rate"),
    ("Theorem I.7.3.1", ANY, "LBPST", "p_max deadline"),
    ("Table I.15", ANY, "LPST", "rate"),
    ("Corollary I.5.1.1", FIXED, "LBPST", "p_max"),
    ("Corollary I.5.1.1", FIXED, "LBPSTIP", "p_min p_max"),
    ("Corollary I.5.2.1", ONE, "LPSTIP", "w_min rate"),
    ("Corollary I.5.2.1", ONE, "LBPSTIP", "w_min w_max rate"),
    ("Corollary I.5.3.1", ONE, "LPSTIP", "w_min deadline"),
    ("Corollary I.5.3.1", ONE, "LBPSTIP", "w_min w_max deadline"),
)
# Result, the least general model, and all the parameters that the reduction can keep equal.
_KNAPSACK = (
    ("Theorem I.4.1 (1)", "LPSTIP", "rate deadline p_max"),
    ("Theorem I.4.1 (2)", "LBPST", "rate deadline w_min"),
    ("Theorem I.4.1 (3)", "LBPSTIP", "rate deadline w_max"),
    ("Theorem I.4.1 (4)", "LBPSTIP", "p_max deadline w_max"),
)
_MAKESPAN = (
    ("Theorem I.4.2 (1)", "LPSTIP", "w_min rate deadline p_max w_max"),
    ("Theorem I.4.2 (2)", "LBP", "w_max deadline p_min w_min"),
    ("Theorem I.4.2 (3)", "LBP", "rate deadline p_min w_min"),
    ("Theorem I.4.2 (4)", "LBPST", "rate w_max deadline w_min"),
    ("Theorem I.4.2 (5)", "LBPSTIP", "p_min rate w_max deadline"),
)
_THREE_PARTITION = (
    ("Theorem I.9.3.1 (1)", "LBP", "rate p_min w_min"),
    ("Theorem I.9.3.1 (2)", "LBP", "w_max p_min w_min"),
    ("Theorem I.9.3.1, with fixed durations", "LPSTIP", "w_min rate p_max w_max"),
)
_SYMBOLS = {
    "p_min": "p_j^min=p^min",
    "p_max": "p_j^max=p^max",
    "w_min": "w_j^min=w^min",
    "w_max": "w_j^max=w^max",
    "rate": "b_j=b",
    "deadline": "d_j=d",
}


def class_of(instance: JobsInstance) -> JobClass:
    traits = traits_of(instance)
    return JobClass(
        ONE if instance.machines == 1 else FIXED,
        traits.model,
        frozenset(filter(traits.shares, PARAMETERS)),
        traits.has_releases,
        instance.preemptive,
        traits.is_concave,
        traits.model != "LP" or traits.splitting_jobs > 0,
    )


def notation(instance: JobsInstance) -> str:
    kind = class_of(instance)
    parts = {"p_min": "ST", "p_max": "B", "w_max": "B", "w_min": "IP"}
    shown = [
        s
        for name, s in _SYMBOLS.items()
        if name in kind.equal and parts.get(name, "") in kind.model
    ]
    middle = [kind.model, *shown, *["r_j"] * kind.releases, *["pmtn"] * kind.preemptive]
    machines = "1" if kind.machines == ONE else f"P{instance.machines}"
    return f"{machines} | {', '.join(middle)} | -sum w_j(p_j)"


def complexity(kind: JobClass) -> Complexity:
    if kind.releases and "deadline" in kind.equal:
        verdict, source = complexity(replace(kind, releases=False, equal=kind.equal - {"deadline"}))
        return Complexity(verdict, source if verdict == "open" else f"{source}, mirrored (I.9.1)")
    if result := _solved_by(kind):
        return Complexity("polynomial", result)
    if kind.releases and not kind.preemptive and (result := _reduction(kind, _THREE_PARTITION)):
        return Complexity("strongly NP-hard", result)
    if kind.machines == ONE and (result := _reduction(kind, _KNAPSACK)):
        return Complexity("weakly NP-hard", result + _weakness(kind))
    if kind.machines != ONE and not kind.preemptive and (result := _reduction(kind, _MAKESPAN)):
        if kind.machines == ANY:
            return Complexity("strongly NP-hard", result)
        return Complexity("weakly NP-hard", result + _weakness(kind))
    return Complexity("open", "no result of Chapter I settles it")


def _weakness(kind: JobClass) -> str:
    if kind.releases:
        return "; with release dates it may be strongly so"
    return "; pseudo-polynomial by Theorem I.3.1"


def _solved_by(kind: JobClass) -> str | None:
    is_single, has_one_rate = kind.machines == ONE, "rate" in kind.equal
    if not kind.releases and (is_single or not kind.preemptive):
        for result, machines, model, equal in _SOLVED:
            if (
                kind.machines <= machines
                and is_within(kind.model, model)
                and kind.equal >= set(equal.split())
            ):
                return result
        if is_single and len(kind.equal) >= 4:
            return "Theorem I.6.4.1"
    if kind.is_concave and (kind.preemptive or (is_single and not kind.releases)):
        return "Theorem I.9.3.2"
    if is_single and kind.model == "LP" and (has_one_rate or not kind.has_splitting_job):
        return "Theorem I.9.2.1" if has_one_rate else "Theorem I.9.2.2"
    if kind.machines != ANY and is_within(kind.model, "LPST") and has_one_rate:
        return "Theorem I.9.4.1"
    return None


def _reduction(kind: JobClass, reductions: tuple[tuple[str, str, str], ...]) -> str | None:
    for result, model, equal in reductions:
        if is_within(model, kind.model) and kind.equal <= set(equal.split()):
            return result
    return None
