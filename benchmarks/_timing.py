"""Processor time, in this process and of whole processes. The second needs Linux or macOS."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

AHEC = Path(__file__).parents[1] / "tests" / "cases" / "ahec-2mw" / "project.toml"
BANKABLE = Path(__file__).parents[1] / "ledger/assumptions/data/examples/bankable/project.toml"
COMMAND = [sys.executable, "-m", "hydroledger"]

# A child's peak memory starts from its parent's, so a bare interpreter starts the command and measures it.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


class Usage(NamedTuple):
    seconds: float  # of the processor, with any workers
    megabytes: float  # the peak of the largest process


def seconds_each(work: Callable[[], object], repeats: int) -> float:
    """The median, after a first call that fills any caches."""
    work()
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return median(times)


def whole_process(*command: object) -> Usage:
    """With compiled bytecode kept between runs, as it is in an installed package."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    arguments = [sys.executable, "-S", "-c", _MEASURE, *map(str, command)]
    done = subprocess.run(arguments, capture_output=True, text=True, env=environment)
    if done.returncode:
        raise RuntimeError(done.stderr)
    seconds, peak = map(float, done.stdout.split())
    return Usage(seconds, peak / 1e6)
