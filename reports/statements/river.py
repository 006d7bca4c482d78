"""The table `river`: the plant on its river, and the energy of each month."""

import numpy as np

from ledger.assumptions.energy import HOURS_A_YEAR
from ledger.books.financials import Financials
from ledger.core.amounts import Amount, ratio, total
from ledger.core.messages import Message
from ledger.river.duration import exceedance
from ledger.river.energy_yield import river_yield
from reports.table import Role, Table, TableRow, Unit, listing


def river_table(financials: Financials) -> Table:
    energy = financials.project.energy
    river = energy.river
    assert river is not None
    found = river_yield(river, energy.capacity_mw)
    rows = [
        TableRow(str(month), Message(f"terms.month_{month}"), [float(kwh)], "energy")
        for month, kwh in enumerate(found.monthly_kwh, 1)
    ]
    rows += [
        _row(f"rows.{key}", getattr(found, key)) for key in ("mean_kwh", "p50_kwh", "p75_kwh", "p90_kwh")
    ]
    rows += [
        _row("rows.load_factor", ratio(found.mean_kwh, energy.capacity_kw * HOURS_A_YEAR), "percent"),
        _row("rows.firm_mw", found.firm_mw, "number"),
    ]
    if found.firm_peak_mw is not None:
        peak_share = ratio(total(found.monthly_peak_kwh), total(found.monthly_kwh))
        rows += [
            _row("river.firm_peak_mw", found.firm_peak_mw, "number"),
            _row("river.peak_share", peak_share, "percent", "memo"),
        ]
    rows += [
        _row("river.exceedance", exceedance(river, np.array([river.design_flow]))[0], "percent", "memo"),
        _row("river.net_head_m", river.rated_head_m, "number", "memo"),
        _row("river.full_load_efficiency", river.unit_efficiency()(1.0), "percent", "memo"),
    ]
    return listing("river", ["value"], rows)


def _row(label: str, value: Amount | None, unit: Unit = "energy", role: Role = "total") -> TableRow:
    values = [None if value is None else float(value)]
    return TableRow(label.partition(".")[2], Message(label), values, unit, role)
