"""Examples that all come from a user's strategy.

Only the strategy knows which instances make sense, so they are changed through it alone: by
Hypothesis, from the choices that led to them.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_MOST_TRIES = 3000


def draw_examples(
    strategy: "SearchStrategy[Any]", count: int, seed: int
) -> list[tuple[Any, bytes]]:
    """Up to `count` different instances, with their choices; the same ones for the same seed."""
    examples: dict[str, tuple[Any, bytes]] = {}

    def collect(instance: Any) -> None:
        examples.setdefault(repr(instance), (instance, _choices()))

    _run(strategy, collect, count + count // 3, ("generate",), seed)  # some come twice
    return list(examples.values())[:count]


class _StillFails(Exception):
    pass


def shrink_choices(
    strategy: "SearchStrategy[Any]",
    start: bytes,
    still_fails: Callable[[Any, bytes], bool],
    seconds: float,
) -> None:
    """The last instance on which `still_fails` is true is the simplest."""
    deadline, verdicts = time.monotonic() + seconds, dict[str, bool]()

    def test(instance: Any) -> None:
        if (key := repr(instance)) not in verdicts:
            if len(verdicts) > _MOST_TRIES or time.monotonic() > deadline:
                raise _Enough
            verdicts[key] = not verdicts or still_fails(instance, _choices())
        if verdicts[key]:
            raise _StillFails

    with suppress(_StillFails):
        _run(strategy, test, 1, ("reuse", "shrink"), 0, start)


def seek_low(
    strategy: "SearchStrategy[Any]",
    start: bytes,
    score: Callable[[Any, bytes], float],
    steps: int,
    seed: int,
) -> None:
    """Call `score` on instances that Hypothesis steers towards low values."""
    from hypothesis import target

    def test(instance: Any) -> None:
        target(-score(instance, _choices()))

    _run(strategy, test, steps, ("reuse", "generate", "target"), seed, start)


class _Enough(BaseException):
    """Not an `Exception`, which Hypothesis would take for a failure to shrink."""


def _choices() -> bytes:
    """With one more than was used, or Hypothesis would take them to be shrunk already."""
    from hypothesis.control import current_build_context
    from hypothesis.database import choices_to_bytes

    return choices_to_bytes((*current_build_context().data.choices, 0))


def _run(
    strategy: "SearchStrategy[Any]",
    test: Callable[[Any], None],
    count: int,
    phases: tuple[str, ...],
    seed: int,
    start: bytes = b"",
) -> None:
    from hypothesis import HealthCheck, Phase, Verbosity, given, settings
    from hypothesis import seed as seeded
    from hypothesis.database import InMemoryExampleDatabase
    from hypothesis.errors import Unsatisfiable

    class Start(InMemoryExampleDatabase):
        def fetch(self, key: bytes) -> list[bytes]:
            return [] if key.endswith((b".secondary", b".pareto")) else [start]

    # Outermost, since a seed would turn the database off.
    @settings(
        max_examples=count,
        phases=[Phase[name] for name in phases],
        database=Start() if start else None,
        deadline=None,
        derandomize=False,
        verbosity=Verbosity.quiet,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @seeded(seed)
    @given(strategy)
    def run(instance: Any) -> None:
        test(instance)

    with suppress(Unsatisfiable, _Enough), _leaving_no_files():
        run()


@contextmanager
def _leaving_no_files() -> Iterator[None]:
    """Even with no database, Hypothesis keeps tables in a folder of the working directory."""
    from hypothesis import configuration

    earlier = vars(configuration).get("__hypothesis_home_directory")
    with tempfile.TemporaryDirectory(prefix="starcut-") as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(earlier)
