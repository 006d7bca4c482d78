"""The sheet that fills in each yearly input, so that a value may be typed for any of the first years."""

from collections.abc import Collection

from ledger.assumptions.inputs_sheet import FIRST_VALUE
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.rows import NEAR_YEARS
from ledger.core.messages import Words
from reports.formats.model.grid import CONSTANT, FIRST, Spot, prefix
from reports.formats.model.inputs import HEADINGS, Values, Written, number_in, pattern_of
from reports.formats.model.naming import input_label
from reports.formats.workbook.sheets import Sheet
from reports.model.timing import word


class YearSheet:
    def __init__(self, sheet: Sheet, inputs: Written, paths: Collection[Path]) -> None:
        self._sheet, self._inputs, self._values = sheet, inputs, Values(sheet.sheets)
        ordered = enumerate(sorted(paths, key=inputs.lines.__getitem__), HEADINGS + 1)
        self.spots = {path: Spot(sheet, line, FIRST) for line, path in ordered}
        self.typed = f"SUM({sheet.span(HEADINGS + 1, CONSTANT, HEADINGS + len(paths), CONSTANT)})"
        self.built = sum(len(inputs.rows[path].cells) - 1 for path in paths)

    def write(self) -> None:
        sheet, years = self._sheet, map(str, range(1, NEAR_YEARS + 1))
        sheet.text(2, 0, word("years_note"), "quiet")
        headings: list[Words] = [word("path"), word("label"), word("later_values"), "", *years]
        sheet.headings(HEADINGS, headings, range(CONSTANT, FIRST + NEAR_YEARS))
        for path, spot in self.spots.items():
            self._row(path, spot.line)
        sheet.widths(38, 52, 14, 1, *[12] * NEAR_YEARS)
        sheet.freeze(HEADINGS + 1, CONSTANT)
        sheet.pages()

    def _row(self, path: Path, line: int) -> None:
        sheet, inputs, row = self._sheet, self._inputs, self._inputs.rows[path]
        sheet.text(line, 0, dotted(path), "quiet")
        sheet.text(line, 1, input_label(path, sheet.style))
        for offset in range(NEAR_YEARS):
            column, value = FIRST + offset, row.cells[row.holding(offset)]
            typed = prefix(inputs.sheet) + _relative(inputs.sheet, inputs.lines[path], FIRST_VALUE + offset)
            held = f"IF(ISNUMBER({typed}),{typed},{_relative(sheet, line, column - 1)})"
            style = self._values.format("worked", pattern_of(value, row.key))
            sheet.cells.write_formula(line, column, held, style, number_in(value))
        later = inputs.sheet.span(
            inputs.lines[path], FIRST_VALUE + 1, inputs.lines[path], FIRST_VALUE + NEAR_YEARS - 1
        )
        sheet.formula(line, CONSTANT, f"COUNT({later})", len(row.cells) - 1, "count")


def _relative(sheet: Sheet, line: int, column: int) -> str:
    return sheet.at(line, column).removeprefix(sheet.prefix).replace("$", "")
