"""What a method is given besides the instance: its budget, and a place to leave results."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from starcut.engine.clock import RunIsOver as RunIsOver
from starcut.engine.clock import current_clock
from starcut.instances import AnyCertificate
from starcut.instances.errors import NotApplicableError
from starcut.instances.numbers import Rational

GRACE = 0.5  # seconds after the limit that a method gets to wind up by itself

_T = TypeVar("_T")

Task = Iterator[None]
"""Work that yields every few milliseconds, so that tasks can take turns on the workers."""


class Progress(NamedTuple):
    """The best objective and bound known `seconds` into a solve."""

    seconds: float
    objective: Rational | None
    bound: Rational | None


@dataclass(frozen=True)
class Budget:
    """The limits of a run. `memory` is in bytes."""

    seconds: float = 60.0
    workers: int = 1
    seed: int = 0
    iterations: int | None = None
    memory: int = 2**30
    effort: float | None = None  # seconds by a count of work, for searches inside a method


class Run:
    """One solve in progress. All of a method's threads share it."""

    def __init__(self, budget: Budget, maximise: bool = True) -> None:
        self.budget = budget
        self.maximise = maximise
        self.objective: Rational | None = None
        self.solution: Any = None
        self.bound: Rational | None = None
        self.certificate: AnyCertificate | None = None
        self.refutation: str | None = None
        self.method: str | None = None  # set by a method that hands the work to another
        # For a method that works on a changed instance: takes its solutions and certificates back.
        self.translate: Callable[[Any], Any] = lambda found: found
        self.history: list[Progress] = []
        self.iterations = 0
        self.stopped = False
        self.effort = 0.0  # counted by a search of ours; CP-SAT keeps its own count
        self._sign = 1 if maximise else -1
        self._parent: Run | None = None
        self._lock = threading.Lock()
        self.clock = current_clock()
        self.threads: list[threading.Thread] = []
        self.grace, self._reserved = GRACE, 0.0
        self._started = self.clock.now()

    @property
    def elapsed(self) -> float:
        return self.clock.now() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self.budget.seconds - self.elapsed)

    @property
    def spent(self) -> float:
        """The share of the budget used: of the iterations if they are limited, else of the time."""
        limit = self.budget.iterations
        return self.elapsed / self.budget.seconds if limit is None else self.iterations / limit

    @property
    def is_settled(self) -> bool:
        if self.objective is None or self.bound is None:
            return self.refutation is not None
        return self._sign * self.objective >= self._sign * self.bound

    @property
    def is_over(self) -> bool:
        limit = self.budget.iterations
        is_spent = self.remaining == 0 or (limit is not None and self.iterations >= limit)
        is_spent |= self.budget.effort is not None and self.effort >= self.budget.effort
        is_orphan = self._parent is not None and self._parent.is_over
        return self.stopped or is_spent or is_orphan or self.is_settled

    def check(self) -> None:
        if self.is_over:
            raise RunIsOver

    def checking(self, steps: Iterable[_T], every: int = 10_000) -> Iterator[_T]:
        """The steps of a long loop, with a `check` after each so many. A short loop gets none."""
        for count, step in enumerate(steps, 1):
            if count % every == 0:
                self.check()
            yield step

    def require_memory(self, size: int) -> None:
        if size > self.budget.memory:
            wanted = f"{size >> 20:,} MiB or more" if size < 2**70 else "more than any machine has"
            raise NotApplicableError(
                f"it needs {wanted}; the memory limit is {self.budget.memory >> 20:,} MiB"
            )

    def take_iterations(self, wanted: int) -> int:
        """Count `wanted` iterations, or as many as the limit leaves, and return that number."""
        with self._lock:
            if self.budget.iterations is not None:
                wanted = max(0, min(wanted, self.budget.iterations - self.iterations))
            self.iterations += wanted
            return wanted

    def improves(self, objective: Rational) -> bool:
        return self.objective is None or self._sign * objective > self._sign * self.objective

    def offer(self, objective: Rational, solution: Any) -> None:
        """Keep a solution if it is the best so far."""
        with self._lock:
            if self.improves(objective):
                self.objective, self.solution = objective, self.translate(solution)
                self._record()

    def prove(self, bound: Rational, certificate: AnyCertificate | None = None) -> None:
        """Record that no solution is better than `bound`."""
        with self._lock:
            if certificate and (
                not self.certificate or self._is_tighter(bound, self.certificate.bound)
            ):
                self.certificate = self.translate(certificate)
            if self.bound is None or self._is_tighter(bound, self.bound):
                self.bound = bound
                self._record()

    def conclude(self, objective: Rational, solution: Any) -> None:
        """Record the answer of an exact method that ran to its end."""
        self.offer(objective, solution)
        self.prove(objective)

    def refute(self, reason: str) -> None:
        """Record that the instance has no solution."""
        self.refutation = reason

    def snapshot(self) -> tuple[Rational | None, Any, Rational | None, AnyCertificate | None]:
        with self._lock:
            return self.objective, self.solution, self.bound, self.certificate

    def share(self, tasks: Iterable[Task]) -> None:
        """Advance the tasks on the workers until all have ended or the run is over.

        The task that has waited longest goes next, so one worker always takes the same turns.
        """
        waiting = deque(tasks)
        failures: list[BaseException] = []

        def work() -> None:
            while not self.is_over and not failures:
                try:
                    task = waiting.popleft()
                except IndexError:
                    return
                try:
                    next(task)
                    waiting.append(task)
                except (StopIteration, RunIsOver):
                    pass
                except BaseException as failure:
                    failures.append(failure)
                    self.stopped = True

        count = min(self.budget.workers, len(waiting)) - 1
        helpers = [self.start_thread(work) for _ in range(count)]
        work()
        for helper in helpers:
            helper.join()
        if failures:
            raise failures[0]

    def allow_overrun(self, seconds: float = GRACE) -> None:
        """For work that is worth finishing even after the time limit."""
        self.grace = seconds
        if self._parent is not None:
            self._parent.allow_overrun(seconds)

    def reserve(self, seconds: float) -> None:
        """End so much before the time limit, to leave time for checking and saving the solution."""
        more, self._reserved = max(0, seconds - self._reserved), max(seconds, self._reserved)
        self.budget = replace(self.budget, seconds=max(self.budget.seconds - more, 1e-9))
        if self._parent is not None:
            self._parent.reserve(seconds)

    def interrupt(self) -> None:
        """Ctrl-C, which also ends the compiling of kernels."""
        self.stopped = self.clock.is_interrupted = True

    @property
    def whole(self) -> "Run":
        """The run of which this one is a part, at any remove; or itself."""
        return self if self._parent is None else self._parent.whole

    @property
    def is_abandoned(self) -> bool:
        return self.stopped or (self._parent is not None and self._parent.is_abandoned)

    def start_thread(self, work: Callable[[], None]) -> threading.Thread:
        thread = threading.Thread(target=self.clock.govern, args=[work], name="starcut method")
        self.whole.threads = [*(t for t in self.whole.threads if t.is_alive()), thread]
        thread.start()
        return thread

    def side_run(self, effort: float | None = None) -> "Run":
        """A one-worker run for a subproblem. It keeps its own results, and ends with this one."""
        own = replace(
            self.budget, seconds=self.remaining, workers=1, iterations=None, effort=effort
        )
        side = Run(own, self.maximise)
        side._parent = self
        return side

    def _is_tighter(self, bound: Rational, other: Rational) -> bool:
        return self._sign * bound < self._sign * other

    def _record(self) -> None:
        self.history.append(Progress(self.elapsed, self.objective, self.bound))
