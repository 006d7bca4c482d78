"""How the project is judged from society's side."""

from typing import Annotated

from ledger.assumptions.section import Escalating, Section, key
from ledger.assumptions.trading import Band, Sized
from ledger.assumptions.values import Interest, Name, Number, Share, Text, YearlyNumber, Years, factor, rate
from ledger.assumptions.yearly import Yearly

Factor = Annotated[float, factor(10)]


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
    price: YearlyNumber | None = key("Per kWh used, at constant prices. By default, the sale prices.", None)
    prices: dict[Name, EconomicPrice] | None = key("Prices by season or time of day (UNIDO 7.4).", None)
    alternative: Alternative | None = key("Values energy at the cost of another source (NIH 2.1).", None)
    expansion: Expansion | None = key("Values the plant by what it saves the system (NIH 2.1).", None)
    used_losses: list[Name] | None = key(
        "Those of `energy.losses` that someone uses, such as the state's free power. Each is a benefit.",
        None,
    )
    transfers: Share = key("The share of investment that is taxes and duties (UNIDO 5.2a).", 0.0)
    investment_factor: Factor = key("Shadow price ÷ market price of the rest.", 1.0)
    operating_factor: Factor | None = key("By default, economic ÷ financial investment (UNIDO 5.4c).", None)
    benefits: dict[Name, Sized] = key("Indirect benefits.", {}, max_length=100)
    costs: dict[Name, Sized] = key("Indirect costs.", {}, max_length=100)


class Effects(Section):
    social: list[Text] = key("Effects that cannot be priced, in words (UNIDO 6.1b, 10.4).", [])
    environmental: list[Text] = key("The same for the environment.", [])
