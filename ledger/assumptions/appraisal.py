"""How the tariff is set, and how the project is judged by its owners."""

from typing import Annotated, Literal

from ledger.assumptions.section import Fault, Section, key
from ledger.assumptions.values import (
    Share,
    YearlyInterest,
    YearlyShare,
    Years,
    choice,
    or_word,
    rate,
    yearly,
)
from ledger.assumptions.yearly import Yearly

Dscr = Literal["unido", "ahec", "cfads"]
Timing = Literal["yearly", "dated"]
AdjustedTax = Literal["return", "ebit"]
LevelliseOver = Literal["life", "tariff-period"]


class Tariff(Section):
    return_on_equity: YearlyShare = key("On equity up to `equity_cap`.")
    equity_cap: Share = key("Equity above this share of project cost is a normative loan (AHEC 4.4).", 0.3)
    loan_rate: YearlyInterest | None = key("The normative loan's rate, if the project has no loan.", None)
    loan_years: Years | None = key("The normative loan's years, if the project has no loan.", None)
    gross_up: Annotated[Yearly, yearly(rate(high=0.9))] | None = key(
        "A tax rate: the return is divided by 1 less it.", None
    )
    depreciation_rate: Share | None = key("Of project cost less land. By default, even over the life.", None)
    depreciation_years: Years | None = key("Years at that rate; the rest is spread evenly.", None)
    salvage: Share = key("Depreciation stops at this share.", 0.1)
    carbon_share: YearlyShare = key("The share of carbon income passed to the buyer.", Yearly.of(0.0))
    years: Years | None = key("The tariff period; then a sale's `market_price` applies.", None)
    levellise_over: Annotated[LevelliseOver, choice(LevelliseOver)] = key(
        "AHEC 7.3 levellises over the useful life, even for a shorter tariff period.", "life"
    )

    def check(self) -> None:
        if len(self.given("depreciation_rate", "depreciation_years")) == 1:
            raise Fault("depreciation_years", "goes with depreciation_rate", "Give both or neither")


class AppraisalTerms(Section):
    discount_rate: Annotated[float | Literal["wacc"], or_word(rate(bare=0.3), "wacc")] = key(
        "The benchmark rate of return. It also levellises the tariff.", 0.08
    )
    wacc_tax_rate: Share | None = key("By default, year 1's tax rate.", None)
    cost_of_equity: Share | None = key("After tax, for the WACC. By default, the tariff's return.", None)
    dscr: Annotated[Dscr, choice(Dscr)] = key("Which definition of the DSCR applies.", "unido")
    timing: Annotated[Timing, choice(Timing)] = key(
        "`yearly` takes each project year's flow at its end. `dated` posts by month and dates each month's, "
        "as XIRR does.",
        "yearly",
    )
    adjusted_tax: Annotated[AdjustedTax, choice(AdjustedTax)] = key(
        "The tax in the project IRR: the tax `return` with interest left out, or the year's rate on `ebit`.",
        "return",
    )
    normal_year: Years | None = key(
        "The project year for ROI, ROE and break-even. By default, the average.", None
    )
    reference_roe: Share | None = key("The industry's return on equity (UNIDO 8.3e).", None)
