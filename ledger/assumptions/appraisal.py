"""How the tariff is set, and how the project is judged by its owners and by society."""

from typing import Annotated, Literal

from ledger.assumptions.section import Escalating, Fault, Section, key
from ledger.assumptions.trading import Band, Sized
from ledger.assumptions.values import (
    Interest,
    Name,
    Number,
    Share,
    Text,
    YearlyInterest,
    YearlyNumber,
    YearlyShare,
    Years,
    choice,
    factor,
    or_word,
    rate,
    yearly,
)
from ledger.assumptions.yearly import Yearly

Dscr = Literal["unido", "ahec", "cfads"]
LevelliseOver = Literal["life", "tariff-period"]
Factor = Annotated[float, factor(10)]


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


class Appraisal(Section):
    discount_rate: Annotated[float | Literal["wacc"], or_word(rate(bare=0.3), "wacc")] = key(
        "The benchmark rate of return. It also levellises the tariff.", 0.08
    )
    wacc_tax_rate: Share | None = key("By default, year 1's tax rate.", None)
    cost_of_equity: Share | None = key("After tax, for the WACC. By default, the tariff's return.", None)
    dscr: Annotated[Dscr, choice(Dscr)] = key("Which definition of the DSCR applies.", "unido")
    normal_year: Years | None = key("The year for ROI, ROE and break-even. By default, the average.", None)
    reference_roe: Share | None = key("The industry's return on equity (UNIDO 8.3e).", None)


class EconomicPrice(Band):
    price: YearlyNumber = key("Per kWh.")


class Alternative(Escalating):
    capacity_cost: Number = key("The alternative's yearly cost per kW of firm power.", 0.0)
    energy_cost: Number = key("Its cost per kWh of firm energy.")
    variable_cost: Number | None = key("Its cost per kWh of secondary energy. By default, the same.", None)
    firm_kwh: Number | None = key("Firm energy in a year. By default, firm power × 8,760 hours.", None)
    transmission_loss: Annotated[float, rate(high=0.9)] = key(
        "The share of the alternative's output that would be lost on its way here.", 0.0
    )
    transmission_cost: Number = key("This plant's own cost per kWh of reaching the load.", 0.0)


class SystemPlant(Section):
    year: Years = key("The operating year from which it runs.")
    investment: Number = key("What it costs to build.")
    life: Years = key("Years over which it is paid for, at the social discount rate. It is then replaced.")
    running_cost: YearlyNumber = key("O&M and fuel for a year.", Yearly.of(0.0))


class Sequence(Section):
    plants: dict[Name, SystemPlant] = key("The other plants that the system builds.", {}, max_length=100)
    system_cost: YearlyNumber = key("Fuel and variable O&M of the rest of the system.", Yearly.of(0.0))


class Expansion(Section):
    with_project: Sequence = key("The system with this plant, none of whose own costs are listed.")
    without_project: Sequence = key("The system without it.")


class Economic(Escalating):
    AT_MOST_ONE_OF = (("price", "prices", "alternative", "expansion"),)

    discount_rate: Interest = key("The social discount rate.", 0.06)
    price: YearlyNumber | None = key("Per saleable kWh, with escalation. By default, the sale prices.", None)
    prices: dict[Name, EconomicPrice] | None = key("Prices by season or time of day (UNIDO 7.4).", None)
    alternative: Alternative | None = key("Values energy at the cost of another source (NIH 2.1).", None)
    expansion: Expansion | None = key("Values the plant by what it saves the system (NIH 2.1).", None)
    transfers: Share = key("The share of investment that is taxes and duties (UNIDO 5.2a).", 0.0)
    investment_factor: Factor = key("Shadow price ÷ market price of the rest.", 1.0)
    operating_factor: Factor | None = key("By default, economic ÷ financial investment (UNIDO 5.4c).", None)
    benefits: dict[Name, Sized] = key("Indirect benefits.", {}, max_length=100)
    costs: dict[Name, Sized] = key("Indirect costs.", {}, max_length=100)


class Effects(Section):
    social: list[Text] = key("Effects that cannot be priced, in words (UNIDO 6.1b, 10.4).", [])
    environmental: list[Text] = key("The same for the environment.", [])
