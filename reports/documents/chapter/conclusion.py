"""The chapter's conclusion, and its annexes."""

from collections.abc import Iterator

from ledger.core.messages import Message, Words
from ledger.version import VERSION
from reports.analysis.support import Remedy
from reports.documents.chapter.basis import all_assumptions
from reports.documents.chapter.parts import Annex, Bullets, Facts, Heading, Part, listed, prose, say, see
from reports.documents.chapter.qualifications import FOR_THE_AUTHOR, qualification
from reports.documents.chapter.uncertainty import margin, resilience
from reports.documents.document import Paragraph
from reports.documents.summaries import summaries
from reports.documents.support import support_blocks
from reports.labels import chapter

_AHEC_TABLES = ("construction", "working_capital", "tariff", "tax", "ahec_returns")


def conclusion(facts: Facts) -> Iterator[Part]:
    report, verdict = facts.report, facts.verdict
    yield Heading(say("conclusion"))
    yield prose(
        say(f"conclusion_{verdict.outcome}"),
        _failed_tests(facts),
        say("tests", table=see("verdict")),
    )
    yield summaries(facts.results)["verdict"](facts.results)
    if verdict.outcome in ("feasible", "financially_feasible") and report.sensitivity:
        switches = [each for each in report.sensitivity.switches if each.tests == "financial"]
        yield prose(
            margin(switches) if switches else None,
            *(resilience(facts, report.downside) if report.downside else ()),
        )
    if measures := [
        _measure(facts, each) for each in report.support or [] if each.outcome != "not_applicable"
    ]:
        yield prose(say("support"))
        yield Bullets(measures)
    points: list[Words] = [
        qualification(each, facts.style)
        for each in facts.results.findings
        if each.severity == "warning" and each.code not in FOR_THE_AUTHOR
    ]
    points += report.omissions.values()
    if points:
        yield prose(say("qualifications"))
        yield Bullets(points)
    record, checks = report.financials.record, facts.results.checks
    yield prose(
        say("journal", version=VERSION),
        say("checks_pass" if all(check.ok for check in checks) else "unsound"),
        say("head", book=record.book, position=record.position, hash=record.hash) if record else None,
    )


def _failed_tests(facts: Facts) -> Message | None:
    failed = [
        say(f"fails_{test.indicator}", value=test.value, threshold=test.threshold)
        for test in facts.verdict.tests
        if test.passed is False and test.decides
    ]
    return say("failed", tests=listed(failed)) if failed else None


def _measure(facts: Facts, measure: Remedy) -> Message:
    """As a whole sentence, where a terminal has only a note."""
    line = support_blocks([measure])[-1]
    assert isinstance(line, Paragraph) and isinstance(line.words, Message)
    words = line.words
    key = f"support_{words.key.partition('.')[2]}"
    return facts.say(key, **words.values) if key in chapter("chapter") else words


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
