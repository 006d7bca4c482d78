"""Choosing a file's reader, by its content and by what the user has said."""

from collections.abc import Iterator
from dataclasses import replace

from ledger.core.errors import InputError
from ledger.files.markup import is_markup_table
from ledger.files.spelling import folded
from ledger.files.tables import CellTable, tables_in
from ledger.files.text import as_utf8, open_utf8
from ledger.files.workbooks import is_workbook
from ledger.importers.balance_columns import settled
from ledger.importers.balances import read_balances
from ledger.importers.banks import StatementReader, with_balance_side
from ledger.importers.iif import is_iif, read_iif
from ledger.importers.journals import JournalReader
from ledger.importers.layouts import FORMATS, IIF, TALLY_XML, TRIAL_BALANCE
from ledger.importers.questions import columns_read, guessed
from ledger.importers.recognition import LayoutSearch, applicable
from ledger.importers.sections import with_account_column
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceEntry, SourceJournal
from ledger.importers.statement_formats import format_of, read_statements
from ledger.importers.tally import read_tally
from ledger.importers.unexplained import require_explained


def reader_of(data: bytes, reading: SourceJournal) -> tuple[str, Iterator[SourceEntry]]:
    """The layout's name, and the entries."""
    options = reading.options
    if not is_workbook(data):
        data = as_utf8(data, reading.name, options.encoding or options.mapped.encoding(data, readings=False))
        start = open_utf8(data).read(8192)
        is_xml = start.lstrip().startswith("<") and not is_markup_table(data)
        layout = options.layout if options.layout in FORMATS else format_of(start)
        if layout == TALLY_XML or (is_xml and not layout):
            return TALLY_XML, read_tally(data, reading)
        if layout and layout != IIF:
            _require_own_dates(reading, layout)
            reading.understood.is_statement = True
            return layout, read_statements(layout, data, reading)
    elif options.layout in FORMATS and options.layout != IIF:
        raise InputError(reading.name, f"this is a workbook, not {options.layout}", "Leave out --layout")
    tables = tables_in(data, reading.name, sheet=options.sheet)
    if is_iif(tables[0]):
        _require_own_dates(reading, IIF)
        return IIF, read_iif(tables[0], reading)
    if options.layout == IIF:
        raise InputError(reading.name, "it has no line !TRNS", "Leave out --layout")
    sheet = _sheet(tables, reading)
    return sheet.layout.name, _entries(sheet, reading)


def _sheet(tables: list[CellTable], reading: SourceJournal) -> HeadedTable:
    options, currency = reading.options, reading.currency.code if reading.currency else ""
    given, unused = applicable(tables, options.mapped.of(readings=False))
    reading.warnings += unused
    search = LayoutSearch(given, options.mapped, options.layout or given.settings.get("layout"), currency)
    sheet = search.sheet(tables) or _without_heading(search, tables)
    sheet = _without_skipped(sheet, reading)
    if sheet.layout.kind == "balances":
        sheet = settled(sheet, options)
    elif sheet.layout.kind == "bank":
        sheet = with_balance_side(sheet)
    sheet.require_no_errors()
    require_explained(sheet, "" if options.rate else currency)
    if sheet.is_stated or given.places:
        reading.prove("stated")
    reading.understood.columns = columns_read(sheet)
    return sheet


def _without_skipped(sheet: HeadedTable, reading: SourceJournal) -> HeadedTable:
    """Without the rows in which a cell, or the narration, is one of the texts under `skip`."""
    texts, narration = set(map(folded, sheet.given.skip or ())) - {""}, sheet.picker("memo", "note")
    lines = {
        line
        for line, cells in (sheet.rows() if texts else ())
        if not texts.isdisjoint(map(folded, [*cells, " ".join(narration(cells))]))
    }
    if not lines:
        return sheet
    for line in sorted(lines):
        reading.skip(line, "listed under skip")
    rows = sheet.table.rows
    return replace(sheet, table=replace(sheet.table, rows=lambda: (r for r in rows() if r[0] not in lines)))


def _without_heading(search: LayoutSearch, tables: list[CellTable]) -> HeadedTable:
    """Accounts beside two columns that balance are a trial balance, whose sides are still to be proved."""
    sheet, open_lines = guessed(search.unknown(tables[0]))
    is_bare = not any(column.names for column in sheet.columns) and not search.given.places
    is_offered = sheet.layout.name == TRIAL_BALANCE and search.wanted in (None, TRIAL_BALANCE)
    if is_bare and is_offered and not open_lines and len(tables) == 1:
        return replace(sheet, is_stated=bool(search.wanted))
    raise search.refusal(tables[0])


def _entries(sheet: HeadedTable, reading: SourceJournal) -> Iterator[SourceEntry]:
    if sheet.layout.kind == "balances":
        return read_balances(sheet, reading)
    _require_own_dates(reading, sheet.layout.name)
    if sheet.layout.kind == "bank":
        reading.understood.is_statement = True
        return StatementReader(sheet, reading).entries()
    return JournalReader(
        with_account_column(sheet) if sheet.layout.kind == "ledger" else sheet, reading
    ).entries()


def _require_own_dates(reading: SourceJournal, layout: str) -> None:
    if reading.options.date or reading.options.monthly:
        what = f"it is read as the layout {layout}, whose rows have their own dates"
        raise InputError(reading.name, what, "--date and --monthly are for a trial balance")
