"""What was read from the flow record, and the signs that it was misread."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np

from ledger.assumptions.energy import Energy
from ledger.assumptions.flows.vocabulary import kind_of
from ledger.assumptions.river import River
from ledger.core.messages import Message
from ledger.river.dispatch import Powerhouse
from ledger.river.duration import flows_of
from reports.review.finding import Finding

# A plant may be sized on the flow of 95% of the time, but hardly on a rarer drought.
_ALWAYS = 0.98
_FULL = 0.999


def flow_record_data(energy: Energy) -> dict[str, Any] | None:
    """The flows are in `flow_unit`, before `flow_scale`."""
    river = energy.river
    if river is None or river.record is None:
        return None
    record, origin = river.record, river.record.origin
    flows, edges = record.values() * river.record_factor(), record.edges()
    known = ~np.isnan(flows)
    return {
        "file": river.file,
        "column": origin.column if origin else river.column,
        "unit": (origin and origin.unit) or record.unit or river.flow_unit,
        "unit_from": "file_unit" if river.file_unit else "file" if record.unit else "flow_unit",
        "interval": origin.interval if origin else record.step,
        "calendar": origin.calendar if origin else "gregorian",
        "first_date": record.start.isoformat(),
        "last_date": (edges[-1].item() - timedelta(1)).isoformat(),
        "count": origin.count if origin else int(known.sum()),
        "gaps": len(record.gaps()),
        "flow_unit": river.flow_unit,
        "mean": float(np.average(flows[known], weights=np.diff(edges).astype(float)[known])),
        "least": float(flows[known].min()),
        "greatest": float(flows[known].max()),
    }


def flow_findings(energy: Energy) -> Iterator[Finding]:
    river = energy.river
    if river is None:
        return
    if read := flow_record_data(energy):
        yield Finding("flow_record", "note", _what_was_read(read))
        if read["unit_from"] == "flow_unit" and not river.column and _says_nothing(read["column"] or ""):
            words = Message("flows.assumed", column=read["column"], unit=read["unit"])
            yield Finding("flows_assumed", "warning", words)
    if river.record and river.record.origin and (stated := river.record.origin.overruled):
        words = Message("flows.overruled", stated=stated, given=river.file_unit)
        yield Finding("flow_unit_overruled", "warning", words)
    yield from _never_varies(river, energy)


def _says_nothing(column: str) -> bool:
    """Such as a river's name. A column's number, or a span of months or years, is no heading."""
    return kind_of(column) in ("unknown", "label") and not (column.isdecimal() or "–" in column)


def _what_was_read(read: dict[str, Any]) -> Message:
    column, is_nepali = read["column"], read["calendar"] == "bikram-sambat"
    words = {
        "column": Message("flows.column", name=column) if column else "",
        "unit": Message(f"flows.unit_from_{read['unit_from']}", unit=read["unit"]),
        "interval": Message(f"flows.{read['interval'].replace('-', '_')}"),
        "calendar": Message("flows.bikram_sambat") if is_nepali else "",
    }
    return Message("flows.read", **(read | words))


def _never_varies(river: River, energy: Energy) -> Iterator[Finding]:
    """A wrong unit or column puts every flow far above the design flow, or far below it."""
    flows, plant = flows_of(river), Powerhouse(river, energy.capacity_kw / 1000)
    day = plant.day(flows.values[None], flows.months)
    is_full = (day.turbined >= _FULL * river.design_flow) | (day.kw >= _FULL * plant.capacity_kw)
    mean = float(np.average(flows.values, weights=flows.hours) * river.flow_scale)
    for code, when in (("always_full", is_full), ("always_stopped", day.kw <= 0)):
        if (share := float(np.average(when[0], weights=flows.hours))) >= _ALWAYS:
            sizes = {"mean": mean, "design": river.design_flow, "unit": river.flow_unit}
            yield Finding(code, "warning", Message(f"flows.{code}", share=share, **sizes))
