import pytest

from tests.actuals.support import Desk


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
