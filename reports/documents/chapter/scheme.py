"""The chapter on what the plant makes, what it costs and who pays for it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from ledger.assumptions.river import River
from ledger.core.messages import Message, Words
from reports.documents.chapter.parts import Facts, Heading, Part, listed, prose, say, see
from reports.documents.credit import reserve_funding
from reports.documents.key_terms import month_of
from reports.documents.sizing import flow_unit
from reports.review.flows import flow_record_data

_RIVER_CHARTS = ("flow-duration", "energy-by-month", "energy-by-year")


def energy(facts: Facts) -> Iterator[Part]:
    river = facts.project.energy.river
    yield Heading(say("energy"))
    if river:
        yield prose(*_river(facts, river))
        table = facts.results.table("river")
        rows = [
            replace(
                row, role="line", unit="ratio" if row.key.startswith("firm_") else row.unit
            )  # two decimals
            for row in table.rows
            if not row.key.isdecimal() and row.values[0] is not None
        ]
        yield replace(table, rows=rows)
        yield prose(*map(facts.shown, _RIVER_CHARTS))
        yield from facts.pictures(*_RIVER_CHARTS)
    yield prose(
        None if river else facts.say("stated_energy"),
        facts.say("saleable", normal=normal_year(facts)),
        facts.if_defined("dry_share"),
        *_first_year(facts),
    )


def normal_year(facts: Facts) -> Words:
    year = facts.project.appraisal.normal_year
    return say("normal_year", year=year) if year else say("average_year")


def _river(facts: Facts, river: River) -> Iterator[Words]:
    found = {row.key: row.values[0] for row in facts.results.table("river").rows}
    if record := flow_record_data(facts.project.energy):
        first, last = (month_of(date.fromisoformat(record[f"{end}_date"])) for end in ("first", "last"))
        yield say("flows_record", step=Message(f"flows.{record['interval']}"), first=first, last=last)
        if record["gaps"]:
            yield say("flow_gaps", gaps=record["gaps"])
    else:
        yield say("flows_duration" if river.flow_duration else "flows_months")
    yield facts.say("plant", flow=river.design_flow, unit=flow_unit(river), **found)
    if found["p90_kwh"] is not None:
        yield say("p90", **found)
    basis = say("mean_year") if river.basis == "mean" else river.basis.upper()
    yield say("energy_basis", basis=basis, table=see("river"))


def _first_year(facts: Facts) -> Iterator[Words]:
    """The first whole fiscal year, since a part of one says little."""
    whole = [each.name for each in facts.results.yearly.columns if each.operating_months == 12]
    prices = facts.figures("energy", "average_price")
    if whole and (year := whole[0]) in prices:
        income, cost = (facts.figures("profit_loss", row)[year] for row in ("revenue", "operating_cost"))
        yield facts.say(
            "first_year", year=facts.year("energy", year), price=prices[year], income=income, cost=cost
        )


def cost_and_finance(facts: Facts) -> Iterator[Part]:
    project, values = facts.project, facts.values
    table = facts.results.table("project_cost")
    amounts = {row.key: row.values for row in table.rows}
    assets = {name: amounts[key] for name in project.assets if (key := f"assets.{name}") in amounts}
    largest = max(assets, key=lambda name: float(str(assets[name][0]))) if len(assets) > 1 else None
    yield Heading(say("cost_and_finance"))
    yield prose(
        facts.say("project_cost", table=see("project_cost")),
        facts.say("idc") if values["idc"] else None,
        say("largest_item", name=largest, share=assets[largest][1]) if largest else None,
        facts.say("total_investment") if values["total_investment"] != values["project_cost"] else None,
        _renovations(facts),
    )
    funds = [
        say(key.partition(".")[0], name=key.partition(".")[2], amount=amount, share=share)
        for key, (amount, share) in amounts.items()
        if key.startswith("loans.") or key in ("grants", "equity_paid_in")
    ]
    yield prose(
        say("financed", funds=listed(funds)) if funds else None,
        say("loan_terms", table=see("basis")) if facts.has_debt else say("no_debt"),
        *_sizing(facts),
        *reserve_funding(facts.results),
        say("later_grants", table=see("basis"))
        if any(each.year for each in project.grants.values())
        else None,
    )
    yield table
    if project.sharing:
        yield prose(say("sharing", table=see("cost_sharing")))
        yield facts.results.table("cost_sharing")


def _sizing(facts: Facts) -> Iterator[Message]:
    for each in facts.results.findings:
        if each.code in ("limited_by_dscr", "limited_by_cap"):
            yield say(each.code, name=each.words.values["name"], target=each.words.values["target"])


def _renovations(facts: Facts) -> Message | None:
    years = [year for year, amount in facts.figures("sources_uses", "renovation").items() if amount]
    return say("renovation", year=facts.year("sources_uses", years[0])) if years else None
