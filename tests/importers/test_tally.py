import pytest

from tests.importers.support import envelope, voucher

PAYMENT = [("Réparations &amp; oil", "-120.50"), ("Bank", "120.50")]
READ = [("2024-04-01", ("Réparations & oil", 12050), ("Bank", -12050))]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be"])
def test_control_characters_and_any_encoding(desk, encoding):
    more = "<GSTCLASS>&#4; Not\x03 Applicable\x05</GSTCLASS><UDF:X>R & D</UDF:X><NARRATION>Oil</NARRATION>"
    assert desk.read(envelope(voucher(PAYMENT, more=more)).encode(encoding)) == READ
    assert (desk.entries[0].key, desk.entries[0].memo, desk.skipped) == ("id:g-1", "Oil", [])


def test_a_declaration_does_not_override_the_encoding_found(desk):
    assert (
        desk.read(('<?xml version="1.0" encoding="UTF-16"?>' + envelope(voucher(PAYMENT))).encode("utf-16"))
        == READ
    )


ITEM = (
    "<ALLINVENTORYENTRIES.LIST><AMOUNT>100</AMOUNT><BATCHALLOCATIONS.LIST><AMOUNT>100</AMOUNT>"
    "</BATCHALLOCATIONS.LIST><ACCOUNTINGALLOCATIONS.LIST><LEDGERNAME>Sales</LEDGERNAME><AMOUNT>100</AMOUNT>"
    "<CATEGORYALLOCATIONS.LIST><AMOUNT>100</AMOUNT></CATEGORYALLOCATIONS.LIST>"
    "</ACCOUNTINGALLOCATIONS.LIST></ALLINVENTORYENTRIES.LIST>"
)


def test_an_item_invoice_posts_each_amount_once_in_either_view(desk):
    expected = [("2024-04-01", ("Buyer", 11800), ("GST", -1800), ("Sales", -10000))]
    party = [("Buyer", "-118"), ("GST", "18")]
    assert desk.read(envelope(voucher(party, more=ITEM, tag="LEDGERENTRIES.LIST"))) == expected
    assert desk.read(envelope(voucher([*party, ("Sales", "100")], more=ITEM))) == expected


def test_a_foreign_amount_is_taken_at_its_value_in_the_books(desk):
    lines = [("Spares", "-$10.00 @ ₹ 83.50/$ = -₹ 835.00"), ("Bank", "835")]
    assert desk.read(envelope(voucher(lines))) == [("2024-04-01", ("Spares", 83500), ("Bank", -83500))]


def test_vouchers_outside_the_books_are_skipped(desk):
    text = envelope(
        voucher(PAYMENT, "a", 1, "<ISOPTIONAL>Yes</ISOPTIONAL>"),
        voucher([], "b", 2, "<ISCANCELLED>Yes</ISCANCELLED>"),
        voucher(PAYMENT, "c", 3, voucher_type="Purchase Order"),
        voucher(PAYMENT, "d", 4),
        voucher(PAYMENT, "d", 4),
    )
    assert desk.read(text) == READ
    assert [reason for _, reason in desk.source.skipped] == [
        "an optional voucher",
        "a cancelled voucher",
        "not posted in the books: Purchase Order",
        "it repeats an entry above, with the same id",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (envelope(voucher(PAYMENT[:1])), "line 2: the voucher Payment 1 does not balance"),
        (envelope(voucher(PAYMENT))[:-30], "damaged or cut short"),
        (envelope(voucher(PAYMENT), voucher([("A", "1"), ("B", "-1")])), "has the same id, g-1"),
        ('<!DOCTYPE e [<!ENTITY a "text">]><e>&a;</e>', "entities, which are never expanded"),
        ("<a>" * 100, "nested beyond the limit of 64"),
        (envelope(), "holds no Tally vouchers"),
    ],
)
def test_refusals(desk, text, message):
    assert message in desk.refusal(text)


@pytest.mark.parametrize(("balance", "warnings"), [("-1200.00", 1), ("0.00", 0), ("", 0)])
def test_opening_balances_of_masters_are_not_passed_over_in_silence(desk, balance, warnings):
    master = f'<LEDGER NAME="Bank"><OPENINGBALANCE TYPE="Amount">{balance}</OPENINGBALANCE></LEDGER>'
    assert desk.read(envelope(master, voucher(PAYMENT))) == READ
    assert sum("import the trial balance" in each for each in desk.source.warnings) == warnings
