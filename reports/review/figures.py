"""A book's yearly figures, as findings quote them."""

from collections.abc import Callable

from ledger.core import measures as m
from reports.review.finding import runs_of
from reports.statements.engine import Statements


def years_where(statements: Statements, figures: list[float], is_chosen: Callable[[float], bool]) -> str:
    return runs_of([column.name for column in statements.columns], list(map(is_chosen, figures)))


def row_figures(statements: Statements, table: str, key: str) -> list[float]:
    return list(map(float, statements.figures(table, key)))


def measured(statements: Statements, measure: m.Measure) -> list[float]:
    values = statements.evaluate(statements.statement("balance_sheet"), measure)
    return [float(value) / statements.scale("money") for value in values]
