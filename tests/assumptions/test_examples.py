import pytest

import hydroledger
from ledger.assumptions.starting import EXAMPLES
from tests.projects import years

# The letters of Liu, Zhuang and Zhao, in yuan.
SALEABLE_KWH = 4_200_000 * 0.96 * 0.9
INVESTMENT, RUNNING, SALVAGE, LIFE = 6_130_000, 628_200, 2_440_000, 20
BENEFIT = SALEABLE_KWH * 0.35
FINANCIAL = (INVESTMENT, BENEFIT - RUNNING - BENEFIT * 0.0619)
ECONOMIC = (INVESTMENT * 1.15, SALEABLE_KWH * 0.46912 - RUNNING * 1.15)


def present_value(investment, net, m, rate):
    """Formulas A.6 and A.9."""
    n, growth = m + LIFE, 1 + rate
    return (
        net * (growth ** (n - m) - 1) / (rate * growth**n)
        - investment / m * (growth**m - 1) / (rate * growth**m)
        + SALVAGE / growth**n
    )


def left_side(investment, m, rate):
    """Of formulas A.5 and A.8, whose right side is m ÷ I × the net benefit."""
    growth = 1 + rate
    return ((growth**m - 1) * growth**LIFE - m / investment * SALVAGE * rate) / (growth**LIFE - 1)


@pytest.mark.parametrize("m", [1, 2, 3])
def test_the_closed_forms_of_the_simplified_method_give_the_ledgers_figures(m):
    found = hydroledger.appraise(EXAMPLES / "simplified.toml", {"timeline.construction_months": 12 * m})
    for (investment, net), rate, irr, npv in (
        (FINANCIAL, 0.10, "firr", "fnpv"),
        (ECONOMIC, 0.12, "eirr", "enpv"),
    ):
        assert found.indicators[npv] == pytest.approx(present_value(investment, net, m, rate), abs=0.1)
        assert left_side(investment, m, found.indicators[irr]) == pytest.approx(
            m / investment * net, rel=1e-7
        )


def test_a_lender_would_fund_the_bankable_example():
    base = hydroledger.appraise(EXAMPLES / "bankable/project.toml")
    assert base.warnings == []
    assert base.indicators["dscr_min"] > 1.4 and 0.14 < base.indicators["equity_irr"] < 0.20
    assert base.indicators["debt"] / base.indicators["project_cost"] < 0.8
    assert min(filter(None, years(base, "cover", "llcr"))) > 1.4


def test_only_powers_share_of_the_dam_enters_the_multi_purpose_example():
    settings = {"construction": False, "loans": False, "working_capital": False}
    found = hydroledger.appraise(EXAMPLES / "multi-purpose.toml", settings)
    dedicated, dam = 1600 + 130 + 2000 + 260 + 200, 6000 + 480
    assert found.indicators["project_cost"] == pytest.approx((dedicated + dam * 1300 / 3000) * 10_000)
    assert hydroledger.appraise(EXAMPLES / "multi-purpose.toml").warnings == []
