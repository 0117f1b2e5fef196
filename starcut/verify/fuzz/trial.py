"""Trying a solver on rung after rung, and keeping one small counterexample of each fault."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from statistics import mean, median
from typing import Any

from starcut.verify.fuzz.coverage import Coverage
from starcut.verify.fuzz.explain import counterexample, fault_of, with_advice
from starcut.verify.fuzz.judge import BELOW_PROMISE, Failure, Finding, Judge
from starcut.verify.fuzz.ladder import Axis, Example, Rung, examples_on, instance_of, rungs
from starcut.verify.fuzz.scope import Scope
from starcut.verify.fuzz.worst import climb

Spread = Callable[[Callable[[Judge, Any], Any], Sequence[Any]], Iterable[Any]]
"""Calls a function with the judge and each task, here or elsewhere. Results come in order."""

_BATCH = 10  # examples
_ROUND = 32  # batches, after which failures are shrunk
_MOST_HANGS = 2  # in a batch
_MOST_CRASHES = 5  # different ones
_MOST_SLOW = 1 / 4  # share of a round, above which the rungs after it are left out
_AFTER_A_FAILURE = 20  # seconds into a run, after which other faults are no longer looked for
_CLIMBS, _LEAST_STEPS = 4, 300
_NOTICEABLE = 0.03  # seconds
_GROWING = 8  # times slower than on short times


@dataclass
class Trial:
    """`run` yields each counterexample once it is shrunk, and `tell` hears of progress.

    `seconds` is the solver's time limit. With `within`, `worst` is left as the finding with the
    lowest ratio. Findings are taken in the order of the examples, so workers change nothing.
    """

    scope: Scope
    spread: Spread
    seconds: float
    within: Fraction | None = None
    tell: Callable[[str], None] = lambda _: None
    coverage: Coverage = field(default_factory=Coverage)
    worst: Finding | None = None

    def run(self, count: int, seed: int) -> Iterator[Failure]:
        self._faults: set[str] = set()
        self._crashes = 0
        self._lowest: list[Finding] = []
        self._abandoned: Example | None = None
        started, reach = time.monotonic(), self.scope
        closed: set[Axis] = set()
        paces: list[tuple[int, float]] = []
        for rung in rungs(self.scope, count):
            if rung.axis == "stretch" and self._would_be_slow(paces, rung):
                self._close(rung, closed)
            if self._faults and time.monotonic() > started + _AFTER_A_FAILURE:
                self.coverage.limits.append(f"stopped before {self._describe(rung)}, having failed")
                break
            if rung.axis in closed:
                continue
            self.tell(f"{self._describe(rung)}: {rung.number} example(s)")
            examples = examples_on(reach, rung, seed)
            seconds: list[float] = []
            size = min(_BATCH, -(-rung.number // 2))
            while rung.axis not in closed and (batches := _batches(examples, size)):
                findings = yield from self._try_round(batches)
                seconds += (finding.seconds for finding in findings)
                slow = mean(finding.outcome == "slow" for finding in findings)
                if slow > _MOST_SLOW and rung.axis != "tiny":
                    self._close(rung, closed)
                if mean(f.is_beyond_proof for f in findings) > _MOST_SLOW and rung.axis == "size":
                    self._close(rung, closed, "too few optima were proven")
            if rung.axis == "size" and rung.axis in closed:
                reach = replace(reach, size=rung.low - 1)  # for the rungs of large numbers
            if rung.axis == "stretch" and seconds:
                paces.append((rung.high, median(seconds)))
        if self.within is not None:
            yield from self._seek_worst(count, seed)
        elif self._abandoned and not self.coverage.solved and not self._faults:
            message = f"the solver gave up on all {self.coverage.gave_up} examples that have one"
            yield Failure("no solution", message, instance_of(self.scope, self._abandoned))

    def _try_round(self, batches: list[list[Example]]) -> Generator[Failure, None, list[Finding]]:
        findings: list[Finding] = []
        new: dict[str, list[Finding]] = {}
        for batch in self.spread(try_examples, batches):
            for finding in batch:
                self._note(finding)
                self._keep(finding, new)
            findings += batch
        yield from self._explain(new)
        return findings

    def _keep(self, finding: Finding, new: dict[str, list[Finding]]) -> None:
        """Adds a finding to the `new` ones, unless its fault has been reported."""
        failure = finding.failure
        if failure is None or (fault := fault_of(failure)) in self._faults:
            return
        if fault not in new:
            self._crashes += failure.kind == "crash"
            if failure.kind == "crash" and self._crashes > _MOST_CRASHES:
                if self._crashes == _MOST_CRASHES + 1:
                    limit = f"only the first {_MOST_CRASHES} different crashes were kept"
                    self.coverage.limits.append(limit)
                return
            self.tell(f"found: {failure.kind}; shrinking it")
        new.setdefault(fault, []).append(finding)

    def _note(self, finding: Finding) -> None:
        self.coverage.add(self.scope, finding)
        if finding.outcome == "gave up" and self._abandoned is None:
            self._abandoned = finding.example
        if finding.ratio is not None and self.within is not None:
            if finding.ratio < self.within <= min((f.ratio or 0 for f in self._lowest), default=1):
                self.tell(f"found: {BELOW_PROMISE}; looking for worse")
            self._lowest = sorted([*self._lowest, finding], key=self._badness)[:_CLIMBS]

    def _explain(self, new: dict[str, list[Finding]]) -> Iterator[Failure]:
        self._faults |= set(new)
        firsts = [min(group, key=self._size) for group in new.values()]
        for group, failure in zip(new.values(), self.spread(_shrunk, firsts), strict=True):
            instances = (finding.failure.instance for finding in group if finding.failure)
            least = min(map(self.scope.domain.magnitude_of, instances))
            yield with_advice(self.scope, failure, least)

    def _seek_worst(self, count: int, seed: int) -> Iterator[Failure]:
        self.tell("searching for the worst ratio")
        tasks = [
            (finding, max(count, _LEAST_STEPS), seed + k) for k, finding in enumerate(self._lowest)
        ]
        ends = list(self.spread(climb, tasks))
        new: dict[str, list[Finding]] = {}
        for end in ends:
            self._keep(end, new)
        yield from self._explain(new)
        rated = [finding for finding in (*ends, *self._lowest) if finding.ratio is not None]
        self.worst = worst = min(rated, key=self._badness, default=None)
        if worst and worst.shortfall and (worst.ratio or 0) < (self.within or 0):
            yield with_advice(self.scope, worst.shortfall, self.scope.magnitude)

    def _size(self, finding: Finding) -> int:
        return self.scope.domain.size_of(finding.example.base)

    def _badness(self, finding: Finding) -> tuple[Fraction | None, int]:
        return finding.ratio, self._size(finding)

    def _would_be_slow(self, paces: list[tuple[int, float]], rung: Rung) -> bool:
        """A solver whose work grows with the times could fill the memory before it is stopped."""
        if len(paces) < 2:
            return False
        (_, first), (top, last) = paces[0], paces[-1]
        is_growing = last > max(_NOTICEABLE, _GROWING * first)
        return is_growing and last * rung.high / top > self.seconds

    def _close(self, rung: Rung, closed: set[Axis], cause: str = "too slow") -> None:
        if rung.axis not in closed:
            closed.add(rung.axis)
            limit = f"{cause} for {self._describe(rung)}, so nothing larger was tried"
            self.coverage.limits.append(limit)

    def _describe(self, rung: Rung) -> str:
        domain = self.scope.domain
        if domain.is_drawn:
            return f"instances({rung.high})"
        if rung.axis in ("tiny", "ties", "size"):
            sizes = f"{max(rung.low, domain.least_size)} to {rung.high} {domain.elements}"
            return f"{sizes} with repeats" if rung.axis == "ties" else sizes
        noun = "profits" if rung.axis == "profits" else domain.stretched_name
        return f"{noun} of {rung.low:,} to {rung.high:,}"


def _batches(examples: Iterator[Example], size: int) -> list[list[Example]]:
    taken = list(islice(examples, size * _ROUND))
    return [taken[start : start + size] for start in range(0, len(taken), size)]


def try_examples(judge: Judge, examples: Iterable[Example]) -> list[Finding]:
    """Time-outs are dear. One ends a batch, or on tiny examples rules out those of its size."""
    findings = []
    hung_sizes: set[int] = set()
    for example in examples:
        size = judge.scope.domain.size_of(example.base)
        if size in hung_sizes:
            continue
        earlier = tuple(judge.history())
        finding = judge.examine(example)
        if finding.failure is not None:
            finding = replace(finding, failure=replace(finding.failure, earlier=earlier))
        findings.append(finding)
        if finding.failure is not None and finding.failure.kind == "hang":
            hung_sizes.add(size)
        unproven = sum(each.is_beyond_proof for each in findings)
        if finding.outcome == "slow" or unproven == _MOST_HANGS or len(hung_sizes) == _MOST_HANGS:
            break
    return findings


def _shrunk(judge: Judge, finding: Finding) -> Failure:
    assert finding.failure is not None
    return counterexample(judge, finding, finding.failure)
