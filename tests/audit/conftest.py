import shutil
from contextlib import chdir

import pytest

from tests.audit.support import fill
from tests.store.conftest import new_database

__all__ = ["new_database"]


@pytest.fixture(scope="session")
def master(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("master")), pytest.MonkeyPatch.context() as patch:
        patch.delenv("HYDROLEDGER_DB", raising=False)
        fill()
    return folder


@pytest.fixture
def ledger(master, tmp_path):
    """The default ledger of the test's folder, with two plans, a baseline, actual books and a forecast."""
    shutil.copy(master / "weir.toml", tmp_path)
    return tmp_path / shutil.copy(master / "hydroledger.db", tmp_path)


@pytest.fixture
def plans(master, tmp_path):
    """The same ledger when it held only its two plans, which is quicker to forge and to verify."""
    shutil.copy(master / "weir.toml", tmp_path)
    return shutil.copy(master / "plans.db", tmp_path / "hydroledger.db")


@pytest.fixture(autouse=True)
def own_key(tmp_path, monkeypatch):
    monkeypatch.setenv("HYDROLEDGER_KEY", str(tmp_path / "keys" / "key.pem"))
