import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# As the command does: a run makes many small objects and few cycles, and each test process has one core.
gc.set_threshold(1_000_000)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test has a folder, and so a default ledger, of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HYDROLEDGER_DB", raising=False)
    monkeypatch.setenv("COLUMNS", "100")
