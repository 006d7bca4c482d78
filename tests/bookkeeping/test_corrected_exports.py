"""A month that is exported again, after its vouchers were moved or deleted."""

from pathlib import Path

import pytest

import hydroledger
from tests.importers.support import JOURNAL, envelope, voucher
from tests.projects import command
from tests.tracking.plant import CASH, UPKEEP, actual, simple

APRIL = (("04-01", "PU/1", 100), ("04-15", "PU/2", 200), ("04-20", "PU/3", 400))
CORRECTED = (("04-01", "PU/1", 100), ("04-16", "PU/2", 200))


@pytest.fixture(autouse=True)
def plant():
    simple()


def export(vouchers, name="books.csv", **options):
    rows = (
        f"2031-{day},{no},{UPKEEP},{sum_},,Bill\n2031-{day},{no},{CASH},,{sum_},Bill\n"
        for day, no, sum_ in vouchers
    )
    Path(name).write_text(JOURNAL + "".join(rows), "utf-8")
    return hydroledger.Ledger().import_books(name, **options)


def cost():
    return actual("profit_loss")["operating_cost"]["Y1"]


def test_a_moved_voucher_is_the_same_and_a_deleted_one_is_named_and_reversed_on_request():
    export(APRIL)
    for options in ({"dry_run": True}, {}):
        result = export(CORRECTED, "corrected.csv", **options)
        assert (result["entries"], result["duplicates"], len(result["skipped"])) == (0, 1, 1)
        assert result["missing"] == [
            {"entry": 3, "date": "2031-04-20", "voucher": "PU/3", "memo": "Bill", "debits": 400}
        ]
    assert "PU/3" in export(CORRECTED, "corrected.csv", replace=True)["warnings"][0]
    assert cost() == 700
    assert export(CORRECTED, "corrected.csv", whole_months=True)["replaced"] == 1
    assert cost() == 300 and export(CORRECTED, "corrected.csv")["warnings"] == []


def test_other_books_and_other_months_are_left_alone():
    export((("03-31", "PU/0", 7), *APRIL))
    export((("04-30", "PAY/1", 30),), "payroll.csv")
    export((*APRIL, ("04-29", "PU/4", 800)), "later.csv")
    result = export(CORRECTED, "corrected.csv", whole_months=True)
    assert [each["voucher"] for each in result["missing"]] == ["PU/3", "PU/4"]
    assert cost() == 337


def test_a_voucher_moved_into_the_next_month_does_not_make_the_last_one_whole():
    export(APRIL)
    result = export((("05-02", "PU/3", 400), ("05-09", "PU/4", 50)), whole_months=True)
    assert (result["replaced"], result["missing"], cost()) == (1, [], 750)


def test_numbers_that_start_again_each_month_are_new_vouchers():
    export(APRIL)
    result = export([(day.replace("04-", "05-"), *rest) for day, *rest in APRIL], replace=True)
    assert (result["entries"], result["warnings"], cost()) == (3, [], 1400)


def test_a_voucher_with_a_true_id_is_missed_too():
    def day_book(*numbers):
        vouchers = (voucher([(UPKEEP, -n), (CASH, n)], f"g-{n}", n) for n in numbers)
        Path("day.xml").write_text(envelope(*vouchers).replace("202404", "203104"))
        return hydroledger.Ledger().import_books("day.xml")

    day_book(1, 2)
    assert [each["voucher"] for each in day_book(1)["missing"]] == ["Payment 2"]


def test_a_closed_month_is_not_reversed():
    export(APRIL)
    command("close", "2031-04")
    with pytest.raises(hydroledger.InputError, match=r"2031-04 is closed.*leave out --whole-months"):
        export(APRIL[:2], whole_months=True)
    assert cost() == 700
