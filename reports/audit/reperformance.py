"""Posts a stored plan again from its stored assumptions, and says where the two differ."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from ledger.assumptions.loading import validated
from ledger.assumptions.project import Project
from ledger.books.recorded import by_month, require_same_currency, terms_of
from ledger.core.accounts import Layer, layer_of
from ledger.core.entries import Entry
from ledger.core.messages import Message
from ledger.core.money import Currency
from ledger.forecast.forecast import reperform_forecast
from ledger.rules.energy import WH_PER_KWH
from ledger.solvers.plan import post_plan
from ledger.store import BASELINE, FORECAST, BookVersion, Reader

# A solved price may differ in its last bits between machines. Money may not differ at all.
_CLOSE = 1e-9
_DECIMAL = re.compile(r"(\d[\d,]*\.\d+)")


def differences(ledger: Reader, version: BookVersion, stored: list[Entry]) -> Iterator[Message]:
    """Stored assumptions are only validated, never loaded, so no file that they name is read."""
    project = validated(version.assumptions)
    if project.project.id != ledger.project:
        yield Message("audit.other_project", project=project.project.id)
    if version.position > 1:
        require_same_currency(ledger.as_recorded(version.position - 1), project)
    if version.name == BASELINE:
        yield from _approval(ledger, version, project)
    plan = reperform_forecast(ledger, version) if version.name == FORECAST else post_plan(project)
    yield from _terms("terms", terms_of(version).as_data(), plan.terms.as_data())
    if stored != plan.entries:
        yield from _entries(stored, plan.entries, project.currency)


def _approval(ledger: Reader, baseline: BookVersion, project: Project) -> Iterator[Message]:
    approved = ledger.as_recorded(baseline.position).version(baseline.notes["plan"])
    if (
        approved.name == BASELINE
        or by_month(validated(approved.assumptions)).resolved() != project.resolved()
    ):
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
