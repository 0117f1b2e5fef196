"""Doing tasks in local processes, or on a Dask cluster."""

import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from starcut.extras import require_extra
from starcut.harness.isolated import Isolated
from starcut.instances.errors import InputError

Outcomes = Iterator[tuple[int, Any]]
"""As tasks finish, once each: the task's position, and its result or the exception it raised."""

Pool = Callable[[Callable[[Any], Any], Sequence[Any]], Outcomes]


@contextmanager
def open_pool(processes: int, scheduler: str | None) -> Iterator[Pool]:
    if scheduler is None:
        children = [Isolated() for _ in range(processes)]
        closing = threading.Event()
        try:
            yield partial(_locally, children, closing)
        finally:
            closing.set()
            for child in children:
                child.close()
        return
    require_extra("cluster", "--scheduler")
    from distributed import Client

    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {scheduler}: cannot connect: {error}") from None
    with client:
        yield partial(_on_cluster, client)


def _locally(
    children: list[Isolated],
    closing: threading.Event,
    function: Callable[[Any], Any],
    tasks: Sequence[Any],
) -> Outcomes:
    waiting = iter(range(len(tasks)))
    finished: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

    def work(child: Isolated) -> None:
        while not closing.is_set() and (position := next(waiting, None)) is not None:
            try:
                finished.put((position, child.call(None, function, tasks[position])))
            except Exception as error:
                finished.put((position, error))

    for child in children:
        threading.Thread(target=work, args=[child], daemon=True).start()
    for _ in tasks:
        yield finished.get()


def _on_cluster(client: Any, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Outcomes:
    """The scheduler gives a dead worker's tasks to another. Each task carries all that it needs."""
    from distributed import as_completed

    # Dask would otherwise search lists and tuples among the arguments for tasks of its own.
    futures = {
        client.submit(partial(function, task), pure=False): k for k, task in enumerate(tasks)
    }
    for future in as_completed(list(futures)):
        try:
            outcome = future.result()
        except (OSError, CancelledError) as error:
            raise InputError(f"--scheduler: lost the cluster: {error}") from None
        except Exception as error:
            outcome = error
        yield futures.pop(future), outcome
        future.release()
