"""The tables of a credit summary, which the chapter shares."""

from collections.abc import Sequence
from dataclasses import replace

from ledger.core.messages import Message, Words
from reports.analysis.downside import Downside, cover_keys
from reports.documents.analysis_parts import short_label
from reports.documents.cases import case_label, cases_table
from reports.documents.summaries import summaries
from reports.results import Results
from reports.table import Table, TableRow, listing


def sources_and_uses(results: Results) -> tuple[Table, Table]:
    """The two halves of the table `project_cost`, each under that key so that its figures open."""
    table = results.table("project_cost")
    split = [row.key for row in table.rows].index("project_cost") + 1
    return (
        replace(table, title=Message("page.sources"), rows=table.rows[split:]),
        replace(table, title=Message("page.uses"), rows=table.rows[:split]),
    )


def cases_by_row(found: Downside) -> Table:
    """A row for each case, so that any number of them fits across a page."""
    table, project = cases_table(found), found.project
    cover = cover_keys(project) if project.loans else []
    wanted = ["firr", "equity_irr", "fnpv", *cover, "support", "covenants"]
    shown = [row for key in wanted for row in table.rows if row.key == key]
    units = [row.unit for row in shown]
    rows = [
        TableRow(
            each.name,
            case_label(each),
            [row.values[at] for row in shown],
            role="line" if at else "total",
            units=units,
        )
        for at, each in enumerate(found.cases)
    ]
    headings: list[Words] = [
        short_label(row.key) if row.key in found.cases[0].indicators else row.label for row in shown
    ]
    return Table(
        "cases", table.title, [row.key for row in shown], rows, headings, notes=[Message("page.support_note")]
    )


def indicator_table(results: Results, key: str, title: Words, wanted: Sequence[str]) -> Table:
    """Those of some indicators that the project has, each with the clause that defines it."""
    rows = {row.key: row for row in summaries(results)["indicators"](results).rows}
    return listing(key, ["value", "clause"], [rows[each] for each in wanted if each in rows], title)
