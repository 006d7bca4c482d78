import pytest

from tests.projects import small, years


@pytest.mark.parametrize(("estimated_for", "charge"), [(0.004, 30), (0.0005, 240)])
def test_a_salvage_amount_follows_its_asset(estimated_for, charge):
    """The estimate is (1,000 − 400) ÷ 5 = 120 a year, and the plant is a quarter of its size, or twice it."""
    scales = {"with": "capacity_mw", "from": estimated_for}
    found = small({"assets.plant.scales": scales, "assets.plant.book": {"years": 5, "salvage_amount": 400}})
    assert years(found, "profit_loss", "depreciation") == [charge] * 5
