import subprocess
import sys
from itertools import count
from types import SimpleNamespace

import pytest

from reports.analysis import workers

# The worker shares its parent's standard output, so the pipe closes only when both have ended.
PARENT = """
import os, time
from reports.analysis.workers import results

if __name__ == "__main__":
    for process in results(os.getpid, iter([()] * 9), 9, 2):
        if process != os.getpid():
            print(process, flush=True)
            time.sleep(60)
"""


def test_a_worker_ends_when_its_parent_is_killed(tmp_path, pytestconfig, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(pytestconfig.rootpath))
    (tmp_path / "parent.py").write_text(PARENT)
    parent = subprocess.Popen(
        [sys.executable, "parent.py"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    assert int(parent.stdout.readline()) != parent.pid
    parent.terminate()
    assert parent.communicate(timeout=30)[0] == b""


@pytest.mark.parametrize(("megabytes", "held", "expected"), [(0, 0, 11), (60, 0, 5), (60, 400e6, 3)])
def test_no_more_workers_start_than_fit_in_a_gigabyte(monkeypatch, megabytes, held, expected):
    monkeypatch.setattr(workers, "time", SimpleNamespace(process_time=count().__next__))
    monkeypatch.setattr(workers, "cores", lambda: 64)
    monkeypatch.setattr(workers, "_shared", lambda work, jobs, number: [number])
    jobs = iter([(megabytes * 10**6 + 1000,)] * 99)
    assert list(workers.results(lambda size: len(bytes(size)), jobs, 99, None, held))[-1] == expected
