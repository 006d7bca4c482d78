"""The tables of a credit summary, which the chapter shares."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ledger.core.messages import Message, Words
from reports.analysis.downside import Downside, cover_keys
from reports.documents.analysis_wording import short_label
from reports.documents.cases import case_label, cases_table
from reports.documents.summaries import headline_keys, summaries
from reports.indicators.evaluation import Indicators
from reports.results import Results
from reports.table import Table, TableRow, listing

_RETURNS = ("firr", "fnpv", "equity_irr", "payback", "firr_real", "ahec_irr", "eirr")
_PLANT = ("annual_energy", "cost_per_kw", "generation_cost", "levellised_tariff")
_MOST_ASSETS = 6


def credit_keys(indicators: Indicators) -> list[str]:
    """Returns, then cover, then the plant: those that this kind of project has."""
    project = indicators.project
    cover = ["dscr_min", "dscr_average", *cover_keys(project), "llcr"] if project.loans else []
    returns, plant = (
        [key for key in keys if key in headline_keys(indicators)] for keys in (_RETURNS, _PLANT)
    )
    return list(dict.fromkeys([*returns, *cover, *plant]))


def sources_and_uses(results: Results) -> dict[str, Table]:
    """The two halves of the table `project_cost`, each under that key so that its figures open."""
    table = results.table("project_cost")
    split = [row.key for row in table.rows].index("project_cost") + 1
    halves = {"sources": table.rows[split:], "uses": _assets_together(table.rows[:split])}
    notes = {"sources": list(reserve_funding(results)), "uses": []}
    return {
        side: replace(table, title=Message(f"page.{side}"), rows=rows, notes=notes[side])
        for side, rows in halves.items()
    }


def reserve_funding(results: Results) -> Iterator[Message]:
    """The DSRA's first filling is no part of the project's cost, but the owners must find it."""
    for row in results.table("construction").rows:
        if row.key == "reserve_equity" and row.total:
            yield Message("chapter.reserve", amount=row.total)


def _assets_together(rows: Sequence[TableRow]) -> Sequence[TableRow]:
    """A bill of quantities would not fit on the page."""
    assets = [row for row in rows if row.key.startswith("assets.")]
    if len(assets) <= _MOST_ASSETS:
        return rows
    columns = zip(*(row.values for row in assets), strict=True)
    sums = [sum(value for value in column if isinstance(value, float)) for column in columns]
    return [
        replace(assets[0], key="assets", label=Message("page.all_assets"), values=sums),
        *rows[len(assets) :],
    ]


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
