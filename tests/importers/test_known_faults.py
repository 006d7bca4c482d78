"""What users of other importers have reported."""

from decimal import Decimal

import pytest

from ledger.core import accounts
from ledger.importers.comparison import Status, compare
from ledger.importers.source_file import summarise
from tests.importers.support import JOURNAL, OWN, envelope, voucher

NEW, DUPLICATE, CHANGED = Status
MAPPING = {"Fees": "Expenses:Operating:Running", "Bank": "Assets:Cash", "Rent": "Income:Other"}


def bank_amounts(desk, text, currency="INR"):
    return [entry[1][1] for entry in desk.read(text, currency)]


def fees(*entries):
    """Each entry is a number, a day of January and an amount."""
    return JOURNAL + "".join(
        f"2024-01-{day:02},{number},Fees,{amount},,Fee\n2024-01-{day:02},{number},Bank,,{amount},Fee\n"
        for number, day, amount in entries
    )


def statuses(desk, text, live):
    return [verdict.status for verdict in compare(desk.post(text, MAPPING), live)]


def test_brackets_are_negative(desk):
    assert bank_amounts(desk, "Date,Details,Amount\n2024-01-05,Fee,(45.00)\n") == [-4500]


def test_a_withdrawal_column_already_negative_is_not_flipped_twice(desk):
    text = "Date,Details,Withdrawal,Deposit\n2024-01-05,Fee,-45.00,\n2024-01-06,Sale,,10.00\n"
    assert bank_amounts(desk, text) == [-4500, 1000]


def test_one_negative_withdrawal_among_others_is_a_refund(desk):
    text = "Date,Details,Withdrawal,Deposit\n2024-01-05,Refund,-45.00,\n2024-01-06,Fee,10.00,\n"
    assert bank_amounts(desk, text) == [4500, -1000]


def test_number_style_is_decided_for_the_whole_file(desk):
    text = "Date;Details;Amount\n2024-01-05;A;-7.000\n2024-01-06;B;1.250,50\n"
    assert bank_amounts(desk, text) == [-700000, 125050]


@pytest.mark.parametrize(
    ("cell", "currency", "minor"),
    [("40,000", "NGN", 4000000), ("NGN 1,200.50", "NGN", 120050), (" -82.5 €", "EUR", -8250)],
)
def test_grouping_codes_and_symbols(desk, cell, currency, minor):
    assert (
        bank_amounts(desk, f'Date,Details,Amount\n2024-01-05,A,"{cell}"\n2024-01-06,B,-1\n', currency)[0]
        == minor
    )


@pytest.mark.parametrize("numbers", [(1, 2), ("", "")])
def test_the_same_fee_twice_is_two_entries_and_importing_again_adds_none(desk, numbers):
    text = fees(*((number, 5, 10) for number in numbers))
    live = desk.post(text, MAPPING)
    assert len({entry.key for entry in live}) == 2
    assert statuses(desk, text, []) == [NEW, NEW]
    assert statuses(desk, text, live) == [DUPLICATE, DUPLICATE]


def test_an_overlapping_file_adds_what_is_new_though_older_and_renumbered(desk):
    live = desk.post(fees((1, 2, 20), (2, 3, 30)), MAPPING)
    text = fees((1, 1, 10), (2, 2, 20), (3, 3, 30), (4, 4, 40))
    found = {match.entry.date.day: match.status for match in compare(desk.post(text, MAPPING), live)}
    assert found == {1: NEW, 2: DUPLICATE, 3: DUPLICATE, 4: NEW}


def test_a_voucher_put_in_before_another_of_the_same_day_is_new(desk):
    live = desk.post(fees((1, 5, 20)), MAPPING)
    assert statuses(desk, fees((1, 5, 10), (2, 5, 20)), live) == [DUPLICATE, NEW]


def test_a_known_id_with_other_amounts_is_reported(desk):
    live = desk.post(envelope(voucher([("Fees", "-10"), ("Bank", "10")])), MAPPING)
    renumbered = envelope(voucher([("Fees", "-10.00"), ("Bank", "10.00")], number=9))
    assert statuses(desk, renumbered, live) == [DUPLICATE]
    [verdict] = compare(desk.post(envelope(voucher([("Fees", "-12"), ("Bank", "12")]))), live)
    assert (verdict.status, verdict.known_key) == (CHANGED, live[0].key)


def test_an_edited_voucher_is_recognised_by_its_date_and_number(desk):
    live = desk.post(fees((1, 5, 10), (2, 5, 10)), MAPPING)
    assert statuses(desk, fees((1, 5, 12), (2, 5, 10)), live) == [DUPLICATE, CHANGED]
    assert (
        statuses(desk, fees((1, 5, 10), (2, 5, 10)).replace(",Fee\n", ",Charge\n"), live) == [DUPLICATE] * 2
    )


def test_files_that_each_count_from_one_do_not_collide(desk):
    live = desk.post(fees((1, 5, 10)), MAPPING)
    assert statuses(desk, OWN + "1,2024-01-05,Bank,7,,Let\n1,2024-01-05,Rent,,7,Let\n", live) == [NEW]


def test_ambiguous_dates_are_refused_until_the_order_is_given(desk):
    text = "Date,Details,Amount\n02/01/2019,A,-5\n"
    assert "line 2: '02/01/2019' is ambiguous" in desk.refusal(text)
    assert desk.read(text, date_order="dmy")[0][0] == "2019-01-02"
    assert desk.read(text, date_order="mdy")[0][0] == "2019-02-01"


def test_a_conversion_shows_its_rounding(desk):
    text = JOURNAL + "2024-01-05,1,Fees,$0.01,,\n2024-01-05,1,Fees,$0.01,,\n2024-01-05,1,Bank,,$0.02,\n"
    [entry] = desk.post(text, MAPPING, rate=Decimal("83.5"))
    assert [posting.amount for posting in entry.postings] == [84, 84, -167, -1]
    assert entry.postings[-1].account == accounts.ROUNDING
    assert entry.source.endswith("converted at 83.5")


def test_a_rate_converts_one_foreign_currency_only(desk):
    rate = Decimal(80)
    assert "already in INR" in desk.refusal(fees((1, 5, "₹1")), rate=rate)
    assert "mixes currencies" in desk.refusal(fees((1, 5, "$1"), (2, 5, "€1")), rate=rate)


def test_three_decimals_with_and_without_a_ledger(desk):
    text = fees((1, 5, "1.234"))
    assert desk.read(text, "TND") == [("2024-01-05", ("Fees", 1234), ("Bank", -1234))]
    amount = Decimal("1.234")
    assert summarise(desk.open(text, None)) == (1, 2, amount, {"Bank": (0, amount), "Fees": (amount, 0)})


def test_round_thousands_are_asked_about_though_the_currency_is_not_known(desk):
    assert "'3.500' is ambiguous" in desk.refusal(fees((1, 5, "3.500")), None)
    assert "'3.500' is ambiguous" in desk.refusal(fees((1, 5, "3.500")), rate=Decimal(80))
