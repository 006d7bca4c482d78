"""The chart of accounts. These names are stored in ledgers, so none ever changes.

A name is a path. An account whose comment ends in "by ..." has one child for each asset, loan, sale or cost
of the project, named as in the project file.
"""

from enum import StrEnum
from functools import lru_cache
from itertools import accumulate


class Layer(StrEnum):
    """An entry balances within one layer. `energy` counts watt-hours; the others count money."""

    FINANCIAL = "financial"
    TAX = "tax"
    TARIFF = "tariff"
    ECONOMIC = "economic"
    ENERGY = "energy"
    COVER = "cover"


ASSETS, LIABILITIES, EQUITY, INCOME, EXPENSES = "Assets", "Liabilities", "Equity", "Income", "Expenses"
FINANCIAL = (ASSETS, LIABILITIES, EQUITY, INCOME, EXPENSES)

CASH = "Assets:Cash"
CONSTRUCTION_FUNDS = "Assets:ConstructionFunds"  # drawn ahead of spending
DEBT_SERVICE_RESERVE = "Assets:DebtServiceReserve"  # by loan
MAINTENANCE_RESERVE = "Assets:MaintenanceReserve"  # by renovation
WORKING_CAPITAL = "Assets:WorkingCapital"
RECEIVABLES = "Assets:WorkingCapital:Receivables"
SPARES = "Assets:WorkingCapital:Spares"
COST_COVER = "Assets:WorkingCapital:CostCover"
OTHER_WORKING_CAPITAL = "Assets:WorkingCapital:Other"
INPUT_VAT = "Assets:InputVat"
MAT_CREDIT = "Assets:MatCredit"
DEFERRED_TAX_ASSET = "Assets:DeferredTax"
CLAIMS = "Assets:Claims"  # on insurers, contractors and buyers, such as a surcharge; actual books only
ADVANCES = "Assets:Advances"  # paid to contractors and suppliers; actual books only
DEPOSITS = "Assets:Deposits"  # fixed and security deposits; actual books only
INTEREST_RECEIVABLE = "Assets:InterestReceivable"  # actual books only
TAX_WITHHELD = "Assets:TaxWithheld"  # deducted at source from receipts; actual books only
OTHER_ASSETS = "Assets:Other"  # actual books only
IN_PROGRESS = "Assets:Construction"
WORKS = "Assets:Construction:Works"  # by asset
PHYSICAL_CONTINGENCY = "Assets:Construction:PhysicalContingency"
PRICE_CONTINGENCY = "Assets:Construction:PriceContingency"
IDC = "Assets:Construction:Interest"  # by loan
LOAN_FEES = "Assets:Construction:Fees"  # by loan
CONSTRUCTION_EXCHANGE = "Assets:Construction:Exchange"  # by loan
LAND = "Assets:Land"  # by asset
FIXED_COST = "Assets:Fixed:Cost"  # by asset
FIXED_DEPRECIATION = "Assets:Fixed:Depreciation"  # by asset
INTANGIBLE_COST = "Assets:Intangible:Cost"  # by asset
INTANGIBLE_AMORTISATION = "Assets:Intangible:Amortisation"  # by asset

TERM_LOANS = "Liabilities:Loans"  # by loan
INTEREST_PAYABLE = "Liabilities:InterestPayable"  # by loan
WORKING_CAPITAL_LOAN = "Liabilities:WorkingCapitalLoan"
SHORT_TERM_LOAN = "Liabilities:ShortTermLoan"
OUTPUT_VAT = "Liabilities:OutputVat"
TAX_PAYABLE = "Liabilities:IncomeTax"  # actual books only
DEFERRED_TAX_LIABILITY = "Liabilities:DeferredTax"
PAYABLES = "Liabilities:Payables"  # actual books only
RETENTION = "Liabilities:Retention"  # kept back from contractors; actual books only
WITHHOLDING_PAYABLE = "Liabilities:TaxWithheld"  # deducted at source from payments; actual books only
SHAREHOLDER_LOANS = "Liabilities:ShareholderLoans"  # actual books only

CAPITAL = "Equity:Capital"
SHARE_CAPITAL = "Equity:Capital:Construction"
FOREIGN_CAPITAL = "Equity:Capital:Foreign"  # by owner
WORKING_CAPITAL_EQUITY = "Equity:Capital:WorkingCapital"
RESERVE_EQUITY = "Equity:Capital:DebtServiceReserve"
SHORTFALL_EQUITY = "Equity:Capital:Shortfall"
CAPITAL_RETURNED = "Equity:CapitalReturned"
CAPITAL_RESERVE = "Equity:CapitalReserve"
CONSTRUCTION_GRANTS = "Equity:CapitalReserve:Construction"  # by grant
OPERATING_GRANTS = "Equity:CapitalReserve:Operation"  # by grant
STATUTORY_RESERVE = "Equity:StatutoryReserve"
RETAINED_PROFIT = "Equity:RetainedProfit"
DIVIDENDS = "Equity:Dividends"

SALES = "Income:Sales"
ENERGY_SALES = "Income:Sales:Energy"  # by sale
CAPACITY_SALES = "Income:Sales:Capacity"  # by sale
CARBON_INCOME = "Income:Carbon"  # by income
CERTIFICATE_INCOME = "Income:Certificates"  # by income
SUBSIDY_INCOME = "Income:Subsidy"  # by income
OTHER_INCOME = "Income:Other"  # by income
INTEREST_INCOME = "Income:Interest"  # on deposits and cash
PASSED_THROUGH = "Income:PassedThrough"  # by cost
DELAY_DAMAGES = "Income:DelayDamages"  # from the contractor
DISPOSAL = "Income:Disposal"  # the gain or loss at wind-up

OPERATING_COSTS = "Expenses:Operating"
RUNNING_COSTS = "Expenses:Operating:Running"  # by cost
INSURANCE = "Expenses:Operating:Insurance"  # by cost
ROYALTY = "Expenses:Operating:Royalty"  # by cost
WHEELING = "Expenses:Operating:Wheeling"  # by cost
BANKING = "Expenses:Operating:Banking"  # by cost
ROUNDING = "Expenses:Operating:Rounding"  # actual books only
SALES_TAX = "Expenses:SalesTax"  # by cost
VAT_SURCHARGE = "Expenses:VatSurcharge"
DEPRECIATION = "Expenses:Depreciation"  # by asset
AMORTISATION = "Expenses:Amortisation"  # by asset
INTEREST = "Expenses:Interest"
LOAN_INTEREST = "Expenses:Interest:Loans"  # by loan
WORKING_CAPITAL_INTEREST = "Expenses:Interest:WorkingCapital"
SHORT_TERM_INTEREST = "Expenses:Interest:ShortTerm"
SHAREHOLDER_INTEREST = "Expenses:Interest:Shareholders"  # actual books only
EXCHANGE_LOSS = "Expenses:Exchange"  # a gain is negative; by loan
INCOME_TAX = "Expenses:IncomeTax"
CURRENT_TAX = "Expenses:IncomeTax:Current"
DEFERRED_TAX = "Expenses:IncomeTax:MatCredit"
DEFERRED_TAX_CHARGE = "Expenses:IncomeTax:Deferred"  # on timing differences

# What real books wait to receive or to pay, beside the working capital that a plan has.
SUNDRY_ASSETS = (CLAIMS, ADVANCES, DEPOSITS, INTEREST_RECEIVABLE, TAX_WITHHELD, OTHER_ASSETS)
SUNDRY_LIABILITIES = (PAYABLES, RETENTION, WITHHOLDING_PAYABLE)

INCOME_KINDS = {
    "carbon": CARBON_INCOME,
    "certificates": CERTIFICATE_INCOME,
    "subsidy": SUBSIDY_INCOME,
    "other": OTHER_INCOME,
}
COST_KINDS = {
    "operating": RUNNING_COSTS,
    "insurance": INSURANCE,
    "royalty": ROYALTY,
    "wheeling": WHEELING,
    "banking": BANKING,
    "sales-tax": SALES_TAX,
}

TAX_BASIS = "Tax:Assets"  # written-down value; by asset
TAX_DEPRECIATION = "Tax:Depreciation"
TAX_LOSSES = "Tax:Losses"  # by fiscal year of origin
UNABSORBED_DEPRECIATION = "Tax:UnabsorbedDepreciation"
TAX_CREDIT = "Tax:Credit"  # by fiscal year of origin
TAXABLE_BEFORE_LOSSES = "Tax:Return:TaxableBeforeLosses"
TAXABLE_PROFIT = "Tax:Return:TaxableProfit"
NORMAL_TAX = "Tax:Return:NormalTax"
MINIMUM_TAX = "Tax:Return:MinimumTax"
TAX_DUE = "Tax:Return:Payable"
ADJUSTED_TAX = "Tax:AdjustedTax"  # as if there were no debt, for form B.1
DEBT_FREE_LOSSES = "Tax:WithoutDebt:Losses"  # by fiscal year of origin
DEBT_FREE_UNABSORBED = "Tax:WithoutDebt:UnabsorbedDepreciation"
DEBT_FREE_CREDIT = "Tax:WithoutDebt:Credit"  # by fiscal year of origin
TAX_CONTRA = "Tax:Contra"

TARIFF_COSTS = "Tariff:Costs"
TARIFF_OPERATING_COST = "Tariff:Costs:Operating"
TARIFF_DEPRECIATION = "Tariff:Costs:Depreciation"
TARIFF_LOAN_INTEREST = "Tariff:Costs:LoanInterest"
TARIFF_WORKING_CAPITAL_INTEREST = "Tariff:Costs:WorkingCapitalInterest"
TARIFF_RETURN_ON_EQUITY = "Tariff:Costs:ReturnOnEquity"
TARIFF_CARBON_SHARE = "Tariff:Costs:CarbonShare"
TARIFF_REQUIREMENT = "Tariff:Requirement"

DIRECT_BENEFIT = "Economic:Benefits:Direct"  # by source
ECONOMIC_RESIDUAL = "Economic:Benefits:Residual"
ECONOMIC_RECOVERY = "Economic:Benefits:WorkingCapital"
INDIRECT_BENEFIT = "Economic:Benefits:Indirect"  # by benefit
ECONOMIC_INVESTMENT = "Economic:Costs:Investment"
ECONOMIC_WORKING_CAPITAL = "Economic:Costs:WorkingCapital"
ECONOMIC_OPERATING_COST = "Economic:Costs:Operating"
ECONOMIC_RENOVATION = "Economic:Costs:Renovation"
INDIRECT_COST = "Economic:Costs:Indirect"  # by cost
ECONOMIC_COSTS = "Economic:Costs"
SOCIETY = "Economic:Society"

ENERGY_GENERATED = "Energy:Generated"
ENERGY_LOST = "Energy:Lost"  # by loss
ENERGY_SALEABLE = "Energy:Saleable"
ENERGY_SOLD = "Energy:Saleable:Sold"  # by sale
ENERGY_UNSOLD = "Energy:Saleable:Unsold"

SPREAD = "Cover:Spread"
SPREAD_TAX = "Cover:Spread:IncomeTax"  # a period's share of its fiscal year's tax, less what it was charged
SPREAD_ADJUSTED_TAX = "Cover:Spread:AdjustedTax"
SPREAD_VAT = "Cover:Spread:Vat"
SPREAD_CHARGES = "Cover:Spread:Charges"  # the surcharge on VAT, and shares of profit
SPREAD_RECEIVABLES = "Cover:Spread:Receivables"  # their yearly mean, less what the season leaves unpaid
SPREAD_DIVIDENDS = "Cover:Spread:Dividends"  # and capital returned, after withholding
IDLE_INTEREST = "Cover:InterestOnCash"  # after tax, on cash that already belongs to the owners
DIVIDEND_TAX = "Cover:DividendTax"  # withheld from what the owners are paid
CHARGES_ON_DAMAGES = "Cover:ChargesOnDamages"  # the tax and shares of profit that delay damages bear
DUE_UNPAID = "Cover:DueUnpaid"  # principal that fell due, less what was paid; by loan
KEPT_BACK = "Cover:KeptBack"  # from a sweep, for the coming months
LOWEST_CASH = "Cover:LowestCash"  # at any month end of the project year so far
COVER_CONTRA = "Cover:Contra"

_LAYERS = dict.fromkeys(FINANCIAL, Layer.FINANCIAL) | {
    "Tax": Layer.TAX,
    "Tariff": Layer.TARIFF,
    "Economic": Layer.ECONOMIC,
    "Energy": Layer.ENERGY,
    "Cover": Layer.COVER,
}


def layer_of(account: str) -> Layer:
    return _LAYERS[account.partition(":")[0]]


@lru_cache(maxsize=65_536)
def child(parent: str, name: object) -> str:
    return f"{parent}:{name}"


@lru_cache(maxsize=65_536)
def lineage(account: str) -> tuple[str, ...]:
    """An account's parents from the root, and then itself."""
    return tuple(accumulate(account.split(":"), child))


@lru_cache(maxsize=65_536)
def is_under(account: str, parents: tuple[str, ...]) -> bool:
    """True for any of the parents themselves, and for whatever lies below one."""
    return any(account == parent or account.startswith(parent + ":") for parent in parents)
