from pytest import approx

from tests.projects import small, years


def test_balances_are_counted_once_when_no_project_year_ends_in_the_first_fiscal_year():
    plant = small({"loans.bank": {"amount": 400, "rate": "0%", "years": 4}, "timeline.year_starts": "April"})
    # A year after COD, 300 is owed against equity of 600 and a profit of 100.
    assert years(plant, "cover", "gearing")[:2] == [None, approx(0.3)]


def test_the_average_dscr_ends_with_the_senior_loan():
    junior = {"amount": 50, "rate": "0%", "years": 5, "rank": "subordinated"}
    plant = small({"loans.bank": {"amount": 280, "rate": "0%", "years": 2}, "loans.junior": junior})
    assert years(plant, "cover", "dscr") == [2, 2, 30, 30, 30]
    assert plant.indicators["dscr_average"] == 2
