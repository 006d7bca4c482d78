"""The schedules behind the accounts: construction, energy, loans, working capital, depreciation and tax."""

from collections.abc import Iterator
from dataclasses import replace

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.measures import credited, debited, held, owed
from ledger.core.messages import Message
from reports.statements import flows as f
from reports.statements.declaration import Ratio, Row, add, line, memo, optional, ratio, summed, total
from reports.table import Role, Unit


def _names_under(financials: Financials, parent: str) -> list[str]:
    names = (account[len(parent) + 1 :].partition(":")[0] for account in financials.book.accounts(parent))
    return list(filter(None, dict.fromkeys(names)))


def each_account(
    financials: Financials, parent: str, label: str, sign: int = 1, unit: Unit = "money", role: Role = "line"
) -> list[Row]:
    """A row for each name that the book has under a parent."""
    read = debited if sign > 0 else credited
    return [
        Row(
            f"{label}.{name}",
            read(a.child(parent, name)),
            Message(f"rows.each_{label}", name=name),
            unit,
            role,
        )
        for name in _names_under(financials, parent)
    ]


def construction(financials: Financials) -> tuple[Row, ...]:
    cost = summed(
        "project_cost",
        line("spending", m.SPENDING),
        optional("physical_contingency", m.PHYSICAL_CONTINGENCY, role="memo"),
        optional("price_contingency", m.PRICE_CONTINGENCY, role="memo"),
        optional("vat", m.ASSET_VAT, "asset_vat", role="memo"),
        line("idc", m.IDC),
        optional("fees", m.LOAN_FEES),
        optional("exchange", m.CONSTRUCTION_EXCHANGE, "exchange_loss"),
    )
    funds = summed(
        "total_funds",
        line("loan_drawn", f.LOANS_DRAWN),
        optional("added_to_loan", f.ROLLED_UP + m.CONSTRUCTION_EXCHANGE),
        line("equity_paid_in", f.OWN_FUNDS),
        optional("grants", f.CONSTRUCTION_GRANTS),
    )
    waiting = optional("construction_funds", held(a.CONSTRUCTION_FUNDS), role="memo")
    loans = [
        Row(f"loan.{name}", f.lent_for_construction(name), Message("rows.each_loan", name=name), role="memo")
        for name in financials.project.loans
    ]
    return (*cost, *funds, *loans, waiting, optional("reserve_equity", f.RESERVE_EQUITY, role="memo"))


def energy(financials: Financials) -> tuple[Row, ...]:
    return (
        line("generated", credited(a.ENERGY_GENERATED), unit="energy"),
        *each_account(financials, a.ENERGY_LOST, "loss", unit="energy"),
        total("saleable", m.SALEABLE_ENERGY, "energy", "energy"),
        *each_account(financials, a.ENERGY_SOLD, "sold", unit="energy", role="memo"),
        *each_account(financials, a.ENERGY_SALES, "sale", -1),
        *each_account(financials, a.CAPACITY_SALES, "capacity", -1),
        total("energy_revenue", m.ENERGY_REVENUE),
        ratio("average_price", Ratio(add("energy_revenue"), add("saleable")), "price"),
        *(
            row
            for kind, parent in a.INCOME_KINDS.items()
            for row in each_account(financials, parent, kind, -1)
        ),
        *each_account(financials, a.PASSED_THROUGH, "passed_through", -1),
        optional("delay_damages", credited(a.DELAY_DAMAGES)),
        optional("interest_income", credited(a.INTEREST_INCOME)),
        total("revenue", m.REVENUE),
    )


def costs(financials: Financials) -> tuple[Row, ...]:
    kinds = [(kind, parent) for kind, parent in a.COST_KINDS.items() if parent != a.SALES_TAX]
    return (
        *(row for kind, parent in kinds for row in each_account(financials, parent, kind)),
        total("operating_cost", m.OPERATING_COST),
        *each_account(financials, a.SALES_TAX, "sales_tax"),
        optional("vat_surcharge", debited(a.VAT_SURCHARGE)),
        replace(total("sales_tax", m.SALES_TAX), optional=True),
    )


def loans(financials: Financials, name: str | None = None) -> tuple[Row, ...]:
    """All term loans together, or one. Interest includes that during construction."""

    def own(parent: str) -> str:
        return parent if name is None else a.child(parent, name)

    loan = own(a.TERM_LOANS)
    return (
        line("opening", owed(loan, when="opening")),
        optional("brought_forward", credited(loan, flows=(Flow.OPENING,))),
        line("drawn", credited(loan, flows=(Flow.DRAWN,))),
        optional("rolled_up", f.added_to_loan(loan)),
        optional("revalued", credited(loan, flows=(Flow.REVALUED,)), "exchange_loss"),
        line("principal", debited(loan, flows=(Flow.REPAID,))),
        line("prepaid", debited(loan, flows=(Flow.PREPAID,))),
        total(
            "closing",
            add(
                "opening", "brought_forward", "drawn", "rolled_up", "revalued", less=("principal", "prepaid")
            ),
        ),
        memo("interest", debited(own(a.LOAN_INTEREST)) + debited(own(a.IDC), but=(Flow.CAPITALISED,))),
    )


def working_capital(financials: Financials) -> tuple[Row, ...]:
    return (
        *summed(
            "requirement",
            line("receivables", held(a.RECEIVABLES)),
            line("spares", held(a.SPARES)),
            line("cost_cover", held(a.COST_COVER)),
            optional("other", held(a.OTHER_WORKING_CAPITAL), "other_working_capital"),
        ),
        memo("increase", debited(a.WORKING_CAPITAL), "working_capital_growth"),
        memo("loan", owed(a.WORKING_CAPITAL_LOAN), "working_capital_loan_owed"),
        memo("equity", f.WORKING_CAPITAL_EQUITY, "working_capital_equity"),
        memo("funding", m.WORKING_CAPITAL_FUNDING, "working_capital_funds"),
        memo("interest", debited(a.WORKING_CAPITAL_INTEREST), "working_capital_interest"),
    )


def depreciation(financials: Financials) -> tuple[Row, ...]:
    """AHEC's Tables 8 and 9. Tax depreciation is not in the actual books; a forecast derives it."""
    return (
        *each_account(financials, a.DEPRECIATION, "book"),
        *each_account(financials, a.AMORTISATION, "amortised"),
        total("book", m.DEPRECIATION + m.AMORTISATION, "book_depreciation"),
        memo("book_value", held(*m.ASSET_COSTS, *m.WRITTEN_DOWN)),
        *(_tax_depreciation(financials) if financials.kind != "actual" else ()),
    )


def _tax_depreciation(financials: Financials) -> Iterator[Row]:
    for name in _names_under(financials, a.TAX_BASIS):
        allowed = credited(a.child(a.TAX_BASIS, name), but=(Flow.CAPITALISED,))
        yield Row(f"tax.{name}", allowed, Message("rows.each_tax", name=name))
    yield total("tax", debited(a.TAX_DEPRECIATION), "tax_depreciation")
    yield memo("tax_written_down_value", held(a.TAX_BASIS))


def tax(financials: Financials) -> tuple[Row, ...]:
    losses = (a.TAX_LOSSES, a.UNABSORBED_DEPRECIATION)
    return (
        memo("profit_before_tax", m.PROFIT_BEFORE_TAX),
        memo("book_depreciation", m.DEPRECIATION + m.AMORTISATION),
        memo("tax_depreciation", debited(a.TAX_DEPRECIATION)),
        line("taxable_before_losses", debited(a.TAXABLE_BEFORE_LOSSES)),
        line("loss_used", credited(*losses, flows=(Flow.USED,))),
        total("taxable_profit", debited(a.TAXABLE_PROFIT)),
        line("normal_tax", debited(a.NORMAL_TAX)),
        line("minimum_tax", debited(a.MINIMUM_TAX)),
        line("credit_used", credited(a.TAX_CREDIT, flows=(Flow.USED,))),
        total("tax_payable", debited(a.TAX_DUE)),
        memo("credit_earned", debited(a.TAX_CREDIT, flows=(Flow.EARNED,))),
        memo("credit_lapsed", credited(a.TAX_CREDIT, flows=(Flow.LAPSED,))),
        memo("credit_carried", held(a.TAX_CREDIT)),
        optional("loss_lapsed", credited(*losses, flows=(Flow.LAPSED,)), role="memo"),
        memo("loss_carried", held(a.TAX_LOSSES)),
        optional("depreciation_carried", held(a.UNABSORBED_DEPRECIATION), role="memo"),
        memo("vat_paid", m.VAT_PAID),
        optional("input_vat", held(a.INPUT_VAT), role="memo"),
    )


def tariff(financials: Financials) -> tuple[Row, ...]:
    """AHEC's Table 4."""
    running = ("operating_cost", "depreciation", "loan_interest", "working_capital_interest")
    per_kwh = add("energy")
    return (
        memo("energy", m.SALEABLE_ENERGY, unit="energy"),
        line("operating_cost", debited(a.TARIFF_OPERATING_COST), "maintenance"),
        line("depreciation", debited(a.TARIFF_DEPRECIATION)),
        line("loan_interest", debited(a.TARIFF_LOAN_INTEREST)),
        line("working_capital_interest", debited(a.TARIFF_WORKING_CAPITAL_INTEREST)),
        line("return_on_equity", debited(a.TARIFF_RETURN_ON_EQUITY)),
        line("carbon_share", credited(a.TARIFF_CARBON_SHARE)),
        total("total_cost", add(*running, "return_on_equity", less=("carbon_share",)), "tariff_cost"),
        memo("cost_before_return", add(*running)),
        ratio("cost_per_kwh", Ratio(add("total_cost"), per_kwh), "price"),
        ratio("generation_cost", Ratio(add("cost_before_return"), per_kwh), "price"),
        ratio("generation_cost_with_carbon", Ratio(add(*running, less=("carbon_share",)), per_kwh), "price"),
    )
