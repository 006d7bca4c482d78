"""Sharing a long list of jobs among the processor's cores."""

import ctypes
import gc
import math
import os
import signal
import sys
import threading
import time
import tracemalloc
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from ledger.core.errors import InputError

Result = TypeVar("Result")

_WORTH_SECONDS = 5.0  # a worker takes about half a second to start
_MOST_BYTES = 900 * 10**6  # for all processes together, which leaves a tenth of a gigabyte to spare
_IDLE_BYTES = 75 * 10**6  # a process with the libraries loaded
_OVERHEAD = 1.25  # what the allocator holds, for each byte that a job uses
_MOST_WORKERS = 61  # Windows cannot wait on more
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # as malloc.h numbers them


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def keep_freed_memory() -> None:
    """glibc hands a batch's memory back after each one, and taking it again costs a sixth of a run.

    This holds for the whole process, so only a command or a worker asks for it, never the library.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_TRIM_THRESHOLD, 2**30)
        mallopt(_MMAP_THRESHOLD, 2**24)


def results(
    work: Callable[..., Result],
    jobs: Iterator[tuple[Any, ...]],
    count: int,
    workers: int | None,
    held: int = 0,
    needed: int | None = None,
) -> Iterator[Result]:
    """`work(*job)` for each of `count` jobs, in order.

    With `workers` None, the first jobs show whether the rest would take long enough to share, and how many
    workers fit in a gigabyte beside the `held` bytes that the caller needs. The bytes that each has
    `needed` are measured if they are not given.
    """
    if workers is None:
        seconds = math.inf
        for job in islice(jobs, 2):  # the first also pays for fresh memory
            started = time.process_time()
            yield work(*job)
            seconds, count = min(seconds, time.process_time() - started), count - 1
        workers = min(cores(), int(seconds * count)) if seconds * count > _WORTH_SECONDS else 1
        for job in islice(jobs, workers > 1 and needed is None):
            result, needed = _measured(work, job)
            yield result
            count -= 1
        workers = min(workers, int((_MOST_BYTES - held) / (_IDLE_BYTES + (needed or 0) * _OVERHEAD)))
    workers = min(workers, count, _MOST_WORKERS)
    yield from _shared(work, jobs, workers) if workers > 1 else (work(*job) for job in jobs)


def _measured(work: Callable[..., Result], job: tuple[Any, ...]) -> tuple[Result, int]:
    """A job's result, and the most memory that it used. Unlike the system's count, this works anywhere."""
    was_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    try:
        return work(*job), tracemalloc.get_traced_memory()[1]
    finally:
        if not was_tracing:
            tracemalloc.stop()


def _shared(work: Callable[..., Result], jobs: Iterator[tuple[Any, ...]], workers: int) -> Iterator[Result]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    # Spawning is all that Windows has, and is safe beside threads everywhere.
    pool = ProcessPoolExecutor(workers - 1, get_context("spawn"), _prepare)
    waiting: deque[Callable[[], Result]] = deque()
    try:
        for number, job in enumerate(jobs):
            # This process is one of the workers, and does its own jobs when their turn comes.
            waiting.append(pool.submit(work, *job).result if number % workers else partial(work, *job))
            if len(waiting) > 2 * workers:  # so that few jobs are in memory at once
                yield waiting.popleft()()
        yield from (result() for result in waiting)
    except BrokenExecutor:
        cure = "Try --workers 1. A script must start workers under if __name__ == '__main__'"
        raise InputError("workers", "one stopped before it had finished", cure) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and stops the workers
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.freeze()
    keep_freed_memory()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, which would wait for another job for ever."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)
