"""How far an honest borrower's books can fall short of a loan's schedule. Any more is an arrear."""

from calendar import isleap
from dataclasses import dataclass
from datetime import date

ROUNDING = 0.001  # banks round a payment, at most in its fourth figure
LONG_MONTH = 1 / 30  # 31 days' interest is this much above a twelfth of 360 days'
# Books show an exchange rate only when they revalue. It may since have fallen by this much a month.
DRIFT, MOST_DRIFT = 0.01, 0.05


def drift(months_since_revalued: int) -> float:
    return min(MOST_DRIFT, DRIFT * (1 + months_since_revalued))


@dataclass
class Accrual:
    """Interest since the last payment date, by each way of counting days."""

    agreed: float = 0.0  # in equal months, on each month's opening balance
    # The least that it can be, as if each repayment came on its month's first day:
    by_months: float = 0.0
    by_days: float = 0.0
    unbilled: float = 0.0  # for the days of the last month that follow the books' last charge

    @property
    def least(self) -> float:
        return min(self.by_months, self.by_days)

    def add_month(self, last_day: date, yearly: float, least_yearly: float, days_unbilled: int) -> None:
        daily = least_yearly / (365 + isleap(last_day.year))
        self.agreed += yearly / 12
        self.add_least(least_yearly / 12, daily * last_day.day)
        self.unbilled = yearly / 360 * days_unbilled

    def add_least(self, by_months: float, by_days: float) -> None:
        self.by_months += by_months
        self.by_days += by_days

    def add(self, amount: float) -> None:
        self.agreed += amount
        self.add_least(amount, amount)
