"""The workbook's file and its sheets. Only `formula` writes a formula, so users' text stays text."""

import math
import unicodedata
from collections import defaultdict
from datetime import date
from itertools import accumulate
from typing import IO, Any

from xlsxwriter import Workbook  # type: ignore[import-untyped]
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell  # type: ignore[import-untyped]

from ledger.core.messages import Message, Words
from reports.formats.workbook import units
from reports.formats.workbook.units import Shown
from reports.labels.style import Style

FONT = "Arial"
NAVY, GREY, RULE, GREEN, RED = "#1F3A5F", "#666666", "#BFC5CC", "#1B6B3A", "#B3261E"
LINE_POINTS = 13.5
_BLANK_COLUMN = 701  # ZZ, beyond the reach of any title
A4 = 9
NA = Message("words.na")
_MOST_POINTS = 409  # Excel's highest row
_MOST_LETTERS = 31  # in a sheet's name

# A cell's look is some of these names, with spaces between.
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "lead": {"bold": True, "font_size": 11},
    "quiet": {"font_color": GREY, "font_size": 9},
    "head": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY},
    "subhead": {"font_color": GREY, "font_size": 9, "bg_color": "#E9EEF4"},
    "line": {},
    "total": {"bold": True, "top": 1, "top_color": RULE},
    "memo": {"italic": True, "font_color": "#444444"},
    "heading": {"bold": True, "font_color": NAVY},
    "good": {"bold": True, "font_color": GREEN},
    "bad": {"bold": True, "font_color": RED},
    "strong": {"bold": True},
    "parted": {"left": 1, "left_color": "#FFFFFF"},
    "input": {"font_color": "#0000FF"},
    "blank": {"font_color": "#0000FF", "bg_color": "#FFF9E5", "bottom": 1, "bottom_color": RULE},
    "link": {"font_color": NAVY, "underline": 1},
    "bottom": {"valign": "bottom"},
    "sign": {"bottom": 1},
    "wrap": {"text_wrap": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    "typed": {"num_format": "@"},
}


def word(key: str, /, **values: Any) -> Message:
    return Message(f"workbook.{key}", **values)


def width_of(text: str) -> int:
    """In digits. A Chinese character takes two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


class Sheets:
    def __init__(self, file: IO[bytes], style: Style, project: str, footer: str) -> None:
        font = {"font_name": FONT, "font_size": 10, "valign": "vcenter"}
        self.file = Workbook(file, {"default_format_properties": font, "in_memory": True})
        self.style = style
        self.project = " ".join(project.split())
        self.footer = footer
        self.sheets: list[Sheet] = []
        self.names: dict[str, str] = {}
        self._formats: dict[tuple[str, Shown], Any] = {}

    def sheet(self, name: Words, title: Words | None = None) -> "Sheet":
        """The name comes from the catalogue and never from a user: formulas hold it."""
        self.sheets.append(Sheet(self, self.style.say(name)[:_MOST_LETTERS].strip(), title or name))
        return self.sheets[-1]

    def format(self, look: str, unit: Shown = "text") -> Any:
        if (look, unit) not in self._formats:
            settings: dict[str, Any] = {}
            if unit != "text":
                settings = {"num_format": units.number_format(self.style, unit), "align": "right"}
            for name in look.split():
                settings |= _LOOKS[name]
            self._formats[look, unit] = self.file.add_format(settings)
        return self._formats[look, unit]

    def quoted(self, words: Message) -> str:
        """One of the catalogue's texts, inside a formula."""
        return '"' + self.style.say(words).replace('"', '""') + '"'

    def name(self, name: str, reference: str) -> None:
        self.names[name] = reference
        self.file.define_name(name, f"={reference}")

    def close(self) -> None:
        for sheet in self.sheets:
            sheet.format_by_size()
        self.file.close()


class Sheet:
    """Rows and columns count from 0. Figures come in whole currency and kWh, and are scaled here."""

    def __init__(self, sheets: Sheets, name: str, title: Words) -> None:
        self.sheets = sheets
        self.style = sheets.style
        self.title = title
        self.cells = sheets.file.add_worksheet(name)
        self.prefix = "'" + name.replace("'", "''") + "'!"
        self.widest = 0  # of its figures, in digits
        self._runs: dict[Shown, list[list[int]]] = defaultdict(list)
        self.cells.hide_gridlines(2)
        self.cells.set_paper(A4)
        self.cells.set_margins(left=0.5, right=0.5, top=0.7, bottom=0.7)
        self.cells.set_header(f'&L&8&"{FONT}"{_margin_text(sheets.project)}&R&8&A')
        self.cells.set_footer(f'&L&7&"{FONT}"{_margin_text(sheets.footer)}&R&8&P / &N')
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.text(0, 0, title, "title")
        self.cells.set_row(0, 22)

    def leave_unprinted(self) -> None:
        """A workbook cannot leave a sheet out of its printing, but a blank print area makes no page.

        Where a program prints one all the same, its header says why it is blank.
        """
        self.cells.print_area(0, _BLANK_COLUMN, 0, _BLANK_COLUMN)
        self.cells.set_header(f'&L&8&"{FONT}"{_margin_text(self.style.say(Message("page.not_printed")))}')

    def at(self, row: int, column: int) -> str:
        return self.prefix + str(xl_rowcol_to_cell(row, column, True, True))

    def span(self, row: int, column: int, last_row: int, last_column: int) -> str:
        return f"{self.at(row, column)}:{xl_rowcol_to_cell(last_row, last_column, True, True)}"

    def text(self, row: int, column: int, words: Words, look: str = "") -> None:
        if text := self.style.say(words):
            self.cells.write_string(row, column, text, self.sheets.format(look))
        elif look:
            self.cells.write_blank(row, column, None, self.sheets.format(look))

    def number(self, row: int, column: int, value: float | date, unit: Shown, look: str = "") -> None:
        self.cells.write_number(
            row, column, self._shown(row, column, value, unit), self.sheets.format(look, unit)
        )

    def formula(
        self,
        row: int,
        column: int,
        formula: str,
        value: float | date | Words,
        unit: Shown = "text",
        look: str = "",
    ) -> None:
        """`value` is the product's own, which a reader sees until the workbook is recalculated."""
        shown = (
            self.style.say(value)
            if isinstance(value, str | Message)
            else self._shown(row, column, value, unit)
        )
        formula = "=" + formula.replace(self.prefix, "")
        self.cells.write_formula(row, column, formula, self.sheets.format(look, unit), shown)

    def _shown(self, row: int, column: int, value: float | date, unit: Shown) -> float:
        if isinstance(value, date):
            return serial(value)
        shown = value / units.divisor(self.style, unit) + 0.0
        runs = self._runs[unit]
        if runs and runs[-1][2:] == [row, column - 1]:
            runs[-1][3] = column
        else:
            runs.append([row, column, row, column])
        if unit in ("money", "energy"):
            self.widest = max(self.widest, len(self.style.figure(-abs(value), unit)))
        return shown

    def will_hold(self, unit: Shown, *corners: int) -> None:
        """Give a whole range the formats of a unit."""
        self._runs[unit].append(list(corners))

    def format_by_size(self) -> None:
        for unit, runs in self._runs.items():
            ranges = " ".join(xl_range(*run) for run in runs)
            for criteria, bound, pattern in units.formats_by_size(self.style, unit):
                rule = {"type": "cell", "criteria": criteria, "minimum": -bound, "maximum": bound}
                rule |= {"format": self.sheets.file.add_format({"num_format": pattern}), "stop_if_true": True}
                self.cells.conditional_format(*runs[0], rule | {"multi_range": ranges})

    def colour(self, row: int, column: int, is_good: str) -> None:
        """Green while a formula on this sheet is true, and red otherwise."""
        for criteria, colour in ((is_good, GREEN), (f"NOT({is_good})", RED)):
            look = self.sheets.file.add_format({"font_color": colour})
            rule = {"type": "formula", "criteria": "=" + criteria.replace(self.prefix, ""), "format": look}
            self.cells.conditional_format(row, column, row, column, rule)

    def headings(self, row: int, texts: list[Words], figures: range, look: str = "head") -> None:
        for column, words in enumerate(texts):
            side = "right" if column in figures else "indent" if column - 1 in figures else "left"
            self.text(row, column, words, f"{look} {side}")

    def widths(self, *widths: float) -> None:
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)

    def paragraph(
        self, row: int, columns: range, width: float, words: Words, look: str = "", size: float = 1
    ) -> None:
        self.cells.merge_range(row, columns[0], row, columns[-1], "", self.sheets.format(f"{look} wrap"))
        self.text(row, columns[0], words, f"{look} wrap")
        self.fit(row, [(words, width)], size)

    def fit(self, row: int, texts: list[tuple[Words, float]], size: float = 1) -> None:
        """Make a row high enough for some wrapped texts, each in its width: Excel fits no merged cell."""
        lines = max(
            sum(math.ceil(width_of(line) / width) or 1 for line in self.style.say(words).split("\n"))
            for words, width in texts
        )
        if lines * size > 1:
            self.cells.set_row(row, min(lines * size * LINE_POINTS + 2, _MOST_POINTS))

    def freeze(self, rows: int, columns: int = 0) -> None:
        """Keep the headings on the screen, and on every printed page."""
        self.cells.freeze_panes(rows, columns)
        self.cells.repeat_rows(0, rows - 1)
        if columns:
            self.cells.repeat_columns(0, columns - 1)

    def pages(self, across: int = 1, down: int = 0, landscape: bool = True) -> None:
        self.cells.fit_to_pages(across, down)
        if landscape:
            self.cells.set_landscape()


def serial(day: date) -> int:
    return (day - date(1899, 12, 30)).days


def _margin_text(text: str) -> str:
    """For a print header or footer, which holds 255 UTF-16 units in all, and in which & begins a code."""
    # XlsxWriter takes even a doubled & before G or [ for a code, so the font is named again between them.
    pieces = [f'&&&"{FONT}"' if letter == "&" else letter for letter in " ".join(text.split())]
    lengths = accumulate(len(piece.encode("utf-16-le", "replace")) // 2 for piece in pieces)
    return "".join(piece for piece, length in zip(pieces, lengths, strict=True) if length <= 220)
