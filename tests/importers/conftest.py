import pytest

from tests.importers.support import Desk


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
