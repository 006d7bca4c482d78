"""The chapter's financial and economic evaluations."""

import math
from collections.abc import Iterator

from ledger.assumptions.economic import Economic
from ledger.core.messages import Message, Words
from reports.documents.chapter.parts import Bullets, Facts, Heading, Part, Picture, listed, prose, say, see
from reports.documents.chapter.qualifications import qualification
from reports.documents.chapter.scheme import normal_year
from reports.documents.sizing import flow_unit
from reports.documents.summaries import key_years
from reports.indicators.verdict import ROUNDING
from reports.review.covenants import breaches

_RETURNS = (
    "discount_rate firr firr_pre_tax firr_real fnpv fnpv_pre_tax payback payback_pre_tax equity_irr "
    "roi roe cost_per_kwh"
)
_AHEC = "cost_per_kw generation_cost ahec_bcr ahec_npv ahec_irr ahec_payback"
_COVER = "dscr_min dscr_average icr_min llcr plcr loan_repayment_years loar_max"
_ECONOMIC = "eirr enpv economic_bcr annual_economic_benefit annual_economic_cost"


def as_unido(facts: Facts) -> Iterator[Part]:
    """Clause 8."""
    yield Heading(say("financial"))
    yield from _profitability(facts)
    yield prose(facts.if_defined("cost_per_kwh"), facts.shown("build-up"))
    yield from facts.pictures("build-up")
    yield from _solvency(facts)
    yield from _size(facts)


def as_ahec(facts: Facts) -> Iterator[Part]:
    """Sections 5, 6 and 7."""
    yield Heading(say("financial_analysis"))
    yield prose(
        say("ahec_criteria", table=see("ahec")),
        facts.if_defined("generation_cost"),
        facts.if_defined("ahec_bcr", "ahec_npv"),
        _ahec_irr(facts),
        say("ahec_flows"),
    )
    yield facts.table_of("ahec", _AHEC)
    yield Heading(say("financial"))
    yield from _profitability(facts)
    yield from _solvency(facts)
    yield from _size(facts)
    yield Heading(say("tariff"))
    yield prose(say("tariff_method", table=see("tariff")), *_tariff(facts))
    yield from facts.pictures("build-up")


def _ahec_irr(facts: Facts) -> Words:
    if any(test.indicator == "ahec_irr" for test in facts.verdict.tests):
        return facts.judged("ahec_irr")
    return facts.if_defined("ahec_irr") or say("ahec_irr_undefined")


def _tariff(facts: Facts) -> Iterator[Words | None]:
    yield facts.if_defined("levellised_tariff")
    prices = {sale.price if isinstance(sale.price, str) else "own" for sale in facts.project.sales.values()}
    yield say(f"sold_at_{prices.pop() if len(prices) == 1 else 'several'}")
    if "build-up" in facts.charts:
        yield say("shows_tariff", figure=see(Picture("build-up").key))


def _profitability(facts: Facts) -> Iterator[Part]:
    yield Heading(say("profitability"), 2)
    yield prose(
        facts.judged("firr"),
        facts.if_defined("firr_pre_tax") if facts.project.tax else None,
        facts.judged("fnpv"),
        _ahec_irr(facts) if facts.project.appraisal.dscr == "ahec" and not facts.is_cost_plus else None,
        facts.if_defined("firr_real"),
        facts.if_defined("payback") or say("payback_undefined"),
        facts.shown("cash-flow"),
    )
    has_reference = facts.project.appraisal.reference_roe is not None
    yield prose(
        facts.if_defined("equity_irr") or say("equity_irr_undefined"),
        facts.if_defined("dividend_irr") if facts.project.dividends else None,
        facts.if_defined("roi", "roe") and facts.say("roi", normal=normal_year(facts)),
        facts.judged("roe") if has_reference and facts.values["roe"] is not None else None,
        say("returns_tables", table=see("profitability_indicators"), years=see("key_years")),
    )
    yield facts.table_of("profitability_indicators", _RETURNS)
    yield key_years(facts.results)
    yield from facts.pictures("cash-flow")


def _solvency(facts: Facts) -> Iterator[Part]:
    yield Heading(say("solvency" if facts.has_debt else "liquidity"), 2)
    if not facts.has_debt:
        yield prose(say("no_cover"), *_cash(facts))
        return
    yield prose(*_cover(facts))
    yield prose(
        facts.judged("icr_min"),
        facts.if_defined("llcr"),
        facts.if_defined("loan_repayment_years"),
        *_cash(facts),
        say("cover_table", table=see("cover_indicators")),
        facts.shown("cover"),
    )
    yield facts.table_of("cover_indicators", " ".join(filter(facts.values.get, _COVER.split())))
    yield from facts.pictures("cover")


def _cover(facts: Facts) -> Iterator[Words | None]:
    project, ratios = facts.project, facts.figures("cover", "dscr")
    year = min(ratios, key=ratios.__getitem__)
    yield say(f"dscr_{project.appraisal.dscr}")
    # Beside years that are not covered, an average would only give false comfort.
    short = [] if project.repays_from_cash else [each for each in ratios.values() if each < 1 - ROUNDING]
    wording = "dscr_short" if short else "dscr"
    yield facts.say(wording, year=facts.year("cover", year), count=len(short), years=len(ratios))
    yield facts.judged("service_met_min" if project.repays_from_cash else "dscr_min")
    if len({loan.rank for loan in project.loans.values()}) > 1:
        yield facts.if_defined("senior_dscr_min")
    stated = project.covenants.model_dump(exclude_none=True)
    if broken := list(breaches(facts.results.yearly)):
        worst = min(broken, key=lambda each: not each.key.startswith("default"))
        level = Message(f"terms.{worst.key}", level=worst.level)
        yield say(f"breaks_{worst.key.rpartition('_')[0]}", level=level, when=worst.when)
    elif any(key.startswith(("default", "lock_up")) for key in stated):
        yield say("covenants_met")


def _cash(facts: Facts) -> list[Words]:
    short = [
        qualification(each, facts.style)
        for each in facts.results.findings
        if each.code in ("shortfall_loan", "shortfall_equity", "in_arrears")
        or each.code.startswith("cash_dips")
    ]
    return [*short] or [say("cash_suffices" if facts.values["cash_min"] is not None else "year_ends_suffice")]


def _size(facts: Facts) -> Iterator[Part]:
    sizes, river = facts.report.sizes, facts.project.energy.river
    if not (sizes and sizes.best and river and "size" in facts.charts):
        return
    flow, value = sizes.best.layout["design_flow"], sizes.best.indicators["fnpv"]
    outcome = "size_is_best" if math.isclose(flow, river.design_flow) else "size_is_not_best"
    yield Heading(say("size"), 2)
    fixed = [say("quoted", text=facts.style.say(path.partition(".")[2])) for path in sizes.fixed_estimates]
    yield prose(
        facts.shown("size"),
        say(outcome, flow=flow, unit=flow_unit(river), value=value),
        say("size_at_edge") if sizes.edges else None,
        say("size_fixed_costs", items=listed(fixed)) if fixed else None,
    )
    yield from facts.pictures("size")


def economic(facts: Facts) -> Iterator[Part]:
    stated, effects = facts.project.economic, facts.project.effects
    yield Heading(say("economic"))
    if stated is None:
        yield prose(say("no_economic"))
    else:
        yield prose(say("economic_view"), *_valuation(stated))
        yield prose(
            *map(facts.judged, ("eirr", "enpv", "economic_bcr")),
            say("economic_passes" if facts.verdict.passes("economic") else "economic_fails"),
            say("economic_tables", table=see("economic_indicators")),
        )
        yield facts.table_of("economic_indicators", _ECONOMIC)
    if effects and (effects.social or effects.environmental):
        yield prose(say("effects"))
        yield Bullets(
            [
                Message("words.labelled", label=Message(f"words.{kind}"), text=text)
                for kind in ("social", "environmental")
                for text in getattr(effects, kind)
            ]
        )


def _valuation(stated: Economic) -> Iterator[Words]:
    ways = ("expansion", "alternative", "prices", "price")
    yield say("valued_" + next((way for way in ways if getattr(stated, way) is not None), "as_sold"))
    if stated.transfers:
        yield say("transfers", share=stated.transfers)
    if stated.investment_factor != 1:
        yield say("shadow_factor", factor=stated.investment_factor)
    if stated.benefits or stated.costs:
        yield say("indirect")
