"""What is solved before a plan is posted, and stored with it."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ledger.core.amounts import Amount


@dataclass(frozen=True)
class Terms:
    """Money is in minor units of the project's currency, and prices are in whole currency per kWh."""

    design_kwh: Amount
    month_weights: list[Amount]  # how a year's energy falls in its months, January first
    firm_kw: Amount
    funded_cost: Amount = 0  # the project cost that loans and grants were sized on
    commitments: dict[str, Amount] = field(default_factory=dict)  # all that each loan will be drawn for
    # As the book stands when operation starts:
    project_cost: Amount = 0
    fixed_assets: Amount = 0
    land: Amount = 0
    home_equity: Amount = 0
    equity: Amount = 0
    debts: dict[str, Amount] = field(default_factory=dict)
    # Each depends on the plan that it produces:
    levellised_price: Amount = 0.0
    cost_plus_prices: list[Amount] = field(default_factory=list)  # by operating year
    debt_capacity: dict[str, Amount] = field(default_factory=dict)  # the most that a sculpted loan may draw
    sculpted_shares: dict[str, list[Amount]] = field(default_factory=dict)  # of the debt, by instalment
    holiday_start: Amount = 1
    # For a lock-up on the LLCR: on each cash date, the value of CFADS until the senior loans mature.
    cfads_ahead: list[Amount] = field(default_factory=list)
    watches_cash: bool = False  # the book holds its lowest month-end cash, as those of release 0.1.0 do not
    # In a forecast: the schedule of each loan that was amended, or drawn or revalued otherwise than planned.
    rescheduled: dict[str, dict[str, Any]] = field(default_factory=dict)
    peak_weights: list[Amount] = field(default_factory=list)  # the part of `month_weights` in peak hours

    def as_data(self) -> dict[str, Any]:
        return asdict(self)
