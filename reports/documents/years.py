"""Years as the calendar names them, to stand beside Y1."""

from ledger.core.timeline import Column
from reports.results import Results


def calendar_name(column: Column) -> str:
    """Such as 2030, or 2030/31; and for a month or a quarter within a year, the month in which it ends."""
    first, last = column.first_day, column.last_day
    if column.is_wind_up or not column.periods:
        return ""
    if not column.name[1:].lstrip("-").isdecimal():
        return f"{last:%Y-%m}"
    return str(last.year) if first.year == last.year else f"{first.year}/{last.year % 100:02}"


def calendar_names(results: Results, table: str) -> dict[str, str]:
    """By a column's name. Y2 is the fiscal year, even where it shows the project year that ends in it."""
    statements = results.yearly
    fiscal = {column.name: column for column in statements.columns}
    columns = statements.statement(table).columns if table in statements.applicable() else statements.columns
    return {column.name: calendar_name(fiscal.get(column.name, column)) for column in columns}
