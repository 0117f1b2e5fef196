"""Doing tasks on a Dask cluster, whose workers must have the very same starcut as we do."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from starcut.instances.errors import InputError, warn

_PATIENCE = 10  # seconds, for the scheduler and for a first worker


def _portable() -> tuple[Callable[[], str], Callable[[str, bytes], bytes | str]]:
    """Nested functions travel by value, so they run where there is no starcut to import."""

    def installed() -> str:
        import hashlib
        import importlib.util
        from pathlib import Path

        found = importlib.util.find_spec("starcut")
        if found is None or found.origin is None:
            return "no starcut"
        digest = hashlib.sha256()
        for path in sorted(Path(found.origin).parent.rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
        return f"starcut with the source digest {digest.hexdigest()[:12]}"

    def perform(wanted: str, task: bytes) -> bytes | str:
        """The pickled outcome, or else what is installed in place of `wanted`."""
        if (own := installed()) != wanted:
            return own
        try:
            return pickle.dumps(pickle.loads(task)())
        except Exception as error:
            return pickle.dumps(error)

    return installed, perform


@contextmanager
def connect(address: str) -> Iterator[Any]:
    from distributed import Client

    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot connect: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise InputError(f"--scheduler {address}: the cluster has no workers") from None
        installed = _portable()[0]
        for worker, theirs in client.run(installed, on_error="return").items():
            if theirs != installed():
                raise _mismatch(f"the worker {worker}", str(theirs), installed())
        yield client


def on_cluster(
    client: Any, function: Callable[[Any], Any], tasks: Sequence[Any]
) -> Iterator[tuple[int, Any]]:
    """The scheduler gives a dead worker's tasks to another. It sees only bytes of ours."""
    installed, perform = _portable()
    ours = installed()
    futures = {
        client.submit(perform, ours, pickle.dumps(partial(function, task)), pure=False): position
        for position, task in enumerate(tasks)
    }
    try:
        for future in _as_completed(client, list(futures)):
            outcome = future.exception() or future.result()
            if isinstance(outcome, str):
                raise _mismatch("a worker that joined later", outcome, ours)
            yield (
                futures.pop(future),
                pickle.loads(outcome) if isinstance(outcome, bytes) else outcome,
            )
            future.release()
    except (OSError, CancelledError) as error:
        raise InputError(f"--scheduler: lost the cluster: {error}") from None


def _as_completed(client: Any, futures: list[Any]) -> Iterator[Any]:
    from distributed import as_completed

    waiting, looked = as_completed(futures, loop=client.loop), time.monotonic()
    while not waiting.is_empty():
        if waiting.has_ready():
            yield next(waiting)
            continue
        time.sleep(0.01)
        if time.monotonic() > looked + _PATIENCE:
            looked = time.monotonic()
            if not client.nthreads():
                warn("--scheduler: the cluster has lost all its workers; waiting for one to join")


def _mismatch(who: str, theirs: str, ours: str) -> InputError:
    return InputError(f"--scheduler: {who} has {theirs}, but this is {ours}; install the same")
