"""The chapter's conclusion, and its annexes."""

from collections.abc import Iterator

from ledger.version import VERSION
from reports.documents.appraisal import failed_tests
from reports.documents.chapter.basis import all_assumptions
from reports.documents.chapter.parts import Annex, Bullets, Facts, Heading, Part, prose, say, see
from reports.documents.chapter.uncertainty import margin, resilience
from reports.documents.document import Paragraph
from reports.documents.summaries import summaries
from reports.documents.support import support_blocks

_AHEC_TABLES = ("construction", "working_capital", "tariff", "tax", "ahec_returns")


def conclusion(facts: Facts) -> Iterator[Part]:
    report, verdict = facts.report, facts.verdict
    yield Heading(say("conclusion"))
    yield prose(
        say(f"conclusion_{verdict.outcome}"),
        *failed_tests(facts.results, facts.style),
        say("tests", table=see("verdict")),
    )
    yield summaries(facts.results)["verdict"](facts.results)
    if verdict.passes("financial") and report.sensitivity:
        switches = [each for each in report.sensitivity.switches if each.tests == "financial"]
        yield prose(
            margin(switches) if switches else None,
            *(resilience(facts, report.downside) if report.downside else ()),
        )
    if measures := [x.words for x in support_blocks(report.support or [])[1:] if isinstance(x, Paragraph)]:
        yield prose(say("support"))
        yield Bullets(measures)
    warnings = [facts.stated(each) for each in facts.results.findings if each.severity == "warning"]
    if points := [*warnings, *report.omissions.values()]:
        yield prose(say("qualifications"))
        yield Bullets(points)
    record, checks = report.financials.record, facts.results.checks
    yield prose(
        say("journal", version=VERSION),
        say("checks_pass" if all(check.ok for check in checks) else "unsound"),
        record and say("head", book=record.book, position=record.position, hash=record.hash),
    )


def annexes(facts: Facts) -> Iterator[Part]:
    results, known = facts.results, facts.results.table_keys
    forms = [key for key in known if key.startswith("form_") and (facts.has_debt or key != "form_b5")]
    schedules = [*(_AHEC_TABLES if facts.is_cost_plus else ()), "returns", *["cover"] * facts.has_debt]
    yield Annex(say("annex_forms"))
    yield prose(say("annex_columns"))
    yield from map(results.table, forms)
    yield Annex(say("annex_schedules"))
    yield from (results.table(key) for key in schedules if key in known)
    yield Annex(say("annex_assumptions"))
    yield all_assumptions(facts)
