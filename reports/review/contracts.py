"""Findings on prices, inflation and contracts, and on what they do to the economic appraisal."""

import re
from collections.abc import Iterator
from typing import Any

from ledger.assumptions.paths import Path, dotted, walk
from ledger.assumptions.project import Project
from ledger.assumptions.values import INFLATION, word
from ledger.books.financials import Financials
from ledger.core.amounts import ratio, total
from ledger.core.messages import Message
from reports.review.finding import Finding, Severity

# Names under which a file deducts energy that is given away and not lost.
_GIVEN_AWAY = re.compile(
    r"free|royalt|communit|concession|entitle|in.?kind|gratis|gratuit|免费|无偿|留存|留成|निःशुल्क|मुफ्त"
    r"|(?<![a-z])(state|host|home|local|village|govt|government|lad[af])(?![a-z])",
    re.IGNORECASE,
)
# Names of energy that reaches nobody. Under any other name, a large share is asked about.
_LOST = re.compile(
    r"outage|availab|aux|station|line|grid|transm|transf|wheel|network|hydraul|electri|mainten|downtime|curtail"
    r"|spill|silt|sediment|flush|flood|(?<![a-z])own(?![a-z])|self|internal|parasit|loss|厂用|损|检修|停|弃",
    re.IGNORECASE,
)
_LARGE_LOSS = 0.03
_RESOURCES = ("operating", "wheeling", "banking", "carbon", "other")


def _finding(code: str, severity: Severity = "warning", /, **values: Any) -> Finding:
    return Finding(code, severity, Message(f"contracts.{code}", **values))


def contract_findings(financials: Financials) -> Iterator[Finding]:
    yield from _sales(financials)
    yield from _constant_prices(financials.project)
    yield from _used_losses(financials.project)
    project = financials.project
    rises = project.inflation and project.inflation.rate > 0
    if rises and project.timeline.construction_months and not project.construction.price_contingency:
        yield _finding("works_at_fixed_prices", "note")


def _sales(financials: Financials) -> Iterator[Finding]:
    project, timeline = financials.project, financials.book.timeline
    for name, sale in project.sales.items():
        if sale.least_share is not None and sale.months is not None:
            weights = financials.terms.month_weights
            share = float(ratio(total(weights[month - 1] for month in set(sale.months)), total(weights)))
            if share < sale.least_share - 1e-9:
                yield _finding("season_too_small", name=name, share=share, least=sale.least_share)
        is_cut_short = sale.ends and project.months_until(sale.ends) < timeline.months
        if is_cut_short and sale.price is not None and sale.market_price is None:
            yield _finding("nothing_follows", name=name, day=str(sale.ends))
        rate = project.currencies.get(sale.currency or "")
        if rate and rate.escalation and sale.follows_inflation:
            yield _finding("inflated_twice", name=name, currency=sale.currency)


def _counts_for_society(project: Project, path: Path) -> bool:
    economic = project.economic
    assert economic is not None
    match path:
        case ("sales", _, _):
            return not economic.given("price", "prices", "alternative", "expansion")
        case ("costs" | "income" as section, name, _):
            return getattr(project, section)[name].kind in _RESOURCES
        case ("currencies", code, _):
            return any(sale.currency == code for sale in project.sales.values()) and _counts_for_society(
                project, ("sales", "", "")
            )
        case ("economic", _):
            return economic.price is not None
    return path[0] in ("renovations", "economic")


def _constant_prices(project: Project) -> Iterator[Finding]:
    if project.economic is None:
        return
    rising = [
        path
        for path, value in walk(project)
        if path[-1] in ("escalation", "market_escalation")
        and value not in (0, INFLATION)
        and _counts_for_society(project, path)
    ]
    if project.inflation is None and rising:
        yield _finding("escalation_without_inflation", paths=list(map(dotted, rising)))
    real = [dotted(path) for path in rising if path[0] == "economic"]
    if real and project.inflation and project.inflation.rate:
        yield _finding("real_escalation", paths=real, rate=project.inflation.rate)


def _used_losses(project: Project) -> Iterator[Finding]:
    """An empty list says that the user has thought about it."""
    economic = project.economic
    if economic is None or economic.used_losses == []:
        return
    benefits = set(map(word, economic.benefits))
    for name, share in project.energy.losses.items():
        is_used, is_valued = name in (economic.used_losses or ()), word(name) in benefits
        if is_used and is_valued:
            yield _finding("used_loss_counted_twice", name=name)
        elif _may_be_used(name, share) and not (is_used or is_valued):
            yield _finding("used_loss_left_out", name=name, share=share)


def _may_be_used(name: str, share: float) -> bool:
    return bool(share and _GIVEN_AWAY.search(name)) or (share >= _LARGE_LOSS and not _LOST.search(name))
