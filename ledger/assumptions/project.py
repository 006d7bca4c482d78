"""The whole project file."""

from datetime import date
from functools import lru_cache
from typing import Annotated, Any

from ledger.assumptions.appraisal import AppraisalTerms, Tariff
from ledger.assumptions.cases import Case
from ledger.assumptions.economic import Economic, Effects
from ledger.assumptions.finance import (
    Cash,
    Covenants,
    Dividends,
    ExchangeRate,
    ForeignEquity,
    Grant,
    Loan,
    Shortfall,
    WindUp,
    WorkingCapital,
)
from ledger.assumptions.forecasting import Forecasting
from ledger.assumptions.investment import POWER, Asset, Construction, Renovation, Sharing
from ledger.assumptions.plant import Dates, Energy, Identity
from ledger.assumptions.risk import Risk
from ledger.assumptions.section import Section, key
from ledger.assumptions.tax import Tax
from ledger.assumptions.trading import Cost, Damages, Income, Inflation, Sale, Vat
from ledger.assumptions.values import CurrencyCode, Name, whole
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import Amount
from ledger.core.money import UNITS, Currency
from ledger.core.timeline import STEP_MONTHS, Timeline

FORMAT = 1

# A timeline keeps its periods once worked out, so every pass and every batch shares one.
_timeline = lru_cache(maxsize=64)(Timeline)


class Project(Section):
    """A project's assumptions, whole: presets and side files are already in it."""

    format: Annotated[int, whole(1, FORMAT)] = key("The version of the file's format.", FORMAT)
    project: Identity = key("What the project is called, and its money.")
    timeline: Dates = key("When it is built and how long it runs.")
    energy: Energy = key("What it generates.")
    construction: Construction = key("How spending is phased and financed.", Construction.model_construct())
    damages: Damages | None = key("What the contractor owes for finishing late. It is paid at COD.", None)
    assets: dict[Name, Asset] = key("What is built or bought.", min_length=1, max_length=200)
    renovations: dict[Name, Renovation] = key("Capital spending during operation.", {}, max_length=20)
    sharing: Sharing | None = key("A multi-purpose project. Only power's share enters the plan.", None)
    loans: dict[Name, Loan] = key("Term loans. Owners fund what loans and grants do not.", {}, max_length=20)
    grants: dict[Name, Grant] = key("Capital grants.", {}, max_length=50)
    equity: dict[Name, ForeignEquity] = key("Equity paid in a foreign currency.", {}, max_length=20)
    currencies: dict[CurrencyCode, ExchangeRate] = key("Exchange rates.", {}, max_length=20)
    inflation: Inflation | None = key('What any `escalation = "inflation"` follows.', None)
    sales: dict[Name, Sale] = key("Who buys the energy, and at what price.", min_length=1, max_length=100)
    income: dict[Name, Income] = key("Income besides sales.", {}, max_length=100)
    costs: dict[Name, Cost] = key("Yearly costs.", {}, max_length=200)
    vat: Vat | None = key("Value added tax.", None)
    working_capital: WorkingCapital | None = key("It is in place for the whole of each year.", None)
    tax: Tax | None = key("Income tax. Years are fiscal years from the one in which operation starts.", None)
    dividends: Dividends | None = key("What is done with profit.", None)
    cash: Cash | None = key("What cash earns.", None)
    covenants: Covenants = key("The lenders' limits.", Covenants.model_construct())
    shortfall: Shortfall = key("Cash is never negative on a cash date.", Shortfall.model_construct())
    wind_up: WindUp = key("After the last year, assets are sold and debts paid.", WindUp.model_construct())
    forecast: Forecasting = key("How a forecast takes over from the books.", Forecasting.model_construct())
    tariff: Tariff | None = key("The cost-plus tariff of AHEC section 7.", None)
    appraisal: AppraisalTerms = key("How the project is judged.", AppraisalTerms.model_construct())
    economic: Economic | None = key("The appraisal from society's side.", None)
    effects: Effects | None = key("What cannot be priced.", None)
    cases: dict[Name, Case] = key("Downside cases, each run on the signed deal.", {}, max_length=50)
    risk: dict[Name, Risk] = key("Uncertain inputs.", {}, max_length=50)

    def resolved(self) -> dict[str, Any]:
        """Every assumption as plain data, defaults included. It validates back to an equal project."""
        return self.model_dump(mode="json", exclude_none=True)

    @property
    def currency(self) -> Currency:
        return Currency(self.project.currency)

    @property
    def minor_per_unit(self) -> int:
        """Minor units in one of the file's amounts."""
        return UNITS[self.project.unit] * self.currency.minor_units

    @property
    def phasing(self) -> list[float]:
        return self.construction.phasing_for(self.timeline.construction_months)

    @property
    def years_operated(self) -> float:
        """To a tenth of a year, for a reader. The licence may end before the plant's life does."""
        years, rest = divmod(self.calendar.operating_months, 12)
        return round(years + rest / 12, 1) if rest else years

    @property
    def calendar(self) -> Timeline:
        dates, life = self.timeline, 12 * self.timeline.operating_years
        if dates.licence_ends:
            life = max(1, min(life, self.months_until(dates.licence_ends) - dates.construction_months))
        return _timeline(
            dates.start.replace(day=1),
            dates.construction_months,
            -(-life // 12),
            dates.year_starts or dates.start.month,
            1 if self.appraisal.timing == "dated" else STEP_MONTHS[dates.step],
            self._breaks(),
            12 // (self.covenants.tests_per_year or 1),
            -life % 12,
        )

    def _breaks(self) -> tuple[int, ...]:
        """Within a period, spending and draws are then even, so interest is the same at every step.

        A period also lies wholly inside or outside each contract.
        """
        months = self.timeline.construction_months
        breaks = set(range(12, months, 12))
        if months and any(loan.arrangement_fee is not None for loan in self.loans.values()):
            breaks.add(1)  # owners may have to meet the fee before much is drawn
        for slices in (len(self.phasing), *(len(loan.draws or [1]) for loan in self.loans.values())):
            for index in range(1, slices):
                breaks |= {months * index // slices, -(-months * index // slices)}
        ends = (self.months_until(sale.ends) for sale in self.sales.values() if sale.ends)
        breaks |= {month for month in ends if months < month < months + 12 * self.timeline.operating_years}
        for loan in self.loans.values():
            breaks.update(months + each for each in loan.sculpting_dates(self.timeline.operating_years))
        return tuple(sorted(breaks))

    def borne(self, shared: Amount) -> Amount:
        """The part of an asset or a cost that power bears, given the share of it that is shared."""
        return 1 - shared * (1 - self.sharing.share_of(POWER)) if self.sharing else 1.0

    @property
    def senior_loans(self) -> list[str]:
        return [name for name, loan in self.loans.items() if loan.rank == "senior"]

    @property
    def repays_from_cash(self) -> bool:
        return any(loan.repayment == "from-cash" for loan in self.loans.values())

    @property
    def first_loan_rate(self) -> Yearly | None:
        first = next(iter(self.loans.values()), None)
        return first.rate if first else self.tariff.loan_rate if self.tariff else None

    @property
    def working_capital_rate(self) -> Yearly | None:
        return (self.working_capital and self.working_capital.loan_rate) or self.first_loan_rate

    def months_until(self, day: date) -> int:
        """From the start to the nearest turn of a month, so 31 December and 1 January are the same date."""
        start = self.timeline.start
        return (day.year - start.year) * 12 + day.month - start.month + (day.day > 15)

    @property
    def priced_at(self) -> int:
        """The month from which inflation runs. It is negative if the prices are older than the start."""
        day = self.inflation and self.inflation.prices_of
        return self.months_until(day) if day and day != self.timeline.start else 0

    def signed_until(self, sale: Sale) -> int | None:
        """The month in which a sale's own term has passed: its years, or its date if that comes first."""
        ends = [self.timeline.construction_months + 12 * sale.years] if sale.years else []
        return min([*ends, self.months_until(sale.ends)] if sale.ends else ends, default=None)

    def priced_until(self, sale: Sale) -> int | None:
        """A tariff period also ends the sale's own price, if there is a market price to follow it."""
        ends, years = self.signed_until(sale), self.tariff and self.tariff.years
        if ends is None and years and sale.market_price is not None:
            return self.timeline.construction_months + 12 * years
        return ends
