"""The sheet of cases: a selector, what each case does to the inputs, and the values that are then in use."""

from ledger.assumptions.inputs_sheet import FIRST_VALUE
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.rows import NEAR_YEARS, InputPlace, Key, Percentage
from ledger.core.messages import Words
from reports.analysis.cases import BASE
from reports.formats.model.grid import Spot
from reports.formats.model.inputs import Values, Written, number_in, pattern_of
from reports.formats.model.naming import input_label
from reports.formats.workbook.sheets import Sheet
from reports.model.cases import Changes, InputChange
from reports.model.timing import word

_SELECTOR, _NUMBER, _SIGNED, _NAMES = 4, 5, 6, 8  # lines


class CaseSheet:
    def __init__(
        self, sheet: Sheet, inputs: Written, cases: dict[str, Changes], by_year: dict[Path, Spot]
    ) -> None:
        """`by_year` has the rows in which yearly inputs are filled in."""
        self._by_year = by_year
        self._sheet, self._inputs, self._values = sheet, inputs, Values(sheet.sheets)
        self._cases: dict[str, Changes] = {BASE: {}} | cases
        changed = {place for changes in cases.values() for place in changes}
        self._places = sorted(changed, key=lambda place: (inputs.lines[place.path], place.offset))
        self._top = _NAMES + 2 * len(self._places) + 4  # of the values in use
        paths = dict.fromkeys(place.path for place in self._places)
        self.in_use = {path: Spot(sheet, line, FIRST_VALUE) for line, path in enumerate(paths, self._top + 1)}
        self.signed = Spot(sheet, _SIGNED, FIRST_VALUE)
        self.selector = sheet.at(_SELECTOR, FIRST_VALUE)

    def write(self, left_out: list[str]) -> None:
        sheet, number = self._sheet, self._sheet.at(_NUMBER, FIRST_VALUE)
        names = self._across(_NAMES)
        sheet.text(2, 0, word("cases_note"), "quiet")
        sheet.text(3, 0, word("cases_left", names=left_out) if left_out else "", "quiet")
        for line, key in ((_SELECTOR, "case_selector"), (_NUMBER, "case_number"), (_SIGNED, "signed")):
            sheet.text(line, 1, word(key), "strong" if line == _SELECTOR else "")
        self._values.write(sheet, _SELECTOR, FIRST_VALUE, BASE, "live", Key(kind="name"))
        rule = {"validate": "list", "source": "=" + names.removeprefix(sheet.prefix)}
        sheet.cells.data_validation(_SELECTOR, FIRST_VALUE, _SELECTOR, FIRST_VALUE, rule)
        sheet.sheets.name("Case", self.selector)
        # MATCH alone would take a * or a ? in a name for a wildcard.
        sheet.formula(_NUMBER, FIRST_VALUE, f"MATCH(1,INDEX(1*({names}={self.selector}),0),0)", 1, "number")
        sheet.formula(_SIGNED, FIRST_VALUE, f"IF({number}>1,1,0)", 0, "number")
        for part, title in enumerate(("case_factors", "case_addends")):
            self._table(self._line(part), title, part)
        width = max((max(self._offsets(path)) for path in self.in_use), default=0) + 1
        headings: list[Words] = [word("path"), word("in_use"), word("value"), *map(str, range(2, width + 1))]
        sheet.headings(self._top, headings, range(FIRST_VALUE, FIRST_VALUE + width))
        for path, spot in self.in_use.items():
            self._in_use(path, spot.line, number)
        sheet.widths(38, 52, *[15] * max(width, len(self._cases)))
        sheet.pages()

    def _line(self, part: int) -> int:
        return _NAMES + part * (len(self._places) + 2)

    def _across(self, line: int) -> str:
        return self._sheet.span(line, FIRST_VALUE, line, FIRST_VALUE + len(self._cases) - 1)

    def _labels(self, line: int, path: Path, more: str = "") -> None:
        self._sheet.text(line, 0, dotted(path) + more, "quiet")
        self._sheet.text(line, 1, input_label(path, self._sheet.style) + more)

    def _table(self, top: int, title: str, part: int) -> None:
        sheet = self._sheet
        sheet.headings(top, [word("path"), word(title), *self._cases], range(2, 2 + len(self._cases)))
        for line, place in enumerate(self._places, top + 1):
            row = self._inputs.rows[place.path]
            self._labels(line, place.path, f" ({place.offset + 1})" if len(row.cells) > 1 else "")
            for column, changes in enumerate(self._cases.values(), FIRST_VALUE):
                value = changes.get(place, InputChange())[part]
                is_rate = not part or isinstance(row.cells[place.offset], Percentage)
                look = "held" if value != InputChange()[part] else ""
                self._values.write(sheet, line, column, Percentage(value) if is_rate else value, look, Key())

    def _offsets(self, path: Path) -> list[int]:
        return list(range(NEAR_YEARS) if path in self._by_year else self._inputs.rows[path].cells)

    def _in_use(self, path: Path, line: int, number: str) -> None:
        sheet, row = self._sheet, self._inputs.rows[path]
        self._labels(line, path)
        base = self._by_year.get(path) or Spot(self._inputs.sheet, self._inputs.lines[path], FIRST_VALUE)
        for offset in self._offsets(path):
            formula, value = base.cell(offset), row.cells[row.holding(offset)]
            if (place := InputPlace(path, row.holding(offset))) in self._places:
                lines = (self._line(part) + 1 + self._places.index(place) for part in (0, 1))
                factor, addend = (f"INDEX({self._across(at)},{number})" for at in lines)
                formula = f"{formula}*{factor}+{addend}".replace(sheet.prefix, "")
            style = self._values.format("worked", pattern_of(value, row.key))
            sheet.cells.write_formula(line, FIRST_VALUE + offset, formula, style, number_in(value))
