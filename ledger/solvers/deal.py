"""What a signed deal fixes, so that it does not move when the inputs do."""

from collections.abc import Sequence
from dataclasses import dataclass

from ledger.assumptions.finance import Loan
from ledger.assumptions.paths import dotted, parts, replaced
from ledger.assumptions.project import Project
from ledger.assumptions.values import MOST_YEARS
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import lesser, ratio, total
from ledger.rules.construction import budget, phasing
from ledger.rules.energy import design_terms
from ledger.rules.exchange import exchange_rate
from ledger.rules.funding import draw_weights
from ledger.rules.model import Model
from ledger.rules.schedule import served
from ledger.rules.terms import Terms
from ledger.solvers.plan import solve_terms, with_signed_prices
from ledger.solvers.pricing import discount_rate

# A sculpted loan is worked out from these, so one of them cannot vary while the loan is held.
_SCULPTED_FROM = ("share", "amount", "draws", "target_dscr", "years", "grace_years", "payments_per_year")
_WACC_FROM = (("appraisal", "cost_of_equity"), ("appraisal", "wacc_tax_rate"))


@dataclass(frozen=True)
class Deal:
    project: Project  # an ordinary project, with numbers in place of what was solved
    held: tuple[str, ...] = ()  # the paths of those numbers


def signed(
    project: Project, varied: Sequence[str] = (), floating: bool = False, terms: Terms | None = None
) -> Deal:
    """Holds solved prices, sculpted loans, the best tax holiday and a WACC benchmark at their base values.

    `varied` names what is about to move. With `floating` only what must be a number to vary is held.
    """
    paths = [parts(name) for name in varied]
    if floating:
        solved = (*solved_prices(project), "appraisal.discount_rate")
        return holding(project, [path for path in solved if parts(path) in [each[:3] for each in paths]])
    wanted = solved_prices(project)
    for name in project.loans:
        if not any(path[:3] == ("loans", name, key) for path in paths for key in _SCULPTED_FROM):
            wanted.append(dotted(("loans", name)))
    if not any(path[:2] == ("tax", "best_holiday") for path in paths):
        wanted.append("tax.best_holiday")
    if not any(path in _WACC_FROM for path in paths):
        wanted.append("appraisal.discount_rate")
    return holding(project, wanted, terms)


def financial_close(project: Project, terms: Terms) -> Deal:
    """As `signed`, and every other loan is a sum too, so that it cannot grow with an overrun."""
    deal, model = signed(project, terms=terms), Model(project, terms)
    loans = {
        name: _committed(model, name) if loan.agreed_budget is None else loan
        for name, loan in deal.project.loans.items()
    }
    held = (*deal.held, *(dotted(("loans", name)) for name in loans))
    return Deal(replaced(deal.project, "loans", loans), tuple(dict.fromkeys(held)))


def with_agreed_grants(case: Project, agreed: Project, terms: Terms) -> Project:
    """A grant of a share of project cost shrinks with a saving, as a loan does, but meets no overrun."""
    spent = lesser(ratio(_works(case), _works(agreed), otherwise=1.0), 1.0)
    grants = dict(case.grants)
    for name, grant in agreed.grants.items():
        if grant.share is not None and grants.get(name) == grant:
            amount = grant.share * (terms.project_cost if grant.year else terms.funded_cost) * spent
            grants[name] = grant.model_copy(update={"share": None, "amount": amount / agreed.minor_per_unit})
    return replaced(case, "grants", grants)


def _works(project: Project) -> float:
    """The budget, with contingencies and VAT, in the project's unit."""
    lines = budget(Model(project, design_terms(project.energy)))
    return float(total(line.amount for line in lines) / project.minor_per_unit)


def solved_prices(project: Project) -> list[str]:
    sales = project.sales.items()
    return [dotted(("sales", name, "price")) for name, sale in sales if isinstance(sale.price, str)]


def holding(project: Project, wanted: Sequence[str], terms: Terms | None = None) -> Deal:
    """Holds those of the wanted paths that the project solves for. `terms` saves solving it again."""
    solved = solved_prices(project)
    solved += [
        dotted(("loans", name)) for name, loan in project.loans.items() if loan.repayment == "sculpted"
    ]
    solved += ["tax.best_holiday"] * bool(project.tax and project.tax.best_holiday)
    solved += ["appraisal.discount_rate"] * isinstance(project.appraisal.discount_rate, str)
    held = tuple(path for path in solved if path in wanted)
    if not held:
        return Deal(project)
    terms, fixed = terms or solve_terms(project), project
    for path in held:
        match parts(path):
            case ("sales", name, _):
                fixed = replaced(fixed, path, with_signed_prices(project, terms).sales[name].price)
            case ("loans", name):
                fixed = replaced(fixed, path, _scheduled(Model(project, terms), name))
            case ("tax", _):
                fixed = replaced(replaced(fixed, "tax.holiday", _holiday(project, terms)), path, None)
            case _:
                fixed = replaced(fixed, path, float(discount_rate(project, terms.debts, terms.equity)))
    return Deal(fixed, held)


def _holiday(project: Project, terms: Terms) -> Yearly:
    assert project.tax and project.tax.best_holiday
    first = int(terms.holiday_start)
    steps = ((first, 1.0), (first + project.tax.best_holiday.years, 0.0))
    return Yearly(tuple(step for step in steps if step[0] <= MOST_YEARS))


def _scheduled(model: Model, name: str) -> Loan:
    shares = [float(share) for share in model.terms.sculpted_shares[name]]
    loan = served(model.project, name)  # a fixed date may have cut its term short
    schedule = {"repayment": "schedule", "schedule": shares, "target_dscr": None}
    term = {"years": loan.years, "grace_years": loan.grace_years}
    return _committed(model, name).model_copy(update=schedule | term)


def _committed(model: Model, name: str) -> Loan:
    """The loan as a sum, of which a saving on the works cancels its share."""
    limit = {"share": None, "agreed_budget": _works(model.project) or None}
    return model.project.loans[name].model_copy(update=limit | _size(model, name))


def _size(model: Model, name: str) -> dict[str, float | list[float]]:
    """The loan's base size in its own currency, drawn as the base case draws it."""
    project, timeline = model.project, model.timeline
    loan, drawn = project.loans[name], model.terms.commitments[name] / model.minor_per_unit
    if loan.share is None:
        stated = float(total(draw_weights(model, loan)))
        is_whole = (
            abs(float(drawn) - stated) * model.minor_per_unit < 1
        )  # rounding must not alter a typed sum
        scale = 1.0 if is_whole else float(ratio(drawn, stated))
        if loan.draws:
            return {"draws": [draw * scale for draw in loan.draws]}
        return {"amount": (loan.amount or 0.0) * scale}
    periods, weights = [timeline.periods[index] for index in timeline.construction], phasing(model)
    rates = [float(exchange_rate(project, timeline, loan.currency, period)) for period in periods]
    if len(set(rates)) == 1:
        return {"amount": float(drawn / rates[0])}
    # A share follows the phasing in the project's currency, but an amount would follow it in the loan's.
    each = [
        float(drawn * weight / total(weights) / rate) for weight, rate in zip(weights, rates, strict=True)
    ]
    return {"draws": [x / p.months for x, p in zip(each, periods, strict=True) for _ in range(p.months)]}
