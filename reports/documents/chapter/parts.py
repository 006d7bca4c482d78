"""What a chapter is made of, and the facts that its sections draw on."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ledger.core.messages import Message, Words
from reports.documents.credit import indicator_table
from reports.documents.report import Report
from reports.documents.years import calendar_names
from reports.labels.style import Style
from reports.table import Table

MARK = "\0"  # around a reference in a sentence; no document can hold this character as text


@dataclass(frozen=True)
class Heading:
    words: Words
    level: int = 1


@dataclass(frozen=True)
class Annex:
    """A heading that starts a landscape page."""

    words: Words


@dataclass(frozen=True)
class Prose:
    sentences: Sequence[Words]
    is_alert: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Words]


@dataclass(frozen=True)
class Picture:
    chart: str

    @property
    def key(self) -> str:
        """A chart may have the key of a table."""
        return f"chart {self.chart}"


Part = Heading | Annex | Prose | Bullets | Picture | Table


@dataclass(frozen=True)
class Chapter:
    title: Words
    name: str
    footer: Words
    parts: Sequence[Part]
    years: Mapping[str, Mapping[str, str]]  # by table, the calendar's name for each of its columns


def say(key: str, /, **values: Any) -> Message:
    return Message(f"chapter.{key}", **values)


def prose(*sentences: Words | None) -> Prose:
    return Prose([each for each in sentences if each])


def listed(items: Sequence[Words]) -> Words:
    """Such as "a, b and c"."""
    return say("and", first=items[:-1], last=items[-1]) if len(items) > 1 else items[0]


def see(key: str) -> str:
    """Stands for the number of the table or picture with this key, which only the format knows."""
    return f"{MARK}{key}{MARK}"


class Facts:
    """A plan's report as a writer consults it."""

    def __init__(self, report: Report, style: Style, charts: Collection[str]) -> None:
        results = report.results
        assert results.indicators and results.verdict
        self.report, self.results, self.style, self.charts = report, results, style, charts
        self.project, self.indicators, self.verdict = (
            report.financials.project,
            results.indicators,
            results.verdict,
        )
        self.values = {key: results.indicators.value(key) for key in results.indicators.definitions}

    @property
    def has_debt(self) -> bool:
        return self.values["dscr_min"] is not None

    @property
    def is_cost_plus(self) -> bool:
        return self.project.tariff is not None

    def say(self, key: str, /, **more: Any) -> Message:
        """A sentence that may name any indicator."""
        currency = Style(self.style.language, self.style.currency).money_unit
        return say(key, **self.values | {"currency": currency} | more)

    def if_defined(self, key: str, *needed: str) -> Message | None:
        """The sentence about the indicator `key`, unless it or another that it names has no value."""
        return None if any(self.values.get(each) is None for each in (key, *needed)) else self.say(key)

    def judged(self, indicator: str, **more: Any) -> Message:
        """The sentence for how the verdict's test of an indicator came out."""
        [test] = (each for each in self.verdict.tests if each.indicator == indicator)
        outcome = {True: "passes", False: "fails", None: "undefined"}[test.passed]
        return self.say(f"{indicator}_{outcome}", threshold=test.threshold, **more)

    def figures(self, table: str, row: str) -> dict[str, float]:
        """A row's defined values, by column."""
        whole = self.results.table(table)
        values = next((each.values for each in whole.rows if each.key == row), ())
        found = zip(whole.columns, values, strict=False)
        return {column: value for column, value in found if isinstance(value, float | int)}

    def year(self, table: str, column: str) -> Message:
        """Such as "Y4 (2033/34)"."""
        return Message("words.with_unit", label=column, unit=calendar_names(self.results, table)[column])

    def table_of(self, key: str, indicators: str) -> Table:
        return indicator_table(self.results, key, say(f"table_{key}"), indicators.split())

    def pictures(self, *keys: str) -> Iterator[Picture]:
        return (Picture(key) for key in keys if key in self.charts)

    def shown(self, chart: str) -> Message | None:
        """The sentence that points to a chart, if there is that chart."""
        return say(f"shows_{chart}", figure=see(Picture(chart).key)) if chart in self.charts else None
