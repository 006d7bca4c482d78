"""The lenders' ratios, by project year and on each date on which the covenants are tested."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ledger.assumptions.project import Project
from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount
from ledger.core.amounts import total as added
from ledger.core.entries import Flow
from ledger.core.measures import Measure, credited, debited, held, owed
from ledger.core.messages import Message
from ledger.core.timeline import Column
from ledger.rules.life_cover import discounting, twelve_months_from
from ledger.rules.model import Model
from ledger.rules.schedule import schedules, served
from reports.statements import flows as f
from reports.statements.declaration import (
    Ahead,
    Dated,
    Expression,
    Mean,
    Ratio,
    Row,
    Window,
    add,
    line,
    measure_of,
    memo,
    optional,
    ratio,
)
from reports.statements.forms import form_b5

# With less than this share of the first debt left, a ratio would only divide by a remnant or a token loan.
_REMNANT = 0.005
_GEARING = Ratio(m.BORROWINGS, m.BORROWINGS + m.NET_ASSETS)


def _opening_debt(loans: Sequence[str] | None = None) -> Measure:
    """In a column that holds COD, what construction adds counts as there from the start."""
    accounts = [a.TERM_LOANS] if loans is None else [a.child(a.TERM_LOANS, name) for name in loans]
    return owed(*accounts, when="opening") + credited(
        *accounts, flows=(Flow.DRAWN, Flow.ROLLED_UP, Flow.OPENING)
    )


def _remnant(financials: Financials, loans: Sequence[str] | None = None) -> Amount:
    debts = financials.terms.debts
    return added([debt for name, debt in debts.items() if loans is None or name in loans]) * _REMNANT


def _operating(*rows: Row) -> tuple[Row, ...]:
    return tuple(replace(row, columns="operating") for row in rows)


def ending_mid_year(project: Project) -> list[str]:
    """The loans whose last year sets twelve months' cash against only a few months' debt service."""
    loans = {name: served(project, name) for name in project.loans}
    terms = {name: loan.payments * loan.months_each for name, loan in loans.items()}
    return [name for name, months in terms.items() if months > 12 and months % 12]


def has_years_to_leave_out(project: Project) -> bool:
    """Of the average DSCR."""
    return bool(ending_mid_year(project)) or 0 < len(project.senior_loans) < len(project.loans)


def cover(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    """AHEC's Table 12 and UNIDO's formulas 12 to 14."""
    project, seniors = financials.project, financials.project.senior_loans
    cash, service = m.DSCR[project.appraisal.dscr]
    owing = _opening_debt(), _remnant(financials)
    rows = [
        *_operating(line("cash_for_debt_service", cash), line("debt_service", service)),
        ratio("dscr", Ratio(add("cash_for_debt_service"), add("debt_service"), *owing)),
    ]
    if has_years_to_leave_out(project):
        # A subordinated loan that outlives the seniors, on time or in arrears, would swell the average.
        counted = seniors or list(project.loans)
        cut = [name for name in ending_mid_year(project) if name in counted]
        whole = [name for name in counted if name not in cut]
        left = owed(*(a.child(a.TERM_LOANS, name) for name in cut)) + _opening_debt(whole)
        rows.append(
            ratio(
                "dscr_whole_years", Ratio(add("cash_for_debt_service"), add("debt_service"), left, owing[1])
            )
        )
    if len(seniors) < len(project.loans):
        senior_service = service - m.TERM_DEBT_SERVICE + m.debt_service(seniors)
        owing_seniors = _opening_debt(seniors), _remnant(financials, seniors)
        rows.append(ratio("senior_dscr", Ratio(add("cash_for_debt_service"), senior_service, *owing_seniors)))
    met = m.TERM_DEBT_SERVICE - debited(a.DUE_UNPAID) - f.SHORTFALL_FUNDING
    rows += [
        ratio("service_met", Ratio(met, m.TERM_DEBT_SERVICE, *owing), "percent"),
        ratio("icr", Ratio(m.EBIT - credited(a.DELAY_DAMAGES) - m.SPREAD_CHARGES, m.INTEREST, *owing)),
        replace(ratio("loar", Ratio(owed(a.LIABILITIES), held(a.ASSETS)), "percent"), columns="all"),
        ratio("gearing", _GEARING, "percent"),
    ]
    # The actual books hold no future to discount.
    if financials.kind != "actual":
        rows += [*_life_cover(financials, columns), *_repayment(financials, columns)]
    return tuple(rows)


def _life_cover(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    seniors = financials.project.senior_loans
    owing = add("opening_debt"), _remnant(financials, seniors)
    return _operating(
        memo("cfads", m.CFADS),
        *_senior_debts(seniors),
        *_value(financials, columns, "value_to_maturity"),
        *_value(financials, columns, "value_to_end"),
        memo("opening_reserve", held(a.DEBT_SERVICE_RESERVE, when="opening") + f.RESERVE_EQUITY),
        memo("opening_debt", _opening_debt(seniors), "opening_senior_debt"),
        ratio("llcr", Ratio(add("value_to_maturity", "opening_reserve"), add("opening_debt"), *owing)),
        ratio("plcr", Ratio(add("value_to_end", "opening_reserve"), add("opening_debt"), *owing)),
    )


def _of_loan(key: str, name: str, expression: Expression) -> Row:
    label = Message("words.labelled", label=Message(f"rows.{key}"), text=name)
    return Row(f"{key}.{name}", expression, label, role="memo")


def _senior_debts(seniors: list[str]) -> list[Row]:
    return [_of_loan("opening_debt", name, _opening_debt([name])) for name in seniors if len(seniors) > 1]


def _value(
    financials: Financials, columns: tuple[Column, ...], key: str, flows: str = "cfads"
) -> Iterator[Row]:
    """Each senior lender values CFADS on its own terms, and counts by its share of the senior debt."""
    model, seniors = Model(financials.project, financials.terms), financials.project.senior_loans
    spans = list(map(financials.book.timeline.span_of, columns))
    weighed = spans if flows == "cfads" else twelve_months_from(model.timeline, spans)
    values = {
        name: Ahead(
            flows,
            partial(discounting, model, financials.book, name, spans, key == "value_to_maturity", weighed),
        )
        for name in seniors
    }
    if len(values) < 2:
        yield memo(key, next(iter(values.values()), Measure()))
        return
    yield from (_of_loan(key, name, value) for name, value in values.items())
    yield memo(key, Mean(*(tuple(f"{row}.{name}" for name in seniors) for row in (key, "opening_debt"))))


def _repayment(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    """What the loan repayment period is taken from: form B.5's figures, by project year."""
    starts = tuple(financials.book.timeline.span_of(column)[0] / 12 for column in columns)
    spread = debited(a.SPREAD_CHARGES, a.SPREAD_TAX, a.SPREAD_VAT)
    funds = measure_of(form_b5(financials), "2") - m.LOAN_INTEREST - spread
    return (
        memo("years_before", Dated(starts), unit="number"),
        memo("principal", m.PRINCIPAL + f.PREPAID, "principal_and_prepaid"),
        *_operating(
            memo("funds_for_principal", funds), optional("shortfall", f.SHORTFALL_FUNDING, role="memo")
        ),
    )


def cash_dates(financials: Financials) -> tuple[Column, ...]:
    """A column for the months before each cash date, until a year after the last loan matures."""
    timeline, agreed = financials.book.timeline, schedules(Model(financials.project, financials.terms))
    last = max((each.maturity for each in agreed.values()), default=timeline.months)
    return tuple(
        timeline.column(timeline.day_before(end).isoformat(), timeline.between(start, end))
        for start, end in timeline.cash_spans
        if start < last + 12
    )


def covenant_tests(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    """On each cash date: the last twelve months, the next twelve, and the balances after its payments."""
    project, count = financials.project, 12 // financials.book.timeline.cash_months
    cash, service = m.DSCR[project.appraisal.dscr]
    seniors = project.senior_loans
    rows = [line("cash_for_debt_service", cash), line("debt_service", service)]
    for when, first, last in (("historic", 1 - count, 0), ("projected", 1, count)):
        rows += [
            memo(f"{when}_cash", Window("cash_for_debt_service", first, last)),
            memo(f"{when}_service", Window("debt_service", first, last)),
            ratio(
                f"{when}_dscr",
                Ratio(add(f"{when}_cash"), add(f"{when}_service"), _owing(when), _remnant(financials)),
            ),
        ]
    rows.append(memo("cfads", m.CFADS))
    if count > 1 and _has_a_year_after_maturity(financials):
        rows.append(memo("cfads_of_year", Window("cfads", 0, count - 1)))
    debt = owed(*(a.child(a.TERM_LOANS, name) for name in seniors))
    return (
        *rows,
        *_senior_debts(seniors),
        *_value(financials, columns, "value_to_maturity", flows=rows[-1].key),
        memo("value_ahead", Window("value_to_maturity", 1, 1)),
        memo("debt_service_reserve", held(a.DEBT_SERVICE_RESERVE)),
        memo("senior_debt", debt),
        ratio(
            "llcr",
            Ratio(
                add("value_ahead", "debt_service_reserve"),
                add("senior_debt"),
                debt,
                _remnant(financials, seniors),
            ),
        ),
        ratio("gearing", _GEARING, "percent"),
        memo("cash", held(a.CASH)),
        optional("short_term_loan", owed(a.SHORT_TERM_LOAN), "short_term_loan_owed", "memo"),
    )


def _has_a_year_after_maturity(financials: Financials) -> bool:
    agreed = schedules(Model(financials.project, financials.terms))
    last = financials.book.timeline.months - 12
    return all(agreed[name].maturity <= last for name in financials.project.senior_loans)


def _owing(when: str) -> Measure:
    return _opening_debt() if when == "historic" else owed(a.TERM_LOANS)
