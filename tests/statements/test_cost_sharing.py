"""UNIDO 5.8 to 5.11, on paper. Power's own works cost 1,000, and it bears a quarter of the rest."""

import pytest
from pytest import approx

from tests.projects import small

RESERVOIR = {
    "construction.physical_contingency": "10%",
    "assets.dam": {"cost": 3600, "shared": "100%"},
    "assets.fish_ladder": {"cost": 400, "compensation": "100%"},
    "sharing.method": "shares",
    "sharing.purposes.power": {"share": "25%", "alternative_cost": 2100},
    "sharing.purposes.irrigation": {"share": "75%", "dedicated": 1100},
}


def test_investment_is_shared_with_its_contingencies_and_compensation_works():
    plant = small(RESERVOIR)
    power, irrigation = (plant.table("cost_sharing")[name] for name in ("power", "irrigation"))
    assert [power[key] for key in ("dedicated", "shared", "compensation")] == approx([1100, 1100, 110])
    assert [irrigation[key] for key in ("shared", "compensation", "borne")] == approx([3300, 330, 4400])
    assert power["borne"] == approx(plant.indicators["project_cost"])
    assert any("5.10a" in text for text in plant.warnings)  # 2,000 without contingencies would pass


@pytest.mark.parametrize(
    ("costs", "running"),
    [
        ({"om": {"share_of_assets": "2%"}}, [44, 88]),
        ({"om": {"amount": 22}, "dam": {"amount": 40, "shared": "100%"}}, [22 + 10, 22 + 30]),
    ],
)
def test_running_costs_and_depreciation_are_shared(costs, running):
    table = small(RESERVOIR | {"costs": costs}).table("cost_sharing")
    assert [table[name]["running_cost"] for name in ("power", "irrigation")] == approx(running)
    assert [table[name]["depreciation"] for name in ("power", "irrigation")] == approx([440, 880])


def test_a_purposes_benefit_must_also_pay_its_running_costs():
    terms = RESERVOIR | {"sharing.purposes.irrigation.benefit": 1100}  # 4,400 costs 1,044.54 a year at 6%
    assert not any("5.10c" in text for text in small(terms).warnings)
    assert any("5.10c" in text for text in small(terms | {"costs.om.share_of_assets": "2%"}).warnings)
