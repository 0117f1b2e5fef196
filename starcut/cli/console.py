"""What the commands print: results on standard output, progress on standard error."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from starcut.engine.clock import Clock
from starcut.engine.run import Progress
from starcut.instances.numbers import Rational, exact_text, json_number, readable
from starcut.problems import PROBLEMS
from starcut.result import Result, known_certificate
from starcut.verify.verdict import relative_gap

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str) -> None:
    print(_printable(text), flush=True)


def tell(text: str) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


def _printable(text: str) -> str:
    """Names from files must not be able to steer the terminal."""
    return _CONTROL.sub("?", text)


def say_json(fields: dict[str, Any]) -> None:
    print(json.dumps(fields))


def exact_fields(name: str, value: Rational | None) -> dict[str, Any]:
    return {name: json_number(value), f"{name}_exact": None if value is None else exact_text(value)}


def standing(objective: Rational | None, bound: Rational | None) -> str:
    gap = relative_gap(objective, bound)
    parts = [
        f"{name} {readable(v)}"
        for name, v in (("objective", objective), ("bound", bound))
        if v is not None
    ]
    return ", ".join(parts if gap is None else [*parts, f"gap {gap:.3%}"])


def rule_field(rule: str) -> dict[str, str]:
    return {"rule": rule} if rule else {}


def say_result(
    result: Result, as_json: bool, rule: str = "", more: dict[str, Any] | None = None
) -> None:
    proof = known_certificate(result)
    if as_json:
        numbers = exact_fields("objective", result.objective) | exact_fields("bound", result.bound)
        rest = {"gap": result.gap, "method": result.method, "seconds": round(result.seconds, 3)}
        say_json(
            {
                "status": result.status,
                **numbers,
                **rest,
                "iterations": result.iterations,
                "reason": result.reason,
                **exact_fields("certified_bound", None if proof is None else proof.bound),
                **rule_field(rule),
                **(more or {}),
            }
        )
        return
    figures = result.reason or standing(result.objective, result.bound) or "no solution found"
    if result.status == "unknown" and result.method != "bound" and not result.interrupted:
        remedy = "a longer --time-limit" + ", or no --method" * (result.method != "auto")
        tell(f"note: no solution was found, nor proof that there is none; try {remedy}")
    if result.method != "bound" or result.bound is None:
        figures = f"{result.status}: {figures}"
    if rule and not result.reason and result.bound is not None:
        figures += f", {rule}"
    say(f"{figures} ({result.method}, {result.seconds:.1f} s)")
    if proof is not None and proof.bound != result.bound:
        is_weaker = (
            result.bound is not None
            and (proof.bound > result.bound) == PROBLEMS[proof.problem].maximise
        )
        remark = (
            "; the tighter bound above comes from a search, which leaves no certificate" * is_weaker
        )
        say(f"the certificate proves {readable(proof.bound)}{remark}")


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    """One live line on a terminal; elsewhere a line for each change, at most one a second."""
    last = Progress(0, None, None)
    has_told = False

    def announce() -> None:
        nonlocal has_told
        if not has_told:
            has_told = True
            tell("compiling, once; this does not count towards the time limit")

    def line(now: Progress) -> str:
        return f"{now.seconds:6.1f} s  {standing(now.objective, now.bound)}"

    def plainly(now: Progress) -> None:
        nonlocal last
        if now[1:] != last[1:] and now.seconds >= last.seconds + 1:
            last = now
            tell(line(now))

    Clock.on_pause[:] = [announce]
    if not sys.stderr.isatty():
        yield plainly
        return
    from rich.console import Console

    with Console(stderr=True).status("starting") as status:
        yield lambda now: status.update(line(now))
