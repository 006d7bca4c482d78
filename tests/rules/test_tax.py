"""Small ledgers, worked out on paper. Depreciation is 200 a year, so a price of 0.30 is a profit of 100."""

import pytest

from tests.projects import small, years


def taxed(prices=0.3, settings=None, **tax):
    return small({"sales.grid.price": prices, "tax": {"rate": "30%", **tax}, **(settings or {})})


def row(plant, key):
    return years(plant, "tax", key)


def test_losses_are_used_oldest_first_and_lapse():
    plant = taxed([0.1, 0.15, 0.23, 0.22, 0.3], loss_years=2)
    assert row(plant, "loss_used") == [0, 0, 30, 20, 0]
    assert row(plant, "loss_lapsed") == [0, 0, 0, 70, 30]
    assert row(plant, "tax_payable") == [0, 0, 0, 0, 30]


def test_a_holiday_list_ends_and_uses_losses_all_the_same():
    plant = taxed([0.1, 0.35], holiday=["100%", "100%", "50%"])
    assert row(plant, "loss_used") == [0, 100, 0, 0, 0]
    assert row(plant, "tax_payable") == [0, 0, 22.5, 45, 45]


def test_unabsorbed_depreciation_outlives_a_business_loss_and_is_used_after_it():
    plant = taxed(
        [0, 0.23, 0.5],
        {"costs.om.amount": [50, 0], "shortfall.source": "equity"},
        loss_years=1,
        unabsorbed_depreciation=True,
    )
    assert row(plant, "loss_carried") == [50, 20, 0, 0, 0]
    assert row(plant, "depreciation_carried") == [200, 200, 0, 0, 0]
    assert row(plant, "taxable_profit") == [0, 0, 100, 300, 300]


@pytest.mark.parametrize(("year_starts", "first"), [("July", 200), ("June", 100), ("January", 200)])
def test_the_half_year_rule_turns_on_180_days(year_starts, first):
    terms = {
        "timeline.year_starts": year_starts,
        "assets.plant.tax": {"method": "written-down", "rate": "20%"},
    }
    plant = taxed(settings=terms, half_year_rule=True)
    assert row(plant, "tax_depreciation")[:2] == [first, (1000 - first) * 0.2]


MAT = {"holiday": ["100%", "100%"], "minimum_rate": "20%"}


def test_credit_never_takes_tax_below_the_minimum_and_lapses_by_its_year():
    plant = taxed(**MAT, credit_years=2)
    assert row(plant, "credit_earned") == [20, 20, 0, 0, 0]
    assert row(plant, "credit_used") == [0, 0, 10, 10, 0]
    assert row(plant, "credit_lapsed") == [0, 0, 0, 10, 10]
    assert years(plant, "profit_loss", "income_tax") == [20, 20, 20, 20, 30]


def test_credit_as_an_asset_moves_profit_but_not_cash():
    plant = taxed(**MAT, credit_years=2, credit_as_asset=True)
    assert years(plant, "balance_sheet", "mat_credit") == [20, 40, 30, 10, 0]
    assert years(plant, "profit_loss", "income_tax") == [0, 0, 30, 40, 40]
    assert years(plant, "sources_uses", "income_tax") == [20, 20, 20, 20, 30]


def test_final_mat_earns_no_credit():
    assert row(taxed(**MAT), "tax_payable") == [20, 20, 30, 30, 30]
    assert row(taxed(**MAT, credit_years={"1": 15, "2031": 0}), "credit_earned") == [20, 0, 0, 0, 0]


def test_the_concessional_regime_has_no_mat_or_holiday_and_caps_old_credit():
    plant = taxed(
        holiday="100%", minimum_rate="20%", credit_years=15, concessional={"rate": "24%", "from_year": 2032}
    )
    assert row(plant, "minimum_tax") == [20, 20, 0, 0, 0]
    assert row(plant, "credit_used") == [0, 0, 6, 6, 6]
    assert row(plant, "tax_payable") == [20, 20, 18, 18, 18]


def test_the_best_holiday_waits_for_profit_but_ends_in_time():
    plant = taxed([0.2, 0.3, 0.4, 0.5, 0.9], best_holiday={"years": 2, "within": 4})
    assert row(plant, "tax_payable") == [0, 30, 0, 0, 210]


def test_adjusted_tax_is_the_return_without_interest_or_else_on_ebit():
    loan = {"loans.bank": {"amount": 400, "rate": "10%", "years": 4}}
    # EBIT is -100, then 100 a year. The return sets the first year's loss against the second's profit.
    assert years(taxed([0.1, 0.3], loan), "form_b1", "5") == [0, 0, 30, 30, 30]
    on_ebit = taxed([0.1, 0.3], loan | {"appraisal.adjusted_tax": "ebit"})
    assert years(on_ebit, "form_b1", "5") == [0, 30, 30, 30, 30]
