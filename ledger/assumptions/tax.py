"""Income tax. Its years are fiscal years, counted from the one in which operation starts."""

from typing import Annotated

from ledger.assumptions.section import Fault, Section, key
from ledger.assumptions.values import (
    MOST_YEARS,
    Share,
    Switch,
    YearlyShare,
    Years,
    YearsOrZero,
    rate,
    whole,
    yearly,
)
from ledger.assumptions.yearly import Yearly

Holiday = Annotated[Yearly, yearly(rate(), list_ends=True)]


class BestHoliday(Section):
    years: Years = key("The holiday's length.", 10)
    within: Years = key("It must end by this year.", 15)

    def check(self) -> None:
        if self.within < self.years:
            raise Fault("within", "is shorter than the holiday", "Give the last year in which it may end")


class Concessional(Section):
    rate: Share = key("The rate from then on, with no minimum tax and no holiday.")
    from_year: Annotated[int, whole(1, 2399)] = key("The first year, by number or as a calendar year.", 1)
    credit_limit: Share = key("The share of a year's tax that old credit may pay.", 0.25)


class Tax(Section):
    AT_MOST_ONE_OF = (("holiday", "best_holiday"),)

    rate: YearlyShare = key("The normal rate.")
    holiday: Holiday | None = key(
        "The share of normal tax that is waived. A list ends with its last item.", None
    )
    best_holiday: BestHoliday | None = key(
        "A full holiday, placed where tax has the least present value.", None
    )
    loss_years: YearsOrZero | None = key("Years for which a loss is kept. By default, for ever.", None)
    unabsorbed_depreciation: Switch = key(
        "The part of a loss that is depreciation is kept for ever, and used after business losses.", False
    )
    half_year_rule: Switch = key(
        "An asset's first year takes a whole year's depreciation, or half if it was used under 180 days.",
        False,
    )
    minimum_rate: YearlyShare | None = key("Minimum tax (MAT) on book profit.", None)
    credit_years: Annotated[Yearly, yearly(whole(0, MOST_YEARS))] = key(
        "Years for which that year's MAT credit is kept. 0 makes MAT final.", Yearly.of(0)
    )
    credit_limit: YearlyShare = key("The share of a year's normal tax that credit may pay.", Yearly.of(1.0))
    credit_as_asset: Switch = key("MAT credit is an asset in the books, not only a memorandum.", False)
    deferred: Switch = key(
        "The books carry deferred tax on the difference between book and tax depreciation, and on losses.",
        False,
    )
    concessional: Concessional | None = key("A lower rate that the company elects for good.", None)
