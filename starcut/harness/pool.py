"""Doing tasks in local processes, or on a Dask cluster."""

import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from starcut.engine.worker import Worker
from starcut.extras import require_extra
from starcut.harness.cluster import connect, on_cluster
from starcut.instances.errors import InputError

Outcomes = Iterator[tuple[int, Any]]
"""As tasks finish, once each: the task's position, and its result or the exception it raised."""

Pool = Callable[[Callable[[Any], Any], Sequence[Any]], Outcomes]


@contextmanager
def open_pool(processes: int, scheduler: str | None) -> Iterator[Pool]:
    if os.name != "posix":
        raise InputError("fuzz and bench need Linux, macOS or WSL")
    if scheduler is None:
        children = [Worker() for _ in range(processes)]
        closing = threading.Event()
        try:
            yield partial(_locally, children, closing)
        finally:
            closing.set()
            for child in children:
                child.close()
        return
    require_extra("cluster", "--scheduler")
    with connect(scheduler) as client:
        yield partial(on_cluster, client)


def _locally(
    children: list[Worker],
    closing: threading.Event,
    function: Callable[[Any], Any],
    tasks: Sequence[Any],
) -> Outcomes:
    waiting = iter(range(len(tasks)))
    finished: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

    def work(child: Worker) -> None:
        while not closing.is_set() and (position := next(waiting, None)) is not None:
            try:
                finished.put((position, child.call(None, function, tasks[position])))
            except Exception as error:
                finished.put((position, error))

    for child in children:
        threading.Thread(target=work, args=[child], daemon=True).start()
    for _ in tasks:
        yield finished.get()
