"""The chapter on sensitivity, break-even, the downside cases and risk."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ledger.core.messages import Message, Words
from reports.analysis.batches import main_indicators
from reports.analysis.downside import Downside, Outcome, cover_keys
from reports.analysis.risk import Simulation
from reports.analysis.sensitivity import Sensitivity, Switch
from reports.documents.analysis_wording import short_label
from reports.documents.cases import case_label, case_words, headroom_words
from reports.documents.chapter.parts import Bullets, Facts, Heading, Part, listed, prose, say, see
from reports.documents.chapter.scheme import normal_year
from reports.documents.credit import cases_by_row
from reports.documents.risk import chances_table, spread_table
from reports.documents.sensitivity import runs_table, switching_table
from reports.indicators.verdict import ROUNDING


def uncertainty(facts: Facts) -> Iterator[Part]:
    report = facts.report
    yield Heading(say("uncertainty"))
    if report.sensitivity and report.sensitivity.runs:
        yield from _sensitivity(facts, report.sensitivity)
    yield from _break_even(facts)
    if report.downside:
        yield from _downside(facts, report.downside)
    if report.risk:
        yield from _risk(facts, report.risk)


def _factor(name: str) -> Message:
    return say(f"factor_{name}")


def _sensitivity(facts: Facts, found: Sensitivity) -> Iterator[Part]:
    changes = [run.change for run in found.runs]
    yield Heading(say("sensitivity"), 2)
    yield prose(
        say("sensitivity_method", low=min(changes), high=max(changes), table=see("sensitivity")),
        say("sensitivity_held") if found.held else None,
        _strongest(found),
        facts.shown("tornado"),
        facts.shown("tornado-dscr_min"),
        facts.shown("spider"),
    )
    keys = [key for key in main_indicators(facts.project) if key not in ("ahec_irr", "enpv")]
    note = Message("analysis.coefficient_note", name=short_label(keys[0]))
    yield replace(runs_table(found, keys), title=say("table_sensitivity"), notes=[note])
    yield from facts.pictures("tornado", "tornado-dscr_min", "spider")
    switches = [each for each in found.switches if each.tests == "financial"]
    yield prose(say("switching", table=see("switching_values")), margin(switches))
    yield replace(switching_table(found), notes=[say("never_note")])


def _strongest(found: Sensitivity) -> Message | None:
    """By the NPV where any run has no IRR, since leaving that run out would flatter the project."""
    posted = [run for run in found.runs if run.is_posted]
    key = "fnpv" if any(run.indicators["firr"] is None for run in posted) else "firr"
    spans = {
        name: [value for run in posted if run.factor == name and (value := run.indicators[key]) is not None]
        for name in found.factors
    }
    widths = {name: max(values) - min(values) for name, values in spans.items() if values}
    if not any(widths.values()):
        return None
    name = max(widths, key=widths.__getitem__)
    return say(f"strongest_{key}", factor=_factor(name), low=min(spans[name]), high=max(spans[name]))


def margin(switches: Sequence[Switch]) -> Message:
    """The smallest change of one factor that turns the financial tests."""
    turning = {each.factor: each.change for each in switches if each.change is not None}
    side = "fails" if switches[0].passes_now else "passes"
    if not turning:
        return say(f"never_{side}")
    name = min(turning, key=lambda each: abs(turning[each]))
    way = say("a_rise" if turning[name] > 0 else "a_fall")
    return say(f"nearest_{side}", factor=_factor(name), way=way, change=abs(turning[name]))


def _break_even(facts: Facts) -> Iterator[Part]:
    share = facts.values["bep_capacity"]
    key = "no_margin" if share is None else "unneeded" if share <= 0 else "within" if share <= 1 else "beyond"
    yield Heading(say("break_even"), 2)
    yield prose(
        facts.say(f"break_even_{key}", normal=normal_year(facts)),
        facts.if_defined("bep_price") if (facts.values["bep_price"] or 0) > 0 else None,
        facts.shown("break-even"),
    )
    yield from facts.pictures("break-even")


def _downside(facts: Facts, found: Downside) -> Iterator[Part]:
    yield Heading(say("downside"), 2)
    yield prose(say("downside_own" if facts.project.cases else "downside_usual"))
    yield Bullets(
        [
            Message(
                "words.labelled",
                label=case_label(each),
                text=case_words(each, facts.project),
            )
            for each in found.cases[1:]
        ]
    )
    yield prose(say("downside_table", table=see("cases")), *_worst(facts, found), *resilience(facts, found))
    yield cases_by_row(found)
    yield prose(*map(headroom_words, found.headroom))


def _named(facts: Facts, cases: Sequence[Outcome]) -> Message:
    names = listed([say("quoted", text=facts.style.say(case_label(each))) for each in cases])
    return say("in_cases" if len(cases) > 1 else "in_case", names=names)


def _worst(facts: Facts, found: Downside) -> Iterator[Words]:
    cases = [each for each in found.cases[1:] if each.refusal is None]
    for key in ("fnpv", *(cover_keys(facts.project)[:1] if facts.has_debt else ())):
        values = {at: x for at, each in enumerate(cases) if (x := each.indicators.get(key)) is not None}
        if values:
            at = min(values, key=values.__getitem__)
            yield say(f"worst_{key}", cases=_named(facts, [cases[at]]), value=values[at])


def _is_uncovered(case: Outcome) -> bool:
    least = case.indicators["dscr_min"]
    return least is not None and least < 1 - ROUNDING


def resilience(facts: Facts, found: Downside) -> Iterator[Words]:
    """In which cases the project misses its benchmark, defaults or needs its sponsors."""
    cases = [each for each in found.cases[1:] if each.refusal is None]
    if not cases:
        return
    is_tested = facts.has_debt and not facts.project.repays_from_cash
    chosen = {
        "misses": [each for each in cases if (each.indicators["fnpv"] or 0) < -ROUNDING],
        "uncovered": [each for each in cases if is_tested and _is_uncovered(each)],
        "defaults": [each for each in cases if any(x.key.startswith("default") for x in each.breaches)],
        "runs_short": [each for each in cases if each.shortfall],
    }
    for event, some in chosen.items():
        if some:
            where = say("in_every_case") if len(some) == len(cases) > 1 else _named(facts, some)
            yield say(f"case_{event}", cases=where)
        # Debt service that is left unpaid, or met from reserves, needs no sponsor, but cash has run short.
        elif event == "misses" or (event == "runs_short" and not chosen["uncovered"]):
            yield say(f"no_case_{event}")
    if refused := [each for each in found.cases if each.refusal]:
        yield say("case_refused", cases=_named(facts, refused))


def _risk(facts: Facts, found: Simulation) -> Iterator[Part]:
    chances = {each.event: each.share for each in found.chances}
    charts = [key for key in facts.charts if key.startswith("risk-")]
    yield Heading(say("risk"), 2)
    yield prose(
        say("risk_method", draws=found.draws, seed=found.seed),
        say("risk_chances", **chances) if chances["below_benchmark"] is not None else None,
        say("risk_not_posted", count=found.not_posted) if found.not_posted else None,
        say("risk_tables", spread=see("risk"), chances=see("chances")),
    )
    yield replace(spread_table(found), title=say("table_spread"), notes=[Message("analysis.p90_note")])
    yield replace(chances_table(found), title=say("table_chances"))
    yield from facts.pictures(*charts)
