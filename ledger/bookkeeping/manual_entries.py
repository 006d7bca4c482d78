"""Entries typed at the command line. Amounts are in whole currency, or in kWh for energy."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ledger.assumptions.project import Project
from ledger.assumptions.values import nearest
from ledger.bookkeeping.importing import chart_of, first_operating_day
from ledger.books.months import misplaced, month_after, require_actual, require_within
from ledger.books.recorded import tracked_project
from ledger.core import accounts as a
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.core.errors import InputError
from ledger.core.messages import Words
from ledger.core.money import LARGEST
from ledger.files.numbers import parse_number
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.flows import with_flows
from ledger.importers.suggestions import suggest
from ledger.rules.energy import WH_PER_KWH
from ledger.store import Writer

_ROOTS = ("Tax:", "Tariff:", "Economic:", "Energy:")
_MEMORANDUM = sorted(name for name in vars(a).values() if isinstance(name, str) and name.startswith(_ROOTS))
_LOANS = (a.TERM_LOANS,)


@dataclass(frozen=True)
class Transfer:
    """Each debit and credit is ACCOUNT=AMOUNT, or an account alone, which takes `amount` or the balance."""

    debits: Sequence[str] = ()
    credits: Sequence[str] = ()
    amount: str | None = None
    is_opening: bool = False
    is_prepayment: bool = False


@dataclass(frozen=True)
class TaxBalances:
    """As the tax return carries them forward: YEAR=AMOUNT, or ASSET=AMOUNT for written-down values."""

    losses: Sequence[str] = ()
    credits: Sequence[str] = ()
    values: Sequence[str] = ()
    unabsorbed_depreciation: str | None = None


def post(
    ledger: Writer, day: date, transfer: Transfer, tax: TaxBalances, memo: str
) -> tuple[int, list[Words]]:
    """The entry's number, and any warnings."""
    is_tax = tax != TaxBalances()
    if is_tax and transfer != Transfer():
        raise InputError(
            "post", "tax balances make an entry of their own", "Post the debits and credits apart"
        )
    project, chart = tracked_project(ledger), chart_of(ledger)
    timeline = project.calendar
    if day >= timeline.start:
        require_within(timeline, day, "--date")
    if is_tax:
        entry = Entry(day, _tax_balances(tax, project, day), memo=memo or "Tax balances", kind=Kind.OPENING)
    else:
        entry = _transfer(transfer, day, memo, project, chart)
    number = ledger.post(entry)
    doubts = [doubt for posting in entry.postings if (doubt := chart.doubt(posting.account))]
    return number, [*doubts, *misplaced(ledger, timeline)]


def reverse(ledger: Writer, number: int, reason: str, day: date | None = None) -> int:
    """The reversal's number."""
    require_actual(ledger)
    if day:
        require_within(tracked_project(ledger).calendar, day, "--date")
    return ledger.reverse(number, reason, day)


def _minor(text: str, per_unit: int, where: str) -> int:
    try:
        amount = parse_number(text) * per_unit
    except ValueError as error:
        raise InputError(where, str(error)) from None
    if not 0 <= amount <= LARGEST:
        raise InputError(where, f"{text!r} is negative or too large", "Give the amount with no sign")
    if amount != amount.to_integral_value():
        raise InputError(where, f"{text!r} has too many decimals", f"Round it to {Decimal(1) / per_unit}")
    return int(amount)


def _account(text: str, chart: ChartOfAccounts, where: str) -> str:
    name = text.strip()
    if not name.casefold().startswith(tuple(root.casefold() for root in _ROOTS)):
        try:
            return chart.account(name, suggest(name, chart))
        except ValueError as error:
            raise InputError(where, str(error)) from None
    for known in reversed(_MEMORANDUM):
        if a.is_under(name.casefold(), (known.casefold(),)):
            return known + name[len(known) :]
    raise InputError(where, f"{name!r} is not in the chart of accounts", nearest(name, _MEMORANDUM))


def _transfer(lines: Transfer, day: date, memo: str, project: Project, chart: ChartOfAccounts) -> Entry:
    if not (lines.debits and lines.credits):
        raise InputError(
            "post", "an entry needs both sides", "Give --debit ACCOUNT --credit ACCOUNT --amount N"
        )
    sides = [(1, "--debit", text) for text in lines.debits] + [
        (-1, "--credit", text) for text in lines.credits
    ]
    accounts = [_account(text.partition("=")[0], chart, option) for _, option, text in sides]
    layers = {a.layer_of(account) for account in accounts}
    if len(layers) > 1:
        raise InputError(
            "post", f"the entry mixes the layers {' and '.join(sorted(layers))}", "Post one for each"
        )
    per_unit = WH_PER_KWH if a.Layer.ENERGY in layers else project.currency.minor_units
    amounts = _amounts(sides, lines.amount, per_unit)
    postings = tuple(
        Posting(
            account,
            amount,
            Flow.PREPAID if lines.is_prepayment and a.is_under(account, _LOANS) else Flow.NONE,
        )
        for account, amount in zip(accounts, amounts, strict=True)
    )
    if lines.is_prepayment and not any(posting.flow and posting.amount > 0 for posting in postings):
        raise InputError("--prepayment", "the entry debits no term loan", f"Debit one under {a.TERM_LOANS}")
    entry = Entry(day, postings, memo=memo, kind=Kind.OPENING if lines.is_opening else Kind.NORMAL)
    return with_flows(entry, first_operating_day(project.calendar))


def _amounts(sides: list[tuple[int, str, str]], common: str | None, per_unit: int) -> list[int]:
    amounts: list[int | None] = []
    for sign, option, text in sides:
        written = text.partition("=")[2] if "=" in text else common
        amounts.append(
            None
            if written is None
            else sign * _minor(written, per_unit, option if "=" in text else "--amount")
        )
    if amounts.count(None) > 1:
        raise InputError("post", "an amount is missing", "Give --amount, or write ACCOUNT=AMOUNT")
    rest = -sum(filter(None, amounts))
    whole = [rest if amount is None else amount for amount in amounts]
    if sum(whole) or any(amount * sign <= 0 for amount, (sign, *_) in zip(whole, sides, strict=True)):
        debits, credits = (
            Decimal(sum(max(0, x * sign) for x in amounts if x)) / per_unit for sign in (1, -1)
        )
        what = f"debits are {debits:,f} and credits {credits:,f}"
        raise InputError("post", what, "Make them equal, with every line above zero")
    return whole


def _tax_balances(lines: TaxBalances, project: Project, day: date) -> tuple[Posting, ...]:
    if project.tax is None:
        raise InputError(
            "post", "the project has no [tax]", "Add it to the project file, run it and approve it"
        )
    timeline, minor = project.calendar, project.currency.minor_units
    month = month_after(timeline, day)
    years = [str(year) for year in range(timeline.fiscal_year(month) - 1, timeline.fiscal_year(0) - 21, -1)]
    assets = [name for name, asset in project.assets.items() if asset.kind != "land"]
    if lines.values and timeline.period_of(month).tax_year < 2:
        what = "the first year's written-down value is the assets' cost"
        raise InputError(
            "--tax-value", what, "Enter values from the end of the first fiscal year of operation"
        )
    balances: dict[str, int] = {}
    for option, parent, texts, names, cure in (
        ("--tax-loss", a.TAX_LOSSES, lines.losses, years, ""),
        ("--tax-credit", a.TAX_CREDIT, lines.credits, years, ""),
        (
            "--tax-value",
            a.TAX_BASIS,
            lines.values,
            assets,
            f"Write ASSET=AMOUNT, for one of {', '.join(assets)}",
        ),
    ):
        for text in texts:
            name, _, amount = map(str.strip, text.partition("="))
            if name not in names or a.child(parent, name) in balances:
                by_year = (
                    f"Write YEAR=AMOUNT, with the year in which a past fiscal year began, such as {years[0]}"
                )
                raise InputError(option, f"{name!r} is unknown or given twice", cure or by_year)
            balances[a.child(parent, name)] = _minor(amount, minor, option)
    if lines.unabsorbed_depreciation is not None:
        balances[a.UNABSORBED_DEPRECIATION] = _minor(
            lines.unabsorbed_depreciation, minor, "--unabsorbed-depreciation"
        )
    balances[a.TAX_CONTRA] = -sum(balances.values())
    return tuple(Posting(account, amount, Flow.OPENING) for account, amount in balances.items())
