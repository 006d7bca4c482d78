"""A value that may change from year to year."""

from dataclasses import dataclass

from ledger.core.amounts import Amount
from ledger.core.timeline import Period

FIRST_DATED_STEP = 1900


@dataclass(frozen=True)
class Yearly:
    """Steps of (from year, value) in order of year. The value is zero before the first step.

    A step numbered 1900 or more is the fiscal year that starts in that calendar year.
    """

    steps: tuple[tuple[int, Amount], ...]

    @classmethod
    def of(cls, *values: Amount) -> "Yearly":
        """Values for years 1, 2 ...; the last one holds."""
        return cls(tuple(enumerate(values, 1)))

    def at(self, period: Period) -> Amount:
        """The value in a period's operating year. Construction takes year 1's."""
        return self.in_year(period.year or 1, period.fiscal_year)

    def for_tax(self, period: Period) -> Amount:
        return self.in_year(period.tax_year, period.fiscal_year)

    def in_year(self, year: int, fiscal_year: int) -> Amount:
        """The step that began most recently. Step 1 yields to any dated step, however old."""
        value: Amount = 0.0
        youngest = None
        for begins, step_value in self.steps:
            if begins == 1:
                value = step_value
                continue
            age = (fiscal_year if begins >= FIRST_DATED_STEP else year) - begins
            if age >= 0 and (youngest is None or age <= youngest):
                value, youngest = step_value, age
        return value

    def covers_year_one(self, fiscal_year: int) -> bool:
        return any(begins == 1 or FIRST_DATED_STEP <= begins <= fiscal_year for begins, _ in self.steps)

    def scaled(self, factor: Amount) -> "Yearly":
        return Yearly(tuple((begins, value * factor) for begins, value in self.steps))
