"""The general price level, and the index of whatever escalates."""

from ledger.assumptions.project import Project
from ledger.assumptions.section import Escalating, EscalationKind
from ledger.core.amounts import Amount, compounded, compounded_monthly, greater, named
from ledger.core.basis import Basis, extended
from ledger.core.timeline import Period
from ledger.rules.model import Model


def price_level(project: Project, month: int, kind: EscalationKind = "compound") -> Amount:
    """As a month begins. It is 1 on the date of the file's prices, and always 1 with no `[inflation]`."""
    if project.inflation is None:
        return 1.0
    rate, months = project.inflation.rate, month - project.priced_at
    return greater(1 + rate * (months / 12), 0.0) if kind == "simple" else compounded_monthly(rate, months)


def _level_at_cod(model: Model) -> Amount:
    return price_level(model.project, model.timeline.construction_months)


def level_in(model: Model, year: int) -> Amount:
    """Prices are set on the first day of an operating year, and hold through it."""
    inflation = model.project.inflation
    if inflation is None:
        return 1.0
    level = model.derived(_level_at_cod) * compounded(inflation.rate, year - 1)
    return named(level, "General price level", "物价总水平", unit="%")


def stated_index(item: Escalating, year: int) -> Amount:
    """The rise at an item's own rate, which runs from year 1. Following inflation is no rise of its own."""
    if isinstance(item.escalation, str):
        return 1.0
    if item.escalation_kind == "simple":
        return greater(1 + item.escalation * item.rises(year), 0.0)
    return compounded(item.escalation, item.rises(year))


def index(model: Model, item: Escalating, year: int) -> Amount:
    """What an item's stated value is multiplied by in an operating year."""
    if not isinstance(item.escalation, str):
        return stated_index(item, year)
    last = item.rises(year) + 1
    if item.escalation_kind == "simple":
        return price_level(model.project, model.timeline.year_start(last), "simple")
    return level_in(model, last)


def deflated(model: Model, period: Period, line: tuple[Amount, Basis]) -> tuple[Amount, Basis]:
    """At constant prices. The works already are, since their inflation is the price contingency."""
    if model.project.inflation is None or not period.year:
        return line
    level = level_in(model, period.year)
    return line[0] / level, extended(line[1], " ÷ price level {:n}", level)
