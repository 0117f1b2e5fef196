"""What shared code may ask of a problem.

Descriptions are imported at every start, so they import heavy modules only when asked for them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar

from starcut.instances import AnyCertificate, Instance, Solution
from starcut.instances.errors import InputError, quoted
from starcut.instances.numbers import Rational
from starcut.problems.method import Method, MethodFunction
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.drawing.canvas import Drawing
    from starcut.engine.mip import Mip
    from starcut.engine.run import Run
    from starcut.verify.fuzz.domain import Domain

Polisher = Callable[[Any, float], Any]
"""Takes a solution and a deadline by `time.monotonic`, and gives one with the same objective."""


class Problem(ABC):
    instance_type: ClassVar[type[Instance]]
    solution_type: ClassVar[type[Solution]]
    certificate_type: ClassVar[type[AnyCertificate]]
    methods: ClassVar[tuple[Method, ...]]
    objective_name: ClassVar[str] = "profit"
    instance_ending: ClassVar[str] = ".json"  # of the files that we name ourselves
    solution_ending: ClassVar[str] = ".json"
    fuzz_iterations: ClassVar[int]  # what one of our heuristics gets on a fuzzer's example

    @property
    def name(self) -> str:
        return self.instance_type.problem

    @property
    def maximise(self) -> bool:
        return self.instance_type.maximise

    def method(self, name: str) -> Method:
        known = {method.name: method for method in self.methods}
        if name not in known:
            raise InputError(f"{self.name} has no method {quoted(name)}; it has {', '.join(known)}")
        return known[name]

    def match(self, instance: Any, solution: Any) -> tuple[Any, tuple[str, ...]]:
        """The solution in this instance's numbers, and a sentence for each part that has none."""
        return solution, ()

    def goes_by_number(self, instance: Any, solution: Any) -> bool:
        """Whether the instance has names, but the solution none by which to `match` them."""
        return False

    @abstractmethod
    def check(self, instance: Any, solution: Any) -> Verdict:
        """Every rule that the solution breaks, or its objective."""

    @abstractmethod
    def check_certificate(self, instance: Any, certificate: Any) -> Verdict:
        """The bound that a certificate proves. Or else what is wrong with it."""

    def certify(self, instance: Any) -> AnyCertificate | None:
        """A certificate for a run that gave none, where one can always be had quickly."""
        return None

    @abstractmethod
    def compile(self) -> None:
        """Run each compiled method once, so that its kernels are in the cache."""

    @abstractmethod
    def load_bound(self) -> MethodFunction:
        """What `starcut bound` runs."""

    @abstractmethod
    def formulate(self, instance: Any, run: "Run") -> "Mip":
        """The PuLP model, for `starcut export`."""

    def ground_truths(self, instance: Any) -> tuple[str, ...]:
        """The methods that can prove the optimum of a tiny instance, with no theory behind them."""
        return "enumeration", "cpsat", "pulp"

    @abstractmethod
    def quickest(self, instance: Any) -> Iterable[str]:
        """Methods for the fuzzer to ask, in turn, until one has proven the optimum."""

    @abstractmethod
    def load_domain(self) -> "Domain":
        """What the fuzzer knows of the problem."""

    @abstractmethod
    def load_drawing(self) -> "Drawing":
        """How a solution is drawn."""

    def adapted(self, method: MethodFunction, instance: Any) -> MethodFunction:
        """The method, with any translation that this instance needs around it."""
        return method

    def polisher(self, instance: Any) -> "Polisher | None":
        """What chooses among solutions of equal objective, if the instance cares."""
        return None

    def rule(self, instance: Any) -> str:
        """Which solutions a claim is about, where the user may think of more: "in three stages"."""
        return ""

    def summary(
        self, instance: Any, solution: Any, objective: Rational, bound: Rational | None
    ) -> Iterable[str]:
        """Lines that `starcut solve` prints below its result."""
        return ()

    def figures(
        self, instance: Any, solution: Any, objective: Rational, bound: Rational | None
    ) -> dict[str, Any]:
        """What `--json` gives besides the result."""
        return {}

    def required_ending(self, instance: Any) -> str:
        """Of a solution's file, where only one format can hold this instance's; otherwise empty."""
        return ""

    def program_files(self, as_text: bool) -> dict[str, str]:
        """For each placeholder of an outside program's command line, the name of its file."""
        ending = ".txt" if as_text else ".json"
        return {"instance": f"instance{ending}", "solution": f"solution{ending}"}
