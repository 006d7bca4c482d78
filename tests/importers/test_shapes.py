"""Exports in the shapes of real ones: each is read rightly, or refused with a way forward."""

from datetime import date
from pathlib import Path

import pytest

import hydroledger

EXPORTS = Path(__file__).with_name("exports")
MARCH = {"date": date(2025, 3, 31)}


def preview(name, **options):
    return hydroledger.Ledger().import_books(EXPORTS / name, dry_run=True, **options)


@pytest.mark.parametrize(
    ("name", "options", "layout", "entries", "debits", "first", "last"),
    [
        ("books-as-bank-a.csv", {}, "quickbooks", 3, 24240.5, "2025-01-15", "2025-03-28"),
        ("books-as-bank-c.iif", {}, "iif", 2, 6910, "2025-01-23", "2025-02-19"),
        ("false-unbalanced-a.txt", {}, "fec", 2, 5184.2, "2025-01-14", "2025-02-28"),
        ("red-ink-total.csv", {}, "kingdee", 2, 700, "2025-01-31", "2025-02-28"),
        ("yearless-date-a.csv", {"year": 2025}, "journal", 3, 44200, "2025-03-22", "2025-03-28"),
        ("polish.csv", {"encoding": "cp1250"}, "journal", 1, 500, "2025-04-03", "2025-04-03"),
        ("tb-refused-a.csv", MARCH, "trial-balance", 1, 59000, "2025-03-31", "2025-03-31"),
        ("tb-refused-d.csv", MARCH, "trial-balance", 1, 572000, "2025-03-31", "2025-03-31"),
        ("tb-wrong-period-a.csv", MARCH, "trial-balance", 1, 22200, "2025-03-31", "2025-03-31"),
        (
            "tb-wrong-period-a.csv",
            {"date": date(2025, 2, 28)},
            "trial-balance",
            1,
            15200,
            *["2025-02-28"] * 2,
        ),
    ],
)
def test_books(name, options, layout, entries, debits, first, last):
    result = preview(name, **options)
    read = [result[key] for key in ("layout", "entries", "debits", "first_date", "last_date", "warnings")]
    assert read == [layout, entries, debits, first, last, []]
    assert result["receipts"] is None and "balanced" in result["evidence"]


@pytest.mark.parametrize(
    ("name", "receipts", "payments"),
    [
        ("unsigned-as-receipts-a.csv", 52000, 6000),
        ("unsigned-as-receipts-d.csv", 50.9, 4650),
        ("unknown-heading-a.csv", 52000, 1800),
        ("unknown-heading-d.csv", 5200, 180),
        ("swedish.csv", 5200, 180),
    ],
)
def test_statements(name, receipts, payments):
    result = preview(name, mapping=EXPORTS / "swedish.toml" if name == "swedish.csv" else "none.toml")
    assert (result["receipts"], result["payments"], result["warnings"]) == (receipts, payments, [])


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("books-as-bank-e.csv", {}, "register"),
        ("journal-as-tb.csv", MARCH, "holds dates"),
        ("tb-wrong-period-a.csv", {}, "different periods"),
        ("tb-wrong-period-a.csv", {"date": date(2025, 6, 30)}, "different periods"),
        ("yearless-date-a.csv", {}, "'Mar 22' has no year"),
        ("error-cells.xlsx", {}, "#REF!"),
        ("polish.csv", {}, "encoding is doubtful"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(hydroledger.InputError, match=message):
        preview(name, **options)


def test_what_was_understood_is_shown():
    result = preview("unknown-heading-a.csv")
    assert result["columns"] == {
        "date": "交易日期",
        "memo": "交易摘要",
        "amount": "交易金额",
        "balance": "本次余额",
        "note": "对手信息",
        "ignore": ["交易时间"],
    }
    text = " ".join(result.text().split())
    assert (
        "from 2025-01-14 to 2025-02-17" in text
        and "receipts are 52,000.00, and its payments 1,800.00" in text
    )
    assert "the running balance" in text and "ignore 交易时间" in text
    assert "逐笔余额" in preview("unknown-heading-a.csv", lang="zh").text()


def test_red_ink_stays_in_its_own_column():
    result = preview("red-ink-total.csv")
    assert result["accounts"][1] == {"name": "6602 管理费用", "debits": 700, "credits": 0}
    assert "printed_total" in result["evidence"]
