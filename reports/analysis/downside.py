"""The base case and each downside case side by side, as a lender reads them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ledger.assumptions.cases import Case
from ledger.assumptions.project import Project
from ledger.books.financials import Financials, whole
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.errors import InputError
from ledger.solvers.plan import post_plan
from reports.analysis.batches import Values, values_of
from reports.analysis.cases import BASE, Signing, case_name, cases_of, in_case
from reports.analysis.factors import FACTORS, Factor, matching, reach
from reports.analysis.search import Goal, Search, search
from reports.indicators.evaluation import Indicators
from reports.review.covenants import Breach, breaches
from reports.statements.engine import Statements

_SHORTFALL = (a.SHORT_TERM_LOAN, a.SHORTFALL_EQUITY)
_PRICES = tuple(path for path in FACTORS["benefit"] if path.startswith("sales."))


@dataclass(frozen=True)
class Outcome:
    """Amounts are in whole currency. A case of the usual set that cannot be posted has only its `refusal`."""

    name: str
    case: Case | None  # None for the base case
    is_usual: bool = False
    project: Project | None = None  # an ordinary project
    indicators: Values = field(default_factory=dict)
    reserve_drawn: float | None = None  # over the whole life
    extra_equity: float | None = None  # for construction, beyond the base case's
    shortfall: float | None = None  # the most that is ever lacking in operation, once reserves are spent
    breaches: list[Breach] = field(default_factory=list)
    refusal: str | None = None
    damages: float | None = None  # from the contractor, for delay

    @property
    def support(self) -> float | None:
        """What the sponsors must stand behind."""
        if self.extra_equity is None or self.shortfall is None:
            return None
        return self.extra_equity + self.shortfall


@dataclass(frozen=True)
class Headroom:
    """The change, for life, at which a cover ratio is 1. It is a rise if the base case is already below."""

    name: str  # energy or price
    indicator: str
    change: float | None  # None if no change from −100% to +100% turns it


@dataclass(frozen=True)
class Downside:
    project: Project
    held: tuple[str, ...]
    cases: list[Outcome]  # the base case first
    headroom: list[Headroom]


def downside(
    project: Project, names: Sequence[str] = (), *, usual: bool = False, headroom: bool = True
) -> Downside:
    """By default, the project's own cases; or, if it has none, a bank's usual set."""
    known = cases_of(project, usual or bool(names))
    chosen = dict.fromkeys(case_name(project, name) for name in names) or known
    plan = post_plan(project)
    signing, base = Signing(project, plan.terms), Financials.of(plan)
    outcomes = [_outcome(BASE, None, base, base)]
    for name in (name for name in chosen if name != BASE):
        case, is_usual = known[name], name not in project.cases
        try:
            changed = signing.case(name, case)
            with in_case(name):
                posted = Financials.of(post_plan(changed))
        except InputError as error:
            if not is_usual:
                raise
            outcomes.append(Outcome(name, case, is_usual, refusal=str(error.problems[0])))
        else:
            outcomes.append(_outcome(name, case, posted, base, is_usual))
    falls = _headroom(signing.deal.project, outcomes[0].indicators) if headroom else []
    return Downside(project, signing.deal.held, outcomes, falls)


def _outcome(
    name: str, case: Case | None, posted: Financials, base: Financials, is_usual: bool = False
) -> Outcome:
    book, indicators = posted.book, Indicators(Statements(posted))
    strains = list(_strains(posted))
    return Outcome(
        name,
        case,
        is_usual,
        posted.project,
        values_of(indicators),
        whole(posted, sum(each.drawn for each in strains)),
        max(whole(posted, _paid_in(posted) - _paid_in(base)), 0.0),
        whole(posted, max(each.lacking for each in strains)),
        list(breaches(indicators.statements)),
        damages=whole(posted, m.credited(a.DELAY_DAMAGES).read(book, book.timeline.operation)),
    )


class _Strain(NamedTuple):
    drawn: int  # from the DSRA
    lacking: int  # once that is spent


def _strains(posted: Financials) -> Iterator[_Strain]:
    """From each cash date to the next. The books fund only the date, but a dip before it must be paid too."""
    book, timeline = posted.book, posted.book.timeline
    draws = [
        (timeline.month_of(entry.date), posting.amount)
        for _, entry in posted.entries((a.DEBT_SERVICE_RESERVE,))
        for posting in entry.postings
        if entry.rule == "reserve.draw" and posting.amount > 0
    ]
    for start, end in timeline.cash_spans:
        span = timeline.between(start, end)
        (lowest_before, lowest), (reserve, _), (funded_before, funded) = (
            [int(m.held(*accounts, when=when).read(book, span)) for when in ("opening", "closing")]
            for accounts in ((a.LOWEST_CASH,), (a.DEBT_SERVICE_RESERVE,), _SHORTFALL)
        )
        # The lowest cash is the project year's so far, so it may be that of an earlier span.
        is_own = lowest < lowest_before or (start - timeline.construction_months) % 12 == 0
        dip = max(-lowest, 0) if is_own else 0
        drawn = sum(amount for month, amount in draws if start <= month < end)
        yield _Strain(max(drawn, min(dip, reserve)), max(-funded, max(dip - reserve, 0) - funded_before))


def _paid_in(posted: Financials) -> int:
    """All that the owners have paid by COD, the reserve's first filling included."""
    return int(m.credited(a.CAPITAL).read(posted.book, posted.book.timeline.construction))


def cover_keys(project: Project) -> list[str]:
    """A loan that takes all cash always has a DSCR near 1, so its test is whether cash runs short."""
    if project.repays_from_cash:
        return ["service_met_min"]
    has_both_ranks = len({loan.rank for loan in project.loans.values()}) > 1
    return ["dscr_min", *(["senior_dscr_min"] if has_both_ranks else [])]


def _headroom(project: Project, base: Values) -> list[Headroom]:
    factors = [Factor("energy", ("energy.output",)), Factor("price", tuple(matching(project, _PRICES)))]
    searches = [
        (key, Search(factor, Goal({key: 1.0}), np.linspace(0, reach(project, factor, 1.0, 2.0, 8), 41)))
        for key in cover_keys(project)
        for factor in factors
        if factor.paths and base.get(key) is not None
    ]
    found = search(project, [each for _, each in searches], rounds=2) if searches else []
    return [
        Headroom(each.factor.name, key, result.crossing.met - 1 if result.crossing else None)
        for (key, each), result in zip(searches, found, strict=True)
    ]
