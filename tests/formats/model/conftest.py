import gc

import pytest


@pytest.fixture(scope="module", autouse=True)
def rare_collections():
    """As the command does. A trace makes many nodes and no garbage, so collecting only slows it."""
    before = gc.get_threshold()
    gc.set_threshold(1_000_000)
    yield
    gc.set_threshold(*before)
