"""A wrong suggestion is worse than none."""

import pytest

from ledger.core.errors import InputError
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.natures import Clues
from ledger.importers.suggestions import suggest

RUNNING = "Expenses:Operating:Running"


@pytest.mark.parametrize(
    ("name", "account"),
    [
        ("Interest on Fixed Deposits", "Income:Interest"),
        ("Interest Accrued on FD", "Assets:InterestReceivable"),
        ("Interest Accrued but not Due", "Liabilities:InterestPayable"),
        ("Interest on Directors' Loan", "Expenses:Interest:Shareholders"),
        ("Interest on Late Payment of TDS", ""),
        ("Insurance Claim Receivable", "Assets:Claims"),
        ("Insurance Claim Received", "Income:Other"),
        ("Prepaid Insurance", "Assets:Other"),
        ("Deferred Tax Expense", "Expenses:IncomeTax:Deferred"),
        ("Deferred Tax Liability", "Liabilities:DeferredTax"),
        ("Deferred Tax Asset", "Assets:DeferredTax"),
        ("Equipment Rental", RUNNING),
        ("Vehicle Running Expenses", RUNNING),
        ("Sale of Power @18% IGST", "Income:Sales:Energy"),
        ("IGST Sales @18%", "Income:Sales:Energy"),
        ("Output IGST @18%", "Liabilities:OutputVat"),
        ("IGST Input", "Assets:InputVat"),
        ("GST Expense (ineligible ITC)", RUNNING),
        ("Unsecured Loan from Directors", "Liabilities:ShareholderLoans"),
        ("Loan - Mr Sharma (Director)", "Liabilities:ShareholderLoans"),
        ("Loan to Staff", "Assets:Other"),
        ("Vehicle Loan", ""),
        ("Retention Money Payable", "Liabilities:Retention"),
        ("TDS Payable", "Liabilities:TaxWithheld"),
        ("TDS Receivable", "Assets:TaxWithheld"),
        ("Capital Advances", "Assets:Advances"),
        ("Advance from Customers", "Liabilities:Payables"),
        ("Advance Income Tax", "Liabilities:IncomeTax"),
        ("Fixed Deposit with SBI", "Assets:Deposits"),
        ("Bank Guarantee Commission", RUNNING),
        ("Provision for Income Tax", "Liabilities:IncomeTax"),
        ("Dividend Payable", "Liabilities:Payables"),
        ("Salary Advance", "Assets:Advances"),
        ("Depreciation on Plant", "Expenses:Depreciation"),
        ("Hill Equipment Pvt Ltd", ""),
        ("Indian Energy Exchange", ""),
        ("Sale of Fixed Assets", ""),
        ("1122 应收账款", "Assets:WorkingCapital:Receivables"),
        ("2211 应付职工薪酬", "Liabilities:Payables"),
        ("660302 财务费用-利息收入", "Income:Interest"),
        ("660303 财务费用-手续费", RUNNING),
        ("6801 所得税费用", "Expenses:IncomeTax:Current"),
        ("1801 长期待摊费用", ""),
    ],
)
def test_by_its_words_and_code(name, account):
    assert suggest(name, ChartOfAccounts()) == account


@pytest.mark.parametrize(
    ("name", "clues", "account"),
    [
        ("HDFC Bank", Clues("Secured Loans"), "Liabilities:Loans"),
        ("Turbine Works", Clues("Sundry Creditors"), "Liabilities:Payables"),
        ("Equipment", Clues("Indirect Expenses"), RUNNING),
        ("Interest", Clues(net=-5), "Income:Interest"),
        ("Interest", Clues(net=5), "Expenses:Interest:Loans"),
        ("Rent", Clues(net=-5), ""),
        ("615 Entretien materiel", Clues(is_french=True), RUNNING),
        ("627 Banque", Clues(is_french=True), ""),
        ("neft hdfc bank sharma", Clues(net=5, is_narration=True), ""),
    ],
)
def test_by_its_group_and_side(name, clues, account):
    assert suggest(name, ChartOfAccounts(), clues) == account


def test_the_clues_come_from_the_file(desk):
    with pytest.raises(InputError, match="nothing was posted"):
        desk.post(
            "Date,Account,Group,Debit,Credit\n2024-01-05,SBI Bank,Secured Loans,5,\n2024-01-05,Interest,,,5\n"
        )
    assert desk.mapping.read_text().endswith('"? Income:Interest"\n"SBI Bank" = "? Liabilities:Loans"\n')
