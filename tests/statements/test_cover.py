from pytest import approx

from tests.projects import small, years


def test_balances_are_counted_once_when_no_project_year_ends_in_the_first_fiscal_year():
    plant = small({"loans.bank": {"amount": 400, "rate": "0%", "years": 4}, "timeline.year_starts": "April"})
    # A year after COD, 300 is owed against equity of 600 and a profit of 100.
    assert years(plant, "cover", "gearing")[:2] == [None, approx(0.3)]
