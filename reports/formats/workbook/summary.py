"""The first page: the verdict, the headline figures, the key years and the charts. And the contents."""

from collections.abc import Iterable
from itertools import product

from ledger.core.messages import Message, Words
from reports.documents.appraisal import head_line
from reports.documents.document import Paragraph
from reports.documents.summaries import headline_keys, key_years
from reports.formats.workbook import charts
from reports.formats.workbook.grid import FAILED, STATUS, write_unit
from reports.formats.workbook.indicators import NOTE, UNDEFINED, IndicatorSheet
from reports.formats.workbook.sheets import NA, Sheet, width_of, word
from reports.formats.workbook.statements import StatementSheets
from reports.indicators.verdict import Side, Test, Verdict
from reports.results import Results

_PASS, _FAIL = Message("verdict.pass"), Message("verdict.fail")
_TEXT = range(8)  # columns: a label, a unit and six figures
_LABEL_WIDTH, _UNIT_WIDTH = 30, 13
_MOST_WARNINGS = 4
_VERDICT = 2  # its row


class Summary:
    def __init__(
        self, sheet: Sheet, results: Results, model: StatementSheets, indicators: IndicatorSheet | None
    ) -> None:
        self.sheet = sheet
        self.results = results
        self.model = model
        self.indicators = indicators
        heading = width_of(sheet.style.say(Message("columns.threshold"))) + 1
        self.width = max(11, heading, *(grid.sheet.widest + 1 for grid in model.timeline.grids))
        self.label_width = _LABEL_WIDTH
        if indicators and (verdict := results.verdict):
            shown = [*headline_keys(indicators.found), *(test.indicator for test in verdict.tests)]
            self.label_width = max(_LABEL_WIDTH, indicators.label_width(shown))
        self.row = 0

    def write(self, status: Words, standing: Iterable[Paragraph], omissions: Iterable[Words]) -> None:
        sheet, financials = self.sheet, self.results.financials
        project, dates = financials.project, financials.project.timeline
        self._paragraph(project.project.name, "title", 1.5)
        figures = {"capacity": project.energy.installed_mw, "months": dates.construction_months}
        kind = word(f"kind_{financials.kind}", day=str(financials.last_day))
        self._paragraph(word("plant", kind=kind, years=project.years_operated, **figures))
        self.row += bool(self.indicators)
        sheet.formula(self.row, 0, STATUS, status)
        sheet.colour(self.row, 0, f"{FAILED}=0")
        self.row += 1
        for line in standing:
            self._paragraph(line.words, line.tone)
        if self.indicators:
            self._headlines(self.indicators)
            self._tests(self.indicators)
        self._key_years()
        self.row += 1
        warnings = [finding for finding in self.results.findings if finding.severity == "warning"]
        for finding in warnings[:_MOST_WARNINGS]:
            self._paragraph(Message("words.labelled", label=Message("findings.warning"), text=finding.words))
        self.row += bool(warnings)
        notes = [word("findings", count=len(self.results.findings))] if self.results.findings else []
        for note in (
            *notes,
            *omissions,
            word("change_in_file"),
            *(line.words for line in head_line(financials)),
        ):
            self._paragraph(note, "quiet")
        sheet.widths(self.label_width, _UNIT_WIDTH, *[max(self.width, sheet.widest + 1)] * 6, 2)
        charts.draw_beside(sheet, _TEXT.stop + 1, self.row, list(charts.summary_charts(self.model)))

    def _paragraph(self, words: Words, look: str = "", size: float = 1) -> None:
        self.sheet.paragraph(self.row, _TEXT, self._text_width / size, words, look, size)
        self.row += 1

    @property
    def _text_width(self) -> int:
        return self.label_width + _UNIT_WIDTH + 6 * self.width

    def _headings(self, title: Words, *texts: Words, figures: int) -> None:
        padded = [title, word("unit"), *texts, *[""] * (len(_TEXT) - 2 - len(texts))]
        self.sheet.headings(self.row + 1, padded, range(2, 2 + figures))
        self.row += 2

    def _indicator(self, found: IndicatorSheet, key: str) -> None:
        each = found.found.definitions[key]
        self.sheet.text(self.row, 0, each.label)
        write_unit(self.sheet, self.row, 1, each.unit, "quiet")
        self.sheet.formula(self.row, 2, found.cell(key), found.value(key), each.unit)

    def _headlines(self, found: IndicatorSheet) -> None:
        self._headings(word("headlines"), Message("columns.value"), word("source_or_reason"), figures=1)
        for key in headline_keys(found.found):
            self._indicator(found, key)
            self.sheet.formula(self.row, 3, found.cell(key, NOTE), found.note(key), look="quiet indent")
            self.row += 1

    def _tests(self, found: IndicatorSheet) -> None:
        sheet, verdict, quoted = self.sheet, self.results.verdict, self.sheet.sheets.quoted
        assert verdict
        headings = (Message(f"columns.{key}") for key in ("value", "threshold", "result", "clause"))
        self._headings(Message("tables.verdict"), *headings, figures=2)
        results: dict[Side, list[str]] = {}
        for test in verdict.tests:
            row, unit = self.row, found.found.definitions[test.indicator].unit
            self._indicator(found, test.indicator)
            if rate := found.rate_for(test):
                sheet.formula(row, 3, rate, test.threshold, unit)
            else:
                sheet.number(row, 3, test.threshold, unit if test.threshold else "number", "input")
            value, least, result = (sheet.at(row, column) for column in (2, 3, 4))
            judged = f"IF(ROUND({value}-{least},8)>=0,{quoted(_PASS)},{quoted(_FAIL)})"
            words = {True: _PASS, False: _FAIL, None: UNDEFINED}[test.passed]
            sheet.formula(row, 4, f"IF(ISNUMBER({value}),{judged},{quoted(UNDEFINED)})", words, look="indent")
            sheet.colour(row, 4, f"{result}={quoted(_PASS)}")
            clause = f"UNIDO {test.clause}"
            sheet.text(row, 5, clause if test.decides else word("advisory", clause=clause), "quiet")
            if test.decides:
                results.setdefault(test.side, []).append(f"{result}<>{quoted(_FAIL)}")
            self.row += 1
        self._conclude(verdict, {side: f"AND({','.join(tests)})" for side, tests in results.items()})

    def _conclude(self, verdict: Verdict, passes: dict[Side, str]) -> None:
        """The product's own verdict for each way in which the sides can pass or fail."""
        sheet, quoted = self.sheet, self.sheet.sheets.quoted
        texts = []
        for results in product((0, 1), repeat=len(passes)):
            tests = (Test(side, "", result, 1, "") for side, result in zip(passes, results, strict=True))
            texts.append(quoted(Verdict(tuple(tests)).words))
        for test in reversed(passes.values()):
            texts = [f"IF({test},{good},{bad})" for bad, good in zip(texts[::2], texts[1::2], strict=True)]
        sheet.paragraph(_VERDICT, _TEXT, self._text_width / 1.15, verdict.words, "lead", 1.15)
        sheet.formula(_VERDICT, 0, texts[0], verdict.words, look="lead wrap")
        sheet.colour(_VERDICT, 0, f"AND({','.join(passes.values())})")

    def _key_years(self) -> None:
        statements = self.model.statements
        names = [column.name for column in statements.columns]
        # Actual books are short, and what matters is how they stand now.
        table = key_years(self.results, names[-6:] if statements.financials.kind == "actual" else None)
        self._headings(table.title, *table.columns, figures=len(table.columns))
        for row in table.rows:
            source = next(
                key for key in ("profit_loss", "balance_sheet", "cover") if _has(self.model, key, row.key)
            )
            place = self.model.place(source, row.key)
            values = self.model.figures(statements.values(source, row.key), row.unit)
            self.sheet.text(self.row, 0, row.label)
            write_unit(self.sheet, self.row, 1, row.unit, "quiet")
            for column, index in enumerate(map(names.index, table.columns), 2):
                value = values[index]
                self.sheet.formula(
                    self.row, column, place.at(index), NA if value is None else value, row.unit
                )
            self.row += 1


def _has(model: StatementSheets, table: str, key: str) -> bool:
    return any(row.key == key for row in model.statements.statement(table).rows)


def write_contents(sheet: Sheet) -> None:
    sheet.headings(2, [word("sheet"), word("holds")], range(0))
    listed = [each for each in sheet.sheets.sheets[1:] if each is not sheet]
    for row, each in enumerate(listed, 3):
        sheet.cells.write_url(
            row, 0, f"internal:{each.prefix}A1", sheet.sheets.format("link"), each.cells.name
        )
        sheet.text(row, 1, each.title)
    for row, key in enumerate(("how_to_trace", "how_to_read"), len(listed) + 4):
        sheet.paragraph(row, range(2), 98, word(key), "quiet")
    sheet.widths(28, 64)
    sheet.freeze(3)
    sheet.pages(1, 1, landscape=False)
