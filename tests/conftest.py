import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test has a folder, and so a default ledger, of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HYDROLEDGER_DB", raising=False)
    monkeypatch.setenv("COLUMNS", "100")
