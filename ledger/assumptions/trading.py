"""What the plant sells, what else it earns and what it costs to run."""

from typing import Annotated, ClassVar, Literal

from ledger.assumptions.scaling import Scaling
from ledger.assumptions.section import Escalating, Fault, Section, key
from ledger.assumptions.values import (
    TARIFF_PRICES,
    CurrencyCode,
    Day,
    Escalation,
    Growth,
    Month,
    Name,
    Number,
    Share,
    Switch,
    YearlyNumber,
    YearlyShare,
    Years,
    choice,
    number,
    yearly,
)
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import Amount
from ledger.core.timeline import Period

TimeOfDay = Literal["peak", "off-peak"]
IncomeKind = Literal["carbon", "certificates", "subsidy", "other"]
CostKind = Literal["operating", "insurance", "royalty", "wheeling", "banking", "sales-tax"]
StepsBy = Literal["operating-year", "fiscal-year"]


class Band(Escalating):
    """A part of saleable energy: a season, a time of day or a buyer's share."""

    AT_MOST_ONE_OF = (("share", "hours"), ("time", "hours"))

    share: YearlyShare | None = key("Of saleable energy in its months. By default, all.", None)
    hours: Annotated[float, number(0, 24)] | None = key("Hours a day, where output is even all day.", None)
    time: Annotated[TimeOfDay, choice(TimeOfDay, {"offpeak": "off-peak"})] | None = key(
        "Only the energy made in `energy.river.peak_hours`, or only the rest.", None
    )
    months: list[Month] | None = key("The calendar months in which it applies. By default, all.", None)

    def applies(self, month: int, time: str) -> bool:
        return (self.months is None or month in self.months) and self.time in (None, time)

    def share_in(self, period: Period) -> Amount:
        if self.hours is not None:
            return self.hours / 24
        return 1.0 if self.share is None else self.share.at(period)


class Sale(Band):
    price: Annotated[Yearly | str, yearly(number(), words=TARIFF_PRICES)] | None = key(
        'Per kWh, or "levellised", or "cost-plus" (each year\'s own cost per kWh).', None
    )
    capacity_charge: YearlyNumber | None = key("Per kW of firm power, for a whole year.", None)
    years: Years | None = key("The contract's length. By default, `tariff.years`.", None)
    market_price: YearlyNumber | None = key("Per kWh once the contract has ended, at year 1's prices.", None)
    market_escalation: Escalation = key("The market price's yearly rise, as `escalation`.", 0.0)
    ends: Day | None = key("The contract's last day, which does not move if the plant is late.", None)
    currency: CurrencyCode | None = key(
        "Of its prices and its charge: one of `[currencies]`. By default, the project's.", None
    )
    least_share: Share | None = key(
        "The least share of a year's energy that the contract requires in `months`. Less is a finding.", None
    )

    def check(self) -> None:
        if not self.given("price", "capacity_charge"):
            raise Fault("price", "is missing", 'Give a price per kWh, "levellised", or a capacity_charge')
        if self.years and self.price is not None and self.market_price is None:
            raise Fault("market_price", "is missing", "Give the price that follows the contract, or 0")
        if self.least_share is not None and self.months is None:
            raise Fault("months", "is missing", "Give the season to which least_share applies")


class Sized(Escalating):
    """A yearly amount, given outright or by what it depends on."""

    ONE_OF: ClassVar[tuple[str, ...]] = (
        "amount",
        "share_of_cost",
        "share_of_assets",
        "per_kw",
        "per_kwh",
        "share_of_revenue",
        "wage",
    )

    amount: YearlyNumber | None = key("For a year.", None)
    share_of_cost: YearlyShare | None = key("Of project cost, IDC included.", None)
    share_of_assets: YearlyShare | None = key("Of the first cost of fixed assets (UNIDO 5.3a).", None)
    per_kw: YearlyNumber | None = key("For a year, on installed capacity.", None)
    per_kwh: YearlyNumber | None = key("On saleable energy.", None)
    share_of_revenue: YearlyShare | None = key("Of energy revenue.", None)
    wage: YearlyNumber | None = key("For one of `staff` for a year, in whole currency (UNIDO 5.4a).", None)
    staff: Number | None = key("How many are paid `wage`.", None)
    scales: Scaling | None = key("How `amount` or `staff` follows the size of the plant.", None)
    sales: list[Name] | None = key("Counts only these sales for `per_kwh` or `share_of_revenue`.", None)

    def size_in(self, period: Period, steps: Yearly) -> Amount:
        return steps.at(period)

    @property
    def is_variable(self) -> bool:
        return self.per_kwh is not None or self.share_of_revenue is not None

    def check(self) -> None:
        if (self.wage is None) != (self.staff is None):
            raise Fault("staff", "goes with wage", "Give both or neither")
        if self.scales and not self.given("amount", "wage"):
            raise Fault("scales", "applies only to amount or wage: the rest follow the size", "Remove it")
        if self.sales is not None and not self.is_variable:
            raise Fault("sales", "applies only to per_kwh or share_of_revenue", "Remove it")


class Income(Sized):
    kind: Annotated[IncomeKind, choice(IncomeKind)] = key("Its line in the statements.", "other")


class Cost(Sized):
    ONE_OF = (*Sized.ONE_OF, "share_of_profit")

    share_of_profit: YearlyShare | None = key(
        "Of each fiscal year's profit before tax and before such shares: a staff bonus.", None
    )
    kind: Annotated[CostKind, choice(CostKind)] = key("O&M is `operating` and `insurance`.", "operating")
    steps_by: Annotated[StepsBy, choice(StepsBy)] = key(
        "`fiscal-year` counts the steps of its size as tax years are counted, so that a new rate applies for "
        "the whole fiscal year in which its anniversary falls.",
        "operating-year",
    )
    vat: Share = key("The rate of input VAT on it.", 0.0)
    passed_through: Switch = key("It is billed on to the buyer, outside the tariff (AHEC 7.4.7).", False)
    shared: Share = key("The share of it that serves every purpose under `[sharing]` (UNIDO 5.11).", 0.0)

    def size_in(self, period: Period, steps: Yearly) -> Amount:
        return steps.for_tax(period) if self.steps_by == "fiscal-year" else steps.at(period)

    @property
    def is_maintenance(self) -> bool:
        return self.kind in ("operating", "insurance") and self.share_of_profit is None

    def check(self) -> None:
        super().check()
        for name in ("escalation", "vat", "passed_through", "shared"):
            if self.share_of_profit is not None and getattr(self, name):
                raise Fault(name, "does not apply to a share of profit", "Remove it")


class Vat(Section):
    rate: YearlyShare = key("On energy revenue. Prices and costs are net of VAT.")
    surcharge: Share = key("On VAT actually paid; shown as sales tax.", 0.0)


class Inflation(Section):
    rate: Growth = key("The yearly rise of prices in general.")
    prices_of: Day | None = key("The date of the file's prices. By default, `timeline.start`.", None)


class Damages(Section):
    due: Day = key("The COD that the contractor guarantees. It does not move with the plant.")
    per_month: Number = key("Owed for each month from then until COD.")
    cap: Number | None = key("The most that is owed in all.", None)
