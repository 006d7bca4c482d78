"""Finds the figure that `explain` is asked about."""

from collections.abc import Sequence
from dataclasses import replace

from ledger.assumptions.values import nearest
from ledger.core.errors import InputError
from reports.audit.cells import TOTAL, Cells
from reports.audit.indicators import IndicatorSteps
from reports.audit.listings import listed
from reports.audit.steps import Step, written
from reports.labels.style import Style
from reports.results import Results
from reports.statements.tables import is_flow, table_key

_USAGE = "Write it like `explain profit_loss net_profit Y1`, or `explain firr`"
_IN_WORDS = ("findings", "effects", "checks")
_CLAUSES = {
    "assumptions": "AHEC Table 1",
    "project_cost": "AHEC Table 2",
    "construction": "AHEC Table 3",
    "tariff": "AHEC 7.4, Table 4",
    "working_capital": "AHEC 4.5, Table 7",
    "depreciation": "AHEC Tables 8 and 9",
    "instalments": "AHEC Table 10",
    "tax": "AHEC Table 11",
    "cover": "AHEC Table 12, UNIDO 8.4",
    "returns": "UNIDO (3) to (9), AHEC 5.3 to 5.5",
    "profitability": "UNIDO (10), (11)",
    "ahec_returns": "AHEC 5.3 to 5.5",
    "break_even": "UNIDO (15) to (17)",
    "cost_sharing": "UNIDO 5.8 to 5.11",
    "profit_loss": "AHEC Table 5, UNIDO 8.2b",
    "sources_uses": "UNIDO 8.2c",
    "loans": "UNIDO 8.2d",
    "balance_sheet": "UNIDO 8.2e",
    "form_a1": "UNIDO Table A.1",
    **{f"form_b{number}": f"UNIDO Table B.{number}" for number in range(1, 7)},
}


def find_figure(results: Results, style: Style, table: str, row: str | None, column: str | None) -> Step:
    """With no row, `table` is an indicator. A table of one column needs none named."""
    if row is None:
        if _plain(table) in results.table_keys and not _is_indicator(results, table):
            raise InputError(table, "this is a table, so a row and a column must follow", _USAGE)
        return _indicator(results, style, table)
    key = table_key(table, ["indicators", "verdict", *results.table_keys, *_IN_WORDS])
    if key in _IN_WORDS:
        raise InputError(key, "this table holds words, not figures", _USAGE)
    if key in ("indicators", "verdict"):
        _choose(column or "value", ["value", *["threshold", "result"] * (key == "verdict")], "column")
        return (_indicator if key == "indicators" else _test)(results, style, row)
    cells = Cells(results.statements, style)
    find = _in_statement if key in results.statements.applicable() else _in_listing
    return replace(find(results, cells, key, row, column), clause=_CLAUSES.get(key.partition(".")[0], ""))


def _plain(text: str) -> str:
    return text.strip().casefold().replace("-", "_").replace(" ", "_")


def _choose(text: str, keys: Sequence[str], what: str) -> str:
    for key in (text, *(key for key in keys if _plain(key) == _plain(text))):
        if key in keys:
            return key
    raise InputError(text, f"there is no such {what}", nearest(text, list(keys)))


def _is_indicator(results: Results, text: str) -> bool:
    return results.indicators is not None and _plain(text) in results.indicators.definitions


def _indicator(results: Results, style: Style, text: str) -> Step:
    if results.indicators is None:
        cure = "Give a table, a row and a column, or choose --book forecast"
        raise InputError(text, "the actual books have no lifetime indicators", cure)
    key = _choose(text, list(results.indicators.definitions), "indicator")
    return IndicatorSteps(results.indicators, Cells(results.indicators.statements, style)).indicator(key)


def _test(results: Results, style: Style, text: str) -> Step:
    step = _indicator(results, style, text)
    assert results.verdict and results.indicators
    tests = {test.indicator: test for test in results.verdict.tests}
    test = tests[_choose(text, list(tests), "test of feasibility")]
    steps = IndicatorSteps(results.indicators, Cells(results.indicators.statements, style))
    parts = (step, steps.indicator("discount_rate")) if test.indicator == "firr" else (step,)
    reads = {"roe": ("appraisal.reference_roe",), "eirr": ("economic.discount_rate",)}.get(test.indicator, ())
    formula = Cells(results.yearly, style).say(
        "at_least", threshold=written(test.threshold, step.unit, style)
    )
    return Step(
        step.label,
        step.value,
        step.unit,
        formula,
        parts,
        reads=reads,
        clause=f"{test.standard} {test.clause}",
    )


def _in_statement(results: Results, cells: Cells, table: str, row: str, column: str | None) -> Step:
    statements = results.statements
    statement = statements.statement(table)
    key = _choose(row, [each.key for each in statement.rows if each.expression is not None], "row")
    if column is None:
        raise InputError(f"{table} {key}", "a column must follow", f"Give one such as Y1, or {TOTAL}")
    if _plain(column) != _plain(TOTAL):
        return cells.row(table, key, [statement.columns.index(statements.column(column, table))])
    if not is_flow(statements, table, statements.row(table, key)):
        raise InputError(f"{table} {key}", "a balance or a ratio has no total", "Give a column such as Y1")
    return cells.row(table, key, range(len(statement.columns)))


def _in_listing(results: Results, cells: Cells, key: str, row: str, column: str | None) -> Step:
    table = results.table(key)
    found = table.row(_choose(row, [each.key for each in table.rows], "row"))
    name = _choose(table.columns[0] if column is None else column, table.columns, "column")
    return listed(cells, table, found, table.columns.index(name))
