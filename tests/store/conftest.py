import os
import uuid

import pytest
from sqlalchemy import make_url

from ledger.store import Store
from tests.store.ledgers import fill, sql
from tests.tools import require


@pytest.fixture
def new_database(tmp_path):
    """Makes empty databases: a file, or a schema of its own on the test server."""
    server, schemas = os.environ.get("HYDROLEDGER_TEST_POSTGRES"), []

    def make(kind):
        name = f"ledger_{uuid.uuid4().hex}"
        if kind == "sqlite":
            return str(tmp_path / f"{name}.db")
        sql(require("PostgreSQL (source .ci/postgres)", server), f"CREATE SCHEMA {name}")
        schemas.append(name)
        url = make_url(server).update_query_dict({"options": f"-csearch_path={name}"})
        return url.render_as_string(hide_password=False)

    yield make
    for name in schemas:
        sql(server, f"DROP SCHEMA {name} CASCADE")


@pytest.fixture(params=["sqlite", "postgresql"])
def kind(request):
    return request.param


@pytest.fixture
def db(new_database, kind):
    return new_database(kind)


@pytest.fixture
def store(db):
    return Store(db)


@pytest.fixture
def filled(store):
    fill(store)
    return store
