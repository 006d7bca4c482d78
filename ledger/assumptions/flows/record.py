"""A river's flow record as a plan stores it, so that the plan is whole without the file it came from."""

from datetime import date
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ledger.assumptions.flows.units import as_unit
from ledger.assumptions.section import Fault, Section, key
from ledger.assumptions.values import Positive, Text, Typed, choice
from ledger.core.money import LARGEST

FlowUnit = Literal["m3/s", "cfs", "l/s"]
FlowStep = Literal["day", "month"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]
Calendar = Literal["gregorian", "bikram-sambat"]
Interval = Literal["hours", "day", "ten-days", "month"]

CUBIC_METRES = {"m3/s": 1.0, "cfs": 0.028316846592, "l/s": 0.001}
UNIT_SPELLINGS = {
    **dict.fromkeys(("m3/s", "m^3/s", "m3/sec", "m3s", "cms", "cumec", "cumecs"), "m3/s"),
    **dict.fromkeys(("cfs", "ft3/s", "ft^3/s", "cusec", "cusecs"), "cfs"),
    **dict.fromkeys(("l/s", "l/sec", "lps"), "l/s"),
}
FLOW_UNIT = choice(FlowUnit, UNIT_SPELLINGS)
GAP = "-"
MEASURED_SHARE = 0.8  # of the days of each month, for a year to count

_CALENDAR = choice(Calendar, {"ad": "gregorian", "bs": "bikram-sambat", "nepali": "bikram-sambat"})


def _read_unit(value: Any) -> str:
    if isinstance(value, str) and (unit := as_unit(value)):
        return str(unit)
    raise ValueError("is not a unit of flow. Write one such as m3/s, cfs, l/s, ML/day, MCM or mm/day")


_UNIT = Typed("unit", _read_unit, {"type": "string"})


class FlowFile(Section):
    """The keys that say which file to read, and how."""

    file: Text | None = key("A table of daily or monthly mean flows, from the project file's folder.", None)
    sheet: Text | None = key("The workbook's sheet that holds the flows.", None)
    column: Text | None = key(
        "The heading of the flows, or their column's number, if the file leaves it open.", None
    )
    station: Text | None = key("The station to read, if the rows are of several.", None)
    file_unit: Annotated[str, _UNIT] | None = key(
        "The unit of the file's values, such as `cfs`, `l/s`, `ML/day`, `MCM` or `mm/day`.", None
    )
    catchment_km2: Positive | None = key(
        "The area that turns a file's depths of runoff, or flows per km², into flows.", None
    )
    calendar: Annotated[Calendar, _CALENDAR] | None = key(
        "The calendar of the file's dates, if they leave it open.", None
    )
    encoding: Text | None = key("The file's encoding, such as `cp1251`, if it cannot be told.", None)
    date_order: Annotated[DateOrder, choice(DateOrder)] | None = key(
        "The order of day, month and year, if the file's dates leave it open.", None
    )
    decimal_mark: Annotated[DecimalMark, choice(DecimalMark)] | None = key(
        "The decimal mark, if the file's numbers leave it open.", None
    )


class FlowOrigin(Section):
    """What the file held, so that a report can say how it was understood."""

    column: str = key("Where the flows stood.")
    unit: str | None = key("The unit in which they were read, unless it is `flow_unit`.", None)
    overruled: str | None = key("The unit that the file states, if `file_unit` is another.", None)
    interval: Annotated[Interval, choice(Interval)] = key("What one value of the file covers.")
    calendar: Annotated[Calendar, _CALENDAR] = key("The calendar of its dates.")
    count: int = key("How many values were read.")


class FlowRecord(Section):
    start: date = key("The first day, or the first day of the first month.")
    step: Annotated[FlowStep, choice(FlowStep)] = key("What one flow is the mean of.")
    flows: str = key(f"The flows in order, with a space between them and `{GAP}` for each that is missing.")
    unit: Annotated[FlowUnit, FLOW_UNIT] | None = key("The unit of `flows`, if it is known.", None)
    sha256: Text = key("The SHA-256 of the file.")
    source: FlowFile = key("The keys by which the file was read.")
    origin: FlowOrigin | None = key("What the file held. Release 0.1.0 did not keep it.", None)

    def check(self) -> None:
        cure = "Delete the record, so that the file is read again"
        try:
            flows = self.values()
        except ValueError:
            raise Fault("flows", "holds something that is not a flow", cure) from None
        if (flows < 0).any() or (flows > LARGEST).any():
            raise Fault("flows", "holds a flow that is negative or too large", cure)
        if len(set(self.months()[~np.isnan(flows)] % 12)) < 12:
            raise Fault("flows", "does not cover every month of the year", cure)

    def values(self) -> NDArray[np.float64]:
        """The flows, with NaN in the gaps."""
        return np.array([np.nan if flow == GAP else float(flow) for flow in self.flows.split()])

    def edges(self) -> NDArray[np.datetime64]:
        """The day on which each flow begins, and the day after the last."""
        first = np.datetime64(self.start, "D" if self.step == "day" else "M")
        steps = first.astype(np.int64) + np.arange(len(self.flows.split()) + 1)
        return steps.astype(first.dtype).astype("datetime64[D]")

    def months(self) -> NDArray[np.int64]:
        """The month of each flow, counted from a January."""
        return self.edges()[:-1].astype("datetime64[M]").astype(np.int64)

    def gaps(self) -> tuple[tuple[date, date], ...]:
        """The first and last day of each run of missing flows."""
        turns = self.edges()[np.flatnonzero(np.diff(np.isnan(self.values()), prepend=False, append=False))]
        return tuple(zip(turns[::2].tolist(), (turns[1::2] - np.timedelta64(1, "D")).tolist(), strict=True))

    def years(self, first_month: int | None) -> list[int]:
        """The month in which each well-measured year begins: by default, from the first such month."""
        months, known = self.months(), ~np.isnan(self.values())
        origin = int(months[0])
        measured = np.bincount(months - origin, known * np.diff(self.edges()).astype(float))
        calendar: Any = (origin + np.arange(len(measured) + 1)).astype("datetime64[M]")
        enough = measured >= MEASURED_SHARE * np.diff(calendar.astype("datetime64[D]")).astype(float)
        first = int(enough.argmax()) if first_month is None else (first_month - 1 - origin) % 12
        return [origin + at for at in range(first, len(enough) - 11, 12) if enough[at : at + 12].all()]
