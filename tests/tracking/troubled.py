"""Years of a troubled plant's books, with the truth about them. It uses nothing of the product.

The plant is late and over budget, is flooded, is paid late, misses payments, has its loan rescheduled, and is
adjusted by its auditor. The truth is kept as a cashier and a bank would keep it: each receipt and payment of
operation as it is made, and each sum on the day that it falls due.
"""

import calendar
import random
from collections import Counter
from datetime import date

CASH, LOAN, ACCRUED = "Assets:Cash", "Liabilities:Loans:bank", "Liabilities:InterestPayable:bank"
INTEREST, WORKS, PLANT = (
    "Expenses:Interest:Loans:bank",
    "Assets:Construction:Works:plant",
    "Assets:Fixed:Cost:plant",
)
BUYER, CAPITAL = "Assets:WorkingCapital:Receivables", "Equity:Capital:Construction"
CONTRACTOR, SUPPLIERS = "Liabilities:Payables:contractor", "Liabilities:Payables:suppliers"
BUDGET, DEBT, PLANNED_MONTHS, YEARS_KEPT = 12_000_000, 8_400_000, 12, 4
SEASONS = (3, 2, 3, 5, 9, 14, 16, 16, 14, 9, 5, 4)  # per cent of the year's energy

PROJECT = """
project = {{ name = "Troubled", currency = "USD" }}
timeline = {{ start = {start}, construction_months = 12, operating_years = 12, year_starts = {year_starts} }}
energy = {{ capacity_mw = 12, monthly_kwh = {monthly_kwh} }}
construction = {{ interest = "none" }}
assets.plant = {{ cost = 12_000_000 }}
sales.grid = {{ price = 0.1 }}
costs.om = {{ amount = 360_000 }}
working_capital = {{ receivable_months = 1 }}
covenants = {{ lock_up_dscr = 1.2, default_dscr = 1.05 }}
appraisal = {{ dscr = "cfads" }}

[loans.bank]
amount = 8_400_000
rate = {rate}
years = 7
grace_years = {grace}
payments_per_year = {payments}
repayment = "{repayment}"
"""


class TroubledPlant:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.start_month, self.year_starts = draw.randint(1, 12), draw.choice((1, 4, 7))
        self.rate, self.step = draw.choice((0.08, 0.1, 0.12)), draw.choice((1, 3, 6))
        self.repayment, self.grace = draw.choice(("equal-principal", "annuity")), draw.choice((0, 1))
        self.habit = ("accrues", "on payment", "in the loan")[seed % 3]  # how its books charge interest
        self.cod = PLANNED_MONTHS + draw.randint(1, 8)
        self.months = self.cod + 12 * YEARS_KEPT
        self.flood = self.cod + draw.randint(10, 16)
        self.missing = range(self.flood + 1, self.flood + draw.randint(7, 10))
        self.rescheduled = self.missing.stop + draw.randint(0, 3) if seed % 4 else None
        self.late_buyer = range(self.cod + draw.randint(24, 30), self.cod + 34)
        self.entries, self.amendments = [], []
        self.cash, self.due, self.arrears = Counter(), Counter(), Counter()
        self._owed, self._tax_charged, self._tax_paid = Counter(), Counter(), Counter()
        self.project = self._project()
        self._build()
        self._agree(self.cod, DEBT, 7 * 12 // self.step, self.grace * 12 // self.step)
        for month in range(self.cod, self.months):
            self._trade(month)
            self._serve(month)
            self._audit(month)

    def _project(self):
        return PROJECT.format(
            start=self.last_day(0).replace(day=1),
            year_starts=self.year_starts,
            monthly_kwh=[300_000 * share for share in SEASONS],
            rate=self.rate,
            grace=self.grace,
            payments=12 // self.step,
            repayment=self.repayment,
        )

    def last_day(self, month):
        year, index = divmod(self.start_month - 1 + month, 12)
        return date(2030 + year, index + 1, calendar.monthrange(2030 + year, index + 1)[1])

    def year_to(self, month):
        """The cash of operation and the debt service due, in the twelve months to a month's end."""
        months = range(month - 11, month + 1)
        tax = self._tax_by(month) - self._tax_by(month - 12)
        return sum(self.cash[each] for each in months) - tax, sum(self.due[each] for each in months)

    def _tax_by(self, month):
        """Tax counts when it is charged or when it is paid, whichever is sooner."""
        return max(sum(tax[each] for each in range(month + 1)) for tax in (self._tax_charged, self._tax_paid))

    def _post(self, month, debit, credit, amount, is_operation=False):
        if amount and month < self.months:
            self.entries.append((self.last_day(month).isoformat(), (debit, amount), (credit, -amount)))
            self.cash[month] += is_operation * amount * ((debit == CASH) - (credit == CASH))

    def _build(self):
        cost = round(BUDGET * self.draw.uniform(1.05, 1.3), -3)
        bills = [int(cost // self.cod)] * self.cod
        self._post(0, CASH, CAPITAL, int(cost) - DEBT)
        self._post(1, "Assets:Advances", CASH, 200_000)
        for month, bill in enumerate(bills):
            self._post(month, CASH, LOAN, DEBT * (month + 1) // self.cod - DEBT * month // self.cod)
            self._post(month, WORKS, CONTRACTOR, bill)
            self._post(month, CONTRACTOR, "Liabilities:Retention", bill // 20)
            self._post(month + 2, CONTRACTOR, CASH, bill - bill // 20 - 200_000 * (month == self.cod - 1))
            self._post(self.cod + 13, "Liabilities:Retention", CASH, bill // 20)
        self._post(self.cod + 1, CONTRACTOR, "Assets:Advances", 200_000)
        self._post(self.cod - 1 + self.draw.choice((0, 5)), PLANT, WORKS, sum(bills))

    def _trade(self, month):
        is_flooded = month in range(self.flood, self.flood + 3)
        usual = 30_000 * SEASONS[self.last_day(month).month - 1]
        sales = 0 if is_flooded else round(usual * self.draw.uniform(0.8, 1.1))
        paid = self.late_buyer.stop if month in self.late_buyer else month + 1
        self._post(month, BUYER, "Income:Sales:Energy:grid", sales)
        self._post(paid, "Assets:TaxWithheld", BUYER, sales // 100)
        self._post(paid, CASH, BUYER, sales - sales // 100, True)
        self.cash[paid] += sales // 100  # which pays tax
        self._tax_paid[paid] += sales // 100
        if month in self.late_buyer:
            self._post(month, "Assets:Claims:surcharge", "Income:Other:surcharge", sales // 50)
        bill = self.draw.randint(25_000, 40_000) + 600_000 * (month == self.flood)
        self._post(month, "Expenses:Operating:Running:om", SUPPLIERS, bill)
        self._post(month + (7 if is_flooded else 1), SUPPLIERS, CASH, bill, True)
        if month == self.flood:
            self._post(month + 2, "Assets:Claims:insurer", "Income:Other:insurance", 900_000)
            self._post(month + 15, CASH, "Assets:Claims:insurer", 700_000, True)
            self._post(month + 15, "Income:Other:insurance", "Assets:Claims:insurer", 200_000)
            self._post(month + 1, CASH, "Liabilities:ShareholderLoans", 500_000)
            self._post(month + 3, CASH, "Liabilities:Loans:directors", 250_000)
            self._post(month + 9, "Expenses:Interest:Loans:directors", CASH, 9_000)

    def _agree(self, month, debt, count, grace):
        """The principal of each payment, by the month at whose end it falls due."""
        rate, left, self._instalments = self.rate * self.step / 12, debt, {}
        level = debt * rate / (1 - (1 + rate) ** -count)
        for number in range(grace + count):
            part = debt / count if self.repayment == "equal-principal" else level - left * rate
            part = part if number >= grace else 0
            self._instalments[month + (number + 1) * self.step - 1] = round(part)
            left -= part
        self._owed["not due"] = debt

    def _serve(self, month):
        owed = self._owed
        interest = round((owed["not due"] + owed["principal"]) * self.rate / 12)
        owed["accruing"] += interest
        if self.habit == "accrues":
            self._post(month, INTEREST, ACCRUED, interest)
        if month in self._instalments:
            interest, principal = owed.pop("accruing"), self._instalments[month]
            owed.update({"interest": interest, "principal": principal, "not due": -principal})
            self.due[month] = interest + principal
            if self.habit == "in the loan":
                self._post(month, INTEREST, LOAN, interest)
            if month not in self.missing or self.draw.random() < 0.3:
                self._pay(month, "interest")
            if month not in self.missing and not (
                self.rescheduled and self.missing.stop <= month <= self.rescheduled
            ):
                self._pay(month, "principal")
        if month == self.rescheduled:
            self._reschedule(month)
        self.arrears[month] = owed["interest"] + owed["principal"]

    def _pay(self, month, what):
        account = {"accrues": ACCRUED, "on payment": INTEREST}.get(self.habit, LOAN)
        self._post(month, LOAN if what == "principal" else account, CASH, self._owed.pop(what))

    def _reschedule(self, month):
        """Overdue interest is funded, and the whole runs for six years after a moratorium."""
        funded = self._owed.pop("interest", 0)
        if self.habit != "in the loan":
            self._post(month, ACCRUED if self.habit == "accrues" else INTEREST, LOAN, funded)
        self.rate, self.step = self.rate - 0.02, self.draw.choice((3, 6))
        terms = {
            "years": 6,
            "grace_years": 0.5,
            "rate": f"{self.rate:.0%}",
            "payments_per_year": 12 // self.step,
        }
        self.amendments.append((self.last_day(month), terms))
        debt = self._owed["not due"] + self._owed.pop("principal", 0) + funded
        self._agree(month + 1, debt, 6 * 12 // self.step, 6 // self.step)

    def _audit(self, month):
        if self.last_day(month + 1).month != self.year_starts:
            return
        tax = self.draw.randint(40_000, 90_000)
        self._post(month, "Expenses:Depreciation:plant", "Assets:Fixed:Depreciation:plant", 900_000)
        self._post(month, "Expenses:IncomeTax:Deferred", "Liabilities:DeferredTax", 3 * tax)
        self._post(month, "Expenses:IncomeTax:Current", "Liabilities:IncomeTax", tax)
        self._post(month + 5, "Liabilities:IncomeTax", CASH, tax)
        self._tax_charged[month] += tax
        self._tax_paid[month + 5] += tax
        self._post(month, "Assets:InterestReceivable", "Income:Interest", 4_000)
        self._post(month + 2, CASH, "Assets:InterestReceivable", 4_000, True)
