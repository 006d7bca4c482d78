"""The notes under a table: which calendar it follows, and the indicators that belong to a form."""

from collections.abc import Iterator

from ledger.books.first_format import FiscalTimeline
from ledger.core.messages import Message
from reports.indicators.evaluation import Indicators
from reports.indicators.irr import irr
from reports.statements.engine import Statements
from reports.table import defined

# Note 1 of UNIDO's forms A.1 and B.1, and the same for form B.2.
FORM_INDICATORS = {
    "form_a1": ("eirr", "enpv", "economic_bcr"),
    "form_b1": ("firr", "fnpv", "payback", "firr_pre_tax", "fnpv_pre_tax", "payback_pre_tax"),
    "form_b2": ("equity_irr",),
}
_IRR_ROWS = {
    "form_a1": {"3": "eirr"},
    "form_b1": {"3": "firr_pre_tax", "6": "firr"},
    "form_b2": {"3": "equity_irr"},
}
_SHOWN_ALIKE = 0.00005


def calendar_notes(statements: Statements, table: str) -> Iterator[Message]:
    timeline = statements.financials.book.timeline
    if table == "cover" and statements.financials.kind == "actual":
        yield Message("certificate.as_booked")
    if isinstance(timeline, FiscalTimeline):
        return
    cod = timeline.first_day(timeline.construction_months)
    if table in ("returns", "profitability"):
        yield Message("clock.project_years", day=cod)
    is_mid_year = timeline.months_into_fiscal_year(timeline.construction_months)
    if table in ("cover", "break_even") and is_mid_year and statements.by == "year":
        yield Message("clock.years_of_cover", day=cod)


def form_notes(indicators: Indicators, table: str) -> Iterator[Message]:
    if table not in FORM_INDICATORS:
        return
    figures = [
        Message(f"clock.{each.unit}_figure", name=each.label, value=indicators.value(each.key))
        for each in map(indicators.definitions.__getitem__, FORM_INDICATORS[table])
    ]
    yield Message("clock.form_indicators", figures=figures)
    flows = "dated_returns" if indicators.project.appraisal.timing == "dated" else "returns"
    for row, key in _IRR_ROWS[table].items():
        own, shown = defined(irr(indicators.statements.figures(table, row))), indicators.value(key)
        if own is not None and shown is not None and abs(own - shown) > _SHOWN_ALIKE:
            yield Message("clock.other_irr", row=row, rate=own, table=flows)
