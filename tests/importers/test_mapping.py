from pathlib import Path

import pytest

from ledger.core.entries import Flow, Kind
from ledger.core.errors import InputError
from ledger.importers.chart import LEAVES, ChartOfAccounts
from ledger.importers.layouts import package_data
from ledger.importers.posting import Mapper
from ledger.importers.suggestions import placed, suggest
from tests.importers.support import JOURNAL, OWN

BOOKS = JOURNAL + "2024-01-05,1,HDFC Bank,10,,Draw\n2024-01-05,1,IREDA Term Loan,,10,Draw\n"
PROJECT = ["Liabilities:Loans:term", "Liabilities:Loans:bridge", "Assets:Fixed:Cost:plant"]
EXPORT = "entry,date,account,debit,credit,memo,flow,kind,energy_kwh\n"


def test_nothing_is_posted_until_the_suggestions_are_confirmed(desk):
    for _ in range(2):
        with pytest.raises(InputError, match="no account is confirmed for 'HDFC Bank', 'IREDA Term Loan'"):
            desk.post(BOOKS, own=PROJECT)
    text = desk.mapping.read_text()
    assert text.endswith('"HDFC Bank" = "? Assets:Cash"\n"IREDA Term Loan" = "? Liabilities:Loans:term"\n')
    desk.mapping.write_text(text.replace('"? ', '"'))
    assert desk.post(BOOKS, own=PROJECT)[0].postings == (
        ("Assets:Cash", 1000, Flow.NONE, "HDFC Bank"),
        ("Liabilities:Loans:term", -1000, Flow.DRAWN, "IREDA Term Loan"),
    )


def test_adding_accounts_keeps_what_the_user_typed(desk):
    above, below = (
        "# mine\n[Accounts]\n“hdfc  bank” = “assets: cash”  # checked\n",
        '# rules\n[bank]\nx = "?"\n',
    )
    desk.mapping.write_bytes(f"{above}\n{below}".replace("\n", "\r\n").encode("utf-16"))
    with pytest.raises(InputError, match=r"confirmed for 'IREDA Term Loan'\."):
        desk.post(BOOKS)
    assert desk.mapping.read_text("utf-8") == f'{above}"IREDA Term Loan" = "? Liabilities:Loans"\n\n{below}'


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("Liabilities:Lons:term", "Did you mean Liabilities:Loans:term?"),
        ("Expenses:Interest", "is a heading of the chart. Choose from Expenses:Interest:Loans"),
        ("Tax:Losses", "is not in the chart"),
        ("Assets:Cash:", "is not in the chart"),
    ],
)
def test_a_target_must_lie_under_a_leaf(desk, target, message):
    with pytest.raises(InputError) as caught:
        desk.post(BOOKS, {"HDFC Bank": target}, PROJECT)
    assert message in str(caught.value)


def test_a_loan_that_the_project_lacks_gets_a_warning(desk):
    desk.post(BOOKS, {"HDFC Bank": "Assets:Cash:HDFC", "IREDA Term Loan": "Liabilities:Loans:trem"}, PROJECT)
    assert desk.source.warnings == [
        "Liabilities:Loans:trem is not in the project file. Did you mean Liabilities:Loans:term?"
    ]


@pytest.mark.parametrize(
    ("name", "account"),
    [
        ("Interest on Term Loan", "Expenses:Interest:Loans"),
        ("Bank Charges", "Expenses:Operating:Running"),
        ("Accumulated Depreciation - Plant", "Assets:Fixed:Depreciation"),
        ("Plant & Machinery", "Assets:Fixed:Cost:plant"),
        ("4103 本年利润", "Equity:RetainedProfit"),
        ("222101 应交税费-进项税额", "Assets:InputVat"),
        ("661 Intérêts des emprunts", "Expenses:Interest:Loans"),
        ("Income:Rent", ""),
        ("Highland Traders", ""),
    ],
)
def test_suggestions(name, account):
    assert suggest(name, ChartOfAccounts(PROJECT)) == account


def test_each_keyword_suggests_a_leaf():
    assert {rule["account"] for rule in package_data("keywords.toml")["suggest"]} <= set(LEAVES)


def test_the_export_is_read_back_with_no_mapping(desk):
    text = EXPORT + (
        "1,2024-01-31,Assets:Cash,50.00,,'=10 kWh × 5,,normal,\n"
        "1,2024-01-31,Income:Sales:Energy:grid,,50.00,'=10 kWh × 5,,normal,10.001\n"
        "2,2024-01-31,Liabilities:Loans:term,5.00,,'tis paid,prepaid,wind-up,\n"
        "2,2024-01-31,Assets:Cash,,5.00,'tis paid,,wind-up,\n"
    )
    sale, energy, repayment = desk.post(text)
    assert (sale.memo, repayment.memo) == ("=10 kWh × 5", "'tis paid")
    assert [posting[:2] for posting in energy.postings] == [
        ("Energy:Saleable:Sold:grid", 10001),
        ("Energy:Generated", -10001),
    ]
    assert (repayment.kind, [p.flow for p in repayment.postings]) == (Kind.WIND_UP, [Flow.PREPAID, Flow.NONE])
    assert len({sale.key, energy.key, repayment.key}) == 3
    assert not desk.mapping.exists()


def test_a_path_outside_the_chart_is_counted_under_its_heading_with_a_warning(desk):
    text = OWN + "1,2024-01-31,Expenses:Repairs,5,,\n1,2024-01-31,Assets:Bank,,5,\n"
    [entry] = desk.post(text, {"Assets:Bank": "Assets:Cash"})
    assert [p.account for p in entry.postings] == ["Expenses:Operating:Running:Repairs", "Assets:Cash"]
    assert "Expenses:Repairs is not in the chart" in desk.source.warnings[0]


def test_faults_in_the_exports_own_columns(desk):
    assert "line 2: 'lent' is not a flow" in desk.refusal(EXPORT + "1,2024-01-31,Assets:Cash,5,,,lent,,\n")
    assert "line 2: energy_kwh stands beside" in desk.refusal(EXPORT + "1,2024-01-31,Assets:Cash,5,,,,,9\n")


@pytest.mark.parametrize(
    ("path", "account"),
    [
        ("Assets:Bank:HDFC", "Assets:Cash:Bank:HDFC"),
        ("assets:AccountsReceivable", "Assets:WorkingCapital:Receivables:AccountsReceivable"),
        ("Assets:Receivables", "Assets:WorkingCapital:Receivables"),
        ("Assets:Equipment", "Assets:Fixed:Cost:plant"),
        ("Assets:AccumulatedDepreciation", "Assets:Fixed:Depreciation:AccumulatedDepreciation"),
        ("Assets:Loan to staff", "Assets:Other:Loan to staff"),
        ("Liabilities:TermLoan", "Liabilities:Loans:term"),
        ("Liabilities:Loan", "Liabilities:Loans:Loan"),
        ("Income:Rent", "Income:Other:Rent"),
        ("Income:Electricity", "Income:Sales:Energy:Electricity"),
        ("Expenses:Bank Charges", "Expenses:Operating:Running:Bank Charges"),
        ("Expenses:Tax", "Expenses:IncomeTax:Current:Tax"),
        ("Equity:RetainedEarnings", "Equity:RetainedProfit:RetainedEarnings"),
        ("Bank", None),
    ],
)
def test_a_path_is_placed_by_its_words_and_never_leaves_its_root(path, account):
    assert placed(path, ChartOfAccounts(PROJECT)) == account


def test_one_of_several_costs_is_suggested_only_for_a_like_name():
    running = "Expenses:Operating:Running"
    chart = ChartOfAccounts([f"{running}:staff", f"{running}:upkeep"])
    assert [suggest(name, chart) for name in ("Staff wages", "Office rent")] == [f"{running}:staff", running]


def test_lines_saved_during_an_import_are_kept(desk):
    entries = Mapper(desk.open(BOOKS), desk.mapping, ChartOfAccounts(), None).entries()
    desk.mapping.write_text(typed := '[accounts]\n"HDFC Bank" = "Assets:Cash:HDFC"\n')
    with pytest.raises(InputError, match="nothing was posted"):
        list(entries)
    assert desk.mapping.read_text() == f'{typed}"IREDA Term Loan" = "? Liabilities:Loans"\n'


def test_a_mapping_that_cannot_take_more_lines_is_left_as_it_is(desk):
    desk.mapping.write_text(typed := 'accounts = { "HDFC Bank" = "Assets:Cash" }\n')
    with pytest.raises(InputError, match=r"mapping.toml: it lacks 'IREDA Term Loan', and was left"):
        desk.post(BOOKS)
    assert desk.mapping.read_text() == typed


def test_an_interrupted_import_leaves_the_mapping_whole(desk, monkeypatch):
    def half_written(path, text, encoding):
        path.write_bytes(text[:9].encode(encoding))
        raise KeyboardInterrupt

    desk.mapping.write_text(typed := '[accounts]\n"HDFC Bank" = "Assets:Cash"\n')
    monkeypatch.setattr(Path, "write_text", half_written)
    with pytest.raises(KeyboardInterrupt):
        desk.post(BOOKS)
    assert desk.mapping.read_text() == typed
    assert sorted(desk.mapping.parent.iterdir()) == [desk.path, desk.mapping]
