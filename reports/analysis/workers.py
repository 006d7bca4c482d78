"""Sharing a long list of jobs among the processor's cores."""

import gc
import os
import signal
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from ledger.core.errors import InputError

Result = TypeVar("Result")

_WORTH_SECONDS = 4.0  # a worker takes about half a second to start
_MOST_WORKERS = 61  # Windows cannot wait on more


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def results(
    work: Callable[..., Result], jobs: Iterator[tuple[Any, ...]], count: int, workers: int | None
) -> Iterator[Result]:
    """`work(*job)` for each of `count` jobs, in order.

    With `workers` None, the first job is timed, and every core is used if the rest would take long enough.
    """
    if workers is None:
        started = time.process_time()
        yield work(*next(jobs))
        count -= 1
        seconds = (time.process_time() - started) * count
        workers = min(cores(), int(seconds)) if seconds > _WORTH_SECONDS else 1
    workers = min(workers, count, _MOST_WORKERS)
    yield from _shared(work, jobs, workers) if workers > 1 else (work(*job) for job in jobs)


def _shared(work: Callable[..., Result], jobs: Iterator[tuple[Any, ...]], workers: int) -> Iterator[Result]:
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
    from multiprocessing import get_context

    # Spawning is all that Windows has, and is safe beside threads everywhere.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _prepare)
    waiting: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            waiting.append(pool.submit(work, *job))
            if len(waiting) > 2 * workers:  # so that few jobs are in memory at once
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)
    except BrokenExecutor:
        cure = "Try --workers 1. A script must start workers under if __name__ == '__main__'"
        raise InputError("workers", "one stopped before it had finished", cure) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and stops the workers
    gc.freeze()
