"""A problem: what a user must say of one, and all that shared code may ask of it.

Descriptions are imported at every start, so they import heavy modules only when asked for them.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar

from starcut.engine.run import Run
from starcut.formats.data import as_data, data_text, read_data
from starcut.formats.output import require_ending, write_file
from starcut.instances import AnyCertificate
from starcut.instances.errors import (
    DefinitionError,
    InputError,
    NotApplicableError,
    located,
    quoted,
)
from starcut.instances.numbers import Rational
from starcut.problems.method import Method, MethodFunction
from starcut.problems.own.functions import call, exact_number, verdict_of
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.drawing.canvas import Drawing
    from starcut.engine.mip import Mip
    from starcut.exact.formulation import Formulation
    from starcut.verify.fuzz.domain import Domain

Polisher = Callable[[Any, float], Any]
"""Takes a solution and a deadline by `time.monotonic`, and gives one with the same objective."""

Function = Callable[..., Any]

DEFINED: dict[str, "Problem"] = {}
"""The latest problem of each name."""


class Problem:
    """An optimisation problem whose instances and solutions are any JSON data.

    `instances(size)` gives a Hypothesis strategy. `check(instance, solution)` returns the
    objective, or raises `Invalid`. One ground truth is needed.

    `cpsat(instance, model)` fills a `CpModel`, objective included, and returns a function from
    `value` to a solution. `pulp` does the same with an `LpProblem`. `exact(instance)` returns an
    optimal solution, or None.

    `bound(instance)` gives a number that no solution beats. `read(path)` reads an instance that is
    not JSON. `draw(axes, instance, solution)` makes a picture. `relations(instance)` yields
    (words for a change, the changed instance), for the fuzzer to hold a solver against itself.

    Our own problems are made by this constructor too, and override what they know better.
    """

    instance_type: ClassVar[Any] = object
    solution_type: ClassVar[Any] = object
    certificate_type: ClassVar[Any] = AnyCertificate
    methods: tuple[Method, ...] = ()
    objective_name: ClassVar[str] = "objective"
    instance_ending: ClassVar[str] = ".json"  # of the files that we name ourselves
    solution_ending: ClassVar[str] = ".json"
    fuzz_iterations: ClassVar[int] = 1  # what one of our heuristics gets on a fuzzer's example
    fault: ClassVar[type[Exception]] = DefinitionError  # that its own methods are wrong
    narrowing: Mapping[str, Any] = MappingProxyType({})  # options for its strategy
    address: tuple[Function, Any] | None = None  # by which another process finds it

    def __init__(
        self,
        name: str,
        *,
        maximise: bool,
        instances: Function,
        check: Function,
        cpsat: Function | None = None,
        pulp: Function | None = None,
        exact: Function | None = None,
        bound: Function | None = None,
        read: Function | None = None,
        draw: Function | None = None,
        relations: Function | None = None,
    ) -> None:
        truths = {"cpsat": cpsat, "pulp": pulp, "exact": exact}
        optional = truths | {"bound": bound, "read": read, "draw": draw, "relations": relations}
        self._given = {role: given for role, given in optional.items() if given is not None}
        self.name, self.maximise, self.instances, self._check = name, maximise, instances, check
        self._require_usable({"instances": instances, "check": check} | self._given)
        if rows := [
            Method(name, role, "the problem's own", "optimal", self.ground_truth(role, function))
            for role, function in truths.items()
            if function is not None
        ]:
            auto = Method(name, "auto", f"its {rows[0].name}", "optimal", self._with_bound(rows[0]))
            self.methods = (auto, *rows)
        if not self.methods:
            raise DefinitionError(f"{name} needs a ground truth: one of {', '.join(truths)}")
        DEFINED[name] = self

    def _require_usable(self, functions: dict[str, Any]) -> None:
        is_ours = (
            getattr(DEFINED.get(str(self.name)), "fault", DefinitionError) is not DefinitionError
        )
        if not isinstance(self.name, str) or not self.name or ".py" in self.name or is_ours:
            raise DefinitionError(f"{quoted(self.name)} cannot be the name of a new problem")
        if not isinstance(self.maximise, bool):
            raise DefinitionError(f"maximise is {quoted(self.maximise)}, but must be True or False")
        for role, function in functions.items():
            if not callable(function):
                wanted = "a function of the size" if role == "instances" else "a function"
                raise DefinitionError(f"{role} is {quoted(function)}, but must be {wanted}")

    def __repr__(self) -> str:
        return f"Problem({self.name!r})"

    def __reduce__(self) -> Any:
        return (
            object.__reduce__(self) if self.address is None else (self.address[0], self.address[1:])
        )

    def ground_truth(self, role: str, function: Function) -> MethodFunction:
        def solve(instance: Any, run: Run) -> None:
            from starcut.problems.own.methods import by_function, by_model

            (by_function if role == "exact" else partial(by_model, role))(
                function, self.check, instance, run
            )

        return solve

    def _with_bound(self, method: Method) -> MethodFunction:
        def solve(instance: Any, run: Run) -> None:
            if "bound" in self._given:
                self.load_bound()(instance, run)
            run.method = method.name
            method.load()(instance, run)

        return solve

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

    def check(self, instance: Any, solution: Any) -> Verdict:
        """Every rule that the solution breaks, or its objective."""
        if (verdict := verdict_of(self._check, as_data(instance), as_data(solution))) is None:
            raise DefinitionError("check returned None, but must return the objective")
        return verdict

    def check_certificate(self, instance: Any, certificate: Any) -> Verdict:
        """The bound that a certificate proves. Or else what is wrong with it."""
        raise InputError(f"{self.name} has no certificates")

    def certify(self, instance: Any) -> AnyCertificate | None:
        """A certificate for a run that gave none, where one can always be had quickly."""
        return None

    def compile(self) -> None:
        """Run each compiled method once, so that its kernels are in the cache."""

    def load_bound(self) -> MethodFunction:
        """What `starcut bound` runs."""
        if (own := self._given.get("bound")) is None:
            return self.methods[0].load()
        return lambda i, run: run.prove(exact_number("bound", call("bound", own, as_data(i))))

    def formulate(self, instance: Any, run: Run) -> "Mip":
        """The PuLP model, for `starcut export`."""
        raise NotApplicableError(f"{self.name} has no model of ours")

    def formulation(self, instance: Any, solver: str, run: Run) -> "Formulation":
        """The model with named variables, for `starcut.model`."""
        raise NotApplicableError(f"{self.name} has no model of ours")

    def ground_truths(self, instance: Any) -> tuple[str, ...]:
        """The methods that can prove the optimum of a tiny instance, with no theory behind them."""
        return tuple(method.name for method in self.methods[1:])

    def quickest(self, instance: Any) -> Iterable[str]:
        """Methods for the fuzzer to ask, in turn, until one has proven the optimum."""
        return self.ground_truths(instance)

    def own_bound(self, instance: Any) -> Rational | None:
        """One that the fuzzer is to hold against each optimum."""
        own = self._given.get("bound")
        return own and exact_number("bound", call("bound", own, as_data(instance)))

    def relations(self, instance: Any) -> list[tuple[Any, ...]]:
        own = self._given.get("relations", lambda _: ())
        found = call(
            "relations", lambda: [(w, as_data(i), *more) for w, i, *more in own(as_data(instance))]
        )
        return list(found)

    def load_domain(self) -> "Domain":
        """What the fuzzer knows of the problem."""
        from starcut.problems.own.domain import Drawn

        return Drawn(self)

    def load_drawing(self) -> "Drawing | None":
        """How a solution is drawn."""
        from starcut.drawing.canvas import Drawing

        def draw(panel: Any, instance: Any, solution: Any) -> str:
            call(
                "draw", self._given["draw"], panel.subplots(), as_data(instance), as_data(solution)
            )
            return self.name

        return Drawing(lambda *_: 4, draw) if "draw" in self._given else None

    def instance_from(self, value: Any) -> Any:
        """What a user has handed over, as an instance."""
        return as_data(value)

    def solution_from(self, value: Any) -> Any:
        return as_data(value)

    def read_instance(self, path: Path, **changes: Any) -> Any:
        for flag in (flag for flag, value in changes.items() if value is not None):
            raise InputError(f"--{flag} does not apply to {self.name}")
        if "read" not in self._given or path.suffix.lower() == ".json":
            return read_data(path)
        with located(path):
            return as_data(call("read", self._given["read"], path))

    def read_solution(self, path: Path) -> Any:
        return read_data(path)

    def require_format(self, path: Path | None) -> None:
        """Of a solution's file."""
        if path is not None:
            require_ending(path, f"a solution of {self.name}", (".json",))

    def write(self, path: Path, data: Any, instance: Any = None) -> None:
        write_file(path, data_text(data))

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
