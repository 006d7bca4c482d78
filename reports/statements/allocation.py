"""What each purpose of a multi-purpose project bears (UNIDO 5.8 to 5.11).

Only power is in the book. The other purposes' figures follow from power's and from their shares.
"""

from dataclasses import dataclass

from ledger.assumptions.investment import POWER
from ledger.assumptions.scaling import scale_of
from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import ratio, total
from ledger.rules.construction import estimate
from ledger.rules.model import Model


@dataclass(frozen=True)
class Burden:
    """In whole currency. Investment holds its contingencies (5.2b); the yearly figures are year 1's."""

    share: float
    dedicated: float
    shared: float
    compensation: float  # a part of `shared`
    running_cost: float
    depreciation: float

    @property
    def investment(self) -> float:
        return self.dedicated + self.shared


def allocation(financials: Financials) -> dict[str, Burden]:
    project = financials.project
    assert project.sharing is not None
    unit = project.minor_per_unit / project.currency.minor_units
    own, joint, compensation = _works(financials)
    power = own + joint * float(project.sharing.share_of(POWER))
    upkeep, joint_upkeep, depreciation = _first_year(financials)
    burdens = {}
    for name, purpose in project.sharing.purposes.items():
        share = float(project.sharing.share_of(name))
        dedicated = own if name == POWER else purpose.dedicated * unit
        of_power = float(ratio(dedicated + joint * share, power))
        # 5.11 allows both ways: costs that are shared go by the shares, and the rest at one rate for all.
        at_one_rate = float(ratio(dedicated, own, float(name == POWER))) if joint_upkeep else of_power
        running = joint_upkeep * share + upkeep * at_one_rate
        burdens[name] = Burden(
            share, dedicated, joint * share, compensation * share, running, depreciation * of_power
        )
    return burdens


def _works(financials: Financials) -> tuple[float, float, float]:
    """Power's own works, those of all purposes, and the compensation works among these."""
    project = financials.project
    power = estimate(Model(project, financials.terms))
    with_contingencies = ratio(power.at_constant_prices + power.price_contingency, power.works, 1.0)
    unit = project.minor_per_unit / project.currency.minor_units * with_contingencies
    costs = [
        (each.cost * scale_of(each.scales, project.energy) * unit, each) for each in project.assets.values()
    ]
    return (
        float(total(cost * (1 - asset.joint) for cost, asset in costs)),
        float(total(cost * asset.joint for cost, asset in costs)),
        float(total(cost * asset.compensation for cost, asset in costs)),
    )


def _first_year(financials: Financials) -> tuple[float, float, float]:
    """Power's own O&M, the O&M of all purposes, and power's depreciation."""
    project, book = financials.project, financials.book

    def booked(measure: m.Measure) -> float:
        return float(measure.read(book, book.timeline.operating_year_periods[1])) / book.currency.minor_units

    own = joint = 0.0
    for name, cost in project.costs.items():
        if cost.is_maintenance or cost.shared:
            account = a.child(a.COST_KINDS[cost.kind], name)
            whole = float(ratio(booked(m.debited(account)), project.borne(cost.shared)))
            own, joint = own + whole * (1 - cost.shared), joint + whole * cost.shared
    return own, joint, booked(m.DEPRECIATION + m.AMORTISATION)
