"""Who pays for the project, and on what terms."""

from fractions import Fraction
from typing import Annotated, Literal

from ledger.assumptions.section import Escalating, Fault, Section, check_whole, key
from ledger.assumptions.values import (
    CurrencyCode,
    Day,
    Interest,
    Name,
    Number,
    Positive,
    Share,
    Span,
    Switch,
    YearlyInterest,
    YearlyNumber,
    YearsOrZero,
    choice,
    number,
    or_word,
    rate,
    whole,
    yearly,
)
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import Amount

Repayment = Literal["equal-principal", "annuity", "schedule", "from-cash", "sculpted"]
InterestOn = Literal["opening", "average"]
Rank = Literal["senior", "subordinated"]
SculptBy = Literal["year", "instalment"]
Follows = Literal["year", "sales"]
Funding = Literal["first-year", "each-year"]
Source = Literal["loan", "equity"]


class Loan(Section):
    ONE_OF = ("share", "amount", "draws")

    share: Share | None = key("Of project cost; of cost less IDC unless IDC is `funded`.", None)
    amount: Number | None = key("In the loan's currency, drawn by the phasing.", None)
    draws: list[Number] | None = key(
        "In the loan's currency, for equal slices of construction.", None, min_length=1, max_length=240
    )
    agreed_budget: Positive | None = key(
        "For `amount` or `draws`: the cost of the works, with contingencies and VAT, that the loan was "
        "agreed for. If they cost less, it is drawn in proportion and the rest is cancelled.",
        None,
    )
    currency: CurrencyCode | None = key("One of `[currencies]`. By default, the project's.", None)
    rank: Annotated[Rank, choice(Rank)] = key(
        "A subordinated loan is paid on cash dates, from what senior loans and reserves leave.",
        "senior",
    )
    rate: YearlyInterest = key("Yearly interest.")
    construction_rate: Interest | None = key(
        "Before operation. By default, year 1's `rate`, or its dated step for that year.", None
    )
    repayment: Annotated[Repayment, choice(Repayment)] = key("How principal falls due.", "equal-principal")
    years: Span = key(
        "Years of repayment, after the moratorium. By default, until it `matures`.", Fraction(0)
    )
    matures: Day | None = key(
        "The day by which it is repaid, however late the plant is.",
        None,
    )
    grace_years: Span = key("The moratorium: years from COD in which only interest is paid.", Fraction(0))
    payments_per_year: Annotated[int, whole(1, 12)] = key("1, 2, 3, 4, 6 or 12.", 1)
    interest_on: Annotated[InterestOn, choice(InterestOn)] = key(
        "The balance in each instalment period that bears interest.", "opening"
    )
    schedule: list[Share] | None = key(
        "For `schedule`: shares of the debt, one for each year of repayment or for each instalment.", None
    )
    target_dscr: Positive | None = key("For `sculpted`: CFADS ÷ debt service.", None)
    sculpt_by: Annotated[SculptBy, choice(SculptBy)] = key(
        "For `sculpted`: `year` gives a project year equal instalments; `instalment` follows the seasons.",
        "year",
    )
    profit_share: Share | None = key(
        "For `from-cash`: the share of profit that it may take, besides depreciation. By default, all.", None
    )
    reserve_months: Annotated[int, whole(0, 36)] = key("Months of coming debt service kept in the DSRA.", 0)
    sweep: Share | None = key("The share of each year's spare cash that prepays the loan.", None)
    arrangement_fee: Share | None = key("A share of the loan, paid when construction starts.", None)
    commitment_fee: Interest = key("A yearly rate on what is not yet drawn.", 0.0)

    @property
    def months_each(self) -> int:
        return 12 // self.payments_per_year

    @property
    def grace_payments(self) -> int:
        return int(self.grace_years * self.payments_per_year)

    @property
    def repayments(self) -> int:
        return int(self.years * self.payments_per_year)

    @property
    def payments(self) -> int:
        return self.grace_payments + self.repayments

    def sculpting_dates(self, life: int) -> range:
        """In months from COD, the instalments that follow their own season's cash."""
        months = self.payments * self.months_each if self.years else 12 * life
        # Once it is held as a schedule, only the LLCR reads a season, and only that of a last part year.
        first = self.months_each if self.repayment == "sculpted" or self.matures else months
        return range(first, months + 1 if self.sculpt_by == "instalment" else 0, self.months_each)

    def check(self) -> None:
        if 12 % self.payments_per_year:
            raise Fault("payments_per_year", "does not divide the year", "Give 1, 2, 3, 4, 6 or 12")
        for name in ("years", "grace_years"):
            if (getattr(self, name) * self.payments_per_year).denominator != 1:
                raise Fault(name, "ends between two instalments", "Change it, or payments_per_year")
        if not self.years and (self.matures is None or self.repayment == "schedule"):
            raise Fault("years", "is missing or 0", "Give the years over which the loan is repaid")
        if self.repayment == "sculpted" and self.target_dscr is None:
            raise Fault("target_dscr", "is missing", "A sculpted loan needs one, such as 1.4")
        self._check_schedule()
        self._check_yearly_payment()

    def _check_schedule(self) -> None:
        if self.repayment != "schedule":
            if self.schedule is not None:
                raise Fault("schedule", f"does not apply to {self.repayment}", 'Set repayment = "schedule"')
        elif self.schedule is None or len(self.schedule) not in (self.years, self.repayments):
            raise Fault(
                "schedule", "does not match the loan's years", "Give one share a year, or an instalment"
            )
        else:
            check_whole("schedule", self.schedule)

    def _check_yearly_payment(self) -> None:
        if self.repayment == "from-cash" and self.payments_per_year != 1:
            raise Fault("payments_per_year", "must be 1 for repayment from cash", "Set it to 1")
        if self.repayment == "from-cash" and self.interest_on != "opening":
            raise Fault("interest_on", 'must be "opening" for repayment from cash', "Set it so")
        if self.profit_share is not None and self.repayment != "from-cash":
            raise Fault("profit_share", f"does not apply to {self.repayment}", 'Set repayment = "from-cash"')
        if self.rank == "subordinated" and self.reserve_months:
            raise Fault("reserve_months", "applies to senior loans only", "Remove it")


class Grant(Section):
    ONE_OF = ("amount", "share")

    amount: Number | None = key("It goes to capital reserve, untaxed.", None)
    share: Share | None = key("Of project cost. 100% in year 0 is a grant in aid.", None)
    year: YearsOrZero = key("The operating year. 0 is during construction, in place of equity.", 0)
    prepays: Name | None = key("A loan that it prepays, on that year's first instalment date.", None)

    def sum_of(self, project_cost: Amount, minor_per_unit: int) -> Amount:
        if self.share is not None:
            return project_cost * self.share
        return 0 if self.amount is None else self.amount * minor_per_unit

    def check(self) -> None:
        if self.prepays and not self.year:
            raise Fault("year", "must be an operating year to prepay a loan", "Give year = 1 or later")


class ForeignEquity(Section):
    currency: CurrencyCode = key("One of `[currencies]`.")
    amount: Number = key("In that currency. It is paid by the phasing and stays at that day's rate.")


class ExchangeRate(Escalating):
    rate: Annotated[Yearly, yearly(number(above=True))] = key(
        "Project currency for one unit. Years are fiscal years from the start of construction."
    )


class WorkingCapital(Section):
    AT_MOST_ONE_OF = (("receivable_months", "receivable_days"), ("amount", "share_of_assets"))

    amount: YearlyNumber | None = key("A stated need. It replaces the norms below.", None)
    share_of_assets: Share | None = key(
        "A need as a share of the first cost of fixed assets. So does this.", None
    )
    receivable_months: Annotated[float, number(0, 24)] | None = key("Months of energy revenue.", None)
    receivable_days: Annotated[float, number(0, 730)] | None = key("Days of energy revenue.", None)
    follows: Annotated[Follows, choice(Follows)] = key(
        "Receivables are a share of each `year`'s revenue, or the latest months' own `sales`.", "year"
    )
    cost_months: Annotated[float, number(0, 24)] = key("Months of O&M (operating costs and insurance).", 0.0)
    spares: Share = key("A share of a year's O&M.", 0.0)
    loan_share: Share = key("The share that a bank lends.", 0.0)
    loan_rate: YearlyInterest | None = key("By default, the first loan's rate.", None)
    funding: Annotated[Funding, choice(Funding)] = key(
        "`first-year`: the bank and owners fund year 1's need, and growth comes from cash. `each-year`: the "
        "loan follows the need, and owners pay what is above their earlier peak.",
        "first-year",
    )


class Dividends(Section):
    reserve: Share = key("The share of profit, after past losses, that goes to the statutory reserve.", 0.0)
    reserve_cap: Share | None = key("The reserve stops at this share of equity paid in.", None)
    payout: Annotated[float | Literal["all"], or_word(rate(), "all")] = key(
        "The share of the year's remaining profit that is paid out, or `all` that cash and retained profit "
        "allow.",
        0.0,
    )
    return_capital: Switch = key(
        "Cash beyond retained profit is paid out too, as a return of capital.", False
    )
    withholding: Share = key(
        "The tax withheld from dividends, and from the profit paid out at the wind-up.", 0.0
    )


class Cash(Section):
    interest: YearlyInterest = key("On the cash and reserve accounts that were held on the last cash date.")


class Covenants(Section):
    lock_up_dscr: Positive | None = key(
        "A lower DSCR stops dividends and payments to subordinated lenders.", None
    )
    default_dscr: Positive | None = key("A lower DSCR is an event of default.", None)
    lock_up_llcr: Positive | None = key("So does a lower LLCR.", None)
    default_llcr: Positive | None = key("A lower LLCR is an event of default.", None)
    lock_up_gearing: Share | None = key("So does higher gearing: debt ÷ (debt + equity).", None)
    default_gearing: Share | None = key("Higher gearing is an event of default.", None)
    minimum_icr: Positive = key("A lower interest cover is a review finding.", 1.0)
    tests_per_year: Annotated[int, whole(1, 4)] | None = key(
        "1, 2 or 4 cash dates in each project year, with a table of their tests. By default, one.", None
    )

    def check(self) -> None:
        if self.tests_per_year == 3:
            raise Fault("tests_per_year", "is 3", "Give 1, 2 or 4")


class Shortfall(Section):
    source: Annotated[Source, choice(Source)] = key("Who makes up negative cash on a cash date.", "loan")
    rate: YearlyInterest | None = key("By default, the working capital rate, or else the first loan's.", None)
    limit: Number | None = key("The most that the short-term loan lends. The owners pay the rest.", None)


class WindUp(Section):
    proceeds: Number | None = key("What the assets fetch. By default, their net book value.", None)
