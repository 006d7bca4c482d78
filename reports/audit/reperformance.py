"""Posts a stored plan again from its stored assumptions, and says where the two differ."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, zip_longest
from operator import itemgetter
from typing import Any

from ledger.assumptions.project import Project
from ledger.books.financials import Financials
from ledger.books.recorded import by_month, open_book, project_of, require_same_currency, terms_of
from ledger.core.accounts import Layer, layer_of
from ledger.core.entries import Entry
from ledger.core.messages import Message
from ledger.core.money import Currency
from ledger.forecast.forecast import reperform_forecast
from ledger.rules.energy import WH_PER_KWH
from ledger.solvers.plan import Plan, post_plan
from ledger.store import BASELINE, FORECAST, BookVersion, Reader
from ledger.version import VERSION, is_later, is_released
from reports.audit.releases import NOTICEABLE, Restated, as_seen, headlines, restated

# A solved price may differ in its last bits between machines. Money may not differ at all.
_CLOSE = 1e-9
_CLOSE_INDICATOR = 1e-7
Cell = tuple[str, str, str, str]  # an account, a month, a flow and a kind of entry
_DECIMAL = re.compile(r"(\d[\d,]*\.\d+)")


def false_claims(ledger: Reader, version: BookVersion) -> Iterator[Message]:
    """What no release would have recorded."""
    yield from false_release(ledger, version.position, str(version.engine)[:40])
    project = project_of(version)
    terms_of(version)
    if project.project.id != ledger.project:
        yield Message("audit.other_project", project=project.project.id)
    if version.position > 1:
        require_same_currency(ledger.as_recorded(version.position - 1), project)
    if version.name == BASELINE:
        yield from _approval(ledger, version, project)


def false_release(ledger: Reader, event: int, engine: str) -> Iterator[Message]:
    """Why this release cannot have recorded this event."""
    if not is_released(engine):
        yield Message(
            "audit.later_release" if is_later(engine, VERSION) else "audit.no_release", engine=engine
        )
    before = ledger.as_recorded(event - 1).releases() if event > 1 else ()
    if later := next((each for each in before if is_later(each, engine)), None):
        yield Message("audit.older_release", engine=engine, later=later[:40])


def exact_differences(
    ledger: Reader, version: BookVersion, stored: list[Entry]
) -> Iterator[Message | Restated]:
    """For a book of this release: its terms, every entry with its memo, and its recorded indicators."""
    plan = _posted(ledger, version)
    yield from _terms("terms", terms_of(version).as_data(), plan.terms.as_data())
    if stored != plan.entries:
        yield from _entries(stored, plan.entries, plan.project.currency)
    if recorded := version.notes.get("indicators"):
        made = Financials.of(plan, "forecast" if version.name == FORECAST else "plan")
        figures = headlines(made)
        yield from restated(made, recorded, figures, _CLOSE_INDICATOR)
        if recorded.keys() != figures.keys():
            yield Message("audit.differs", what="indicators", stored=sorted(recorded), made=sorted(figures))


def money_differences(
    ledger: Reader, version: BookVersion, stored: list[Entry]
) -> Iterator[Message | Restated]:
    """For a book of another release, which may word its memos and cut its entries differently."""
    plan, recorded = _posted(ledger, version), open_book(ledger, version.reference)
    made, currency = Financials.of(plan, recorded.kind), plan.project.currency
    before, after = _by_month(stored), _by_month(plan.entries)
    # A later release may keep a new memorandum account. If the plan needs it, an indicator will differ.
    held = {account for account, *_ in before}
    unlike = {
        cell
        for cell in before.keys() | after.keys()
        if before[cell] != after[cell] and (cell[0] in held or layer_of(cell[0]) is Layer.FINANCIAL)
    }
    old = as_seen(recorded) if unlike else headlines(recorded)
    yield from restated(made, old, headlines(made), NOTICEABLE if unlike else _CLOSE_INDICATOR)
    yield from _accounts(unlike, before, after, currency)
    terms = plan.terms.as_data()
    yield from _terms("terms", version.terms, {key: terms[key] for key in version.terms})


def _posted(ledger: Reader, version: BookVersion) -> Plan:
    """Stored assumptions are only validated, never loaded, so no file that they name is read."""
    return reperform_forecast(ledger, version) if version.name == FORECAST else post_plan(project_of(version))


def _by_month(entries: list[Entry]) -> Counter[Cell]:
    totals: Counter[Cell] = Counter()
    for entry in entries:
        for account, amount, flow, _ in entry.postings:
            totals[account, f"{entry.date:%Y-%m}", flow, entry.kind] += amount
    return totals


def _accounts(
    unlike: set[Cell], before: Counter[Cell], after: Counter[Cell], currency: Currency
) -> Iterator[Message]:
    """Each account at the first month in which it differs; the financial accounts first."""
    in_order = sorted(unlike, key=lambda cell: (layer_of(cell[0]) is not Layer.FINANCIAL, cell))
    for account, cells in groupby(in_order, itemgetter(0)):
        first, *later = cells
        was, now = (_amount(account, each[first], currency) for each in (before, after))
        months = len({month for _, month, *_ in (first, *later)})
        what = Message("audit.account_from", account=account, month=first[1], count=months)
        yield Message("audit.differs", what=what, stored=was, made=now)


def _approval(ledger: Reader, baseline: BookVersion, project: Project) -> Iterator[Message]:
    approved = ledger.as_recorded(baseline.position).version(baseline.notes["plan"])
    if approved.name == BASELINE or by_month(project_of(approved)).resolved() != project.resolved():
        yield Message("audit.not_approved", plan=approved.reference)


def _terms(path: str, stored: Any, made: Any) -> Iterator[Message]:
    if isinstance(stored, dict) and isinstance(made, dict) and stored.keys() == made.keys():
        for key in made:
            yield from _terms(f"{path}.{key}", stored[key], made[key])
    elif isinstance(stored, list) and isinstance(made, list) and len(stored) == len(made):
        for number, pair in enumerate(zip(stored, made, strict=True), 1):
            yield from _terms(f"{path}.{number}", *pair)
    elif stored != made and not (
        isinstance(stored, float) and isinstance(made, float) and _is_close(stored, made)
    ):
        yield Message("audit.differs", what=path, stored=repr(stored)[:200], made=repr(made)[:200])


def _is_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_CLOSE, abs_tol=_CLOSE**2)


def _entries(stored: list[Entry], made: list[Entry], currency: Currency) -> Iterator[Message]:
    """The first entry that differs, then each account whose debits or credits do."""
    unlike = [(n, pair) for n, pair in enumerate(zip_longest(stored, made), 1) if not _is_same(*pair)]
    if not unlike:
        return
    number, pair = unlike[0]
    was, now = (_written(entry, currency) if entry else "–" for entry in pair)
    yield Message("audit.differs", what=Message("audit.entry", number=number), stored=was, made=now)
    yield Message("audit.entries_differ", count=len(unlike), stored=len(stored), made=len(made))
    before, after = _turnover(stored), _turnover(made)
    for account, side in sorted(before | after):
        if before[account, side] != after[account, side]:
            was, now = (_amount(account, each[account, side], currency) for each in (before, after))
            yield Message(
                "audit.differs", what=Message(f"audit.{side}", account=account), stored=was, made=now
            )


def _is_same(stored: Entry | None, made: Entry | None) -> bool:
    """A memo must agree too, since an analyst reads it as the entry's formula."""
    if stored is None or made is None or stored._replace(memo="") != made._replace(memo=""):
        return False
    first, second = _DECIMAL.split(stored.memo), _DECIMAL.split(made.memo)
    numbers = ([float(text.replace(",", "")) for text in each[1::2]] for each in (first, second))
    return first[::2] == second[::2] and all(map(_is_close, *numbers))


def _turnover(entries: list[Entry]) -> Counter[tuple[str, str]]:
    totals: Counter[tuple[str, str]] = Counter()
    for entry in entries:
        for account, amount, *_ in entry.postings:
            totals[account, "debits_to" if amount > 0 else "credits_to"] += abs(amount)
    return totals


def _amount(account: str, amount: int, currency: Currency) -> str:
    is_energy = layer_of(account) is Layer.ENERGY
    return f"{amount / WH_PER_KWH:,.3f} kWh" if is_energy else f"{currency.decimal(amount):,f}"


def _written(entry: Entry, currency: Currency) -> str:
    postings = ", ".join(
        f"{account} {_amount(account, amount, currency)} {flow}".strip()
        for account, amount, flow, _ in entry.postings
    )
    return f"{entry.date} {entry.rule} {entry.kind} [{postings}] {entry.memo}"[:500]
