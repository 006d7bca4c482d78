"""Files that come into the actual book."""

from decimal import Decimal
from pathlib import Path
from typing import Literal

from hydroledger.connection import Connection, FilePath
from hydroledger.days import Day, day_of
from hydroledger.result import Language, Result
from ledger.core.errors import InputError

DateOrder = Literal["dmy", "mdy", "ymd"]
Number = Decimal | float | str


class Importing(Connection):
    def import_books(
        self,
        file: FilePath,
        *,
        mapping: FilePath = "mapping.toml",
        dry_run: bool = False,
        replace: bool = False,
        whole_months: bool = False,
        layout: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: str | None = None,
        year: int | None = None,
        rate: Number | None = None,
        bank_account: str = "Bank statement",
        date: Day | None = None,
        monthly: bool = False,
        lang: Language = "en",
    ) -> Result:
        """Import a journal, trial balance or bank statement: all of it or nothing, and safe to repeat.

        Where the file leaves its reading in doubt, the InputError's notes hold a [columns] table to paste.
        """
        from ledger.bookkeeping import importing
        from ledger.bookkeeping.dry_run import against, try_books
        from ledger.importers.given_columns import load_columns
        from ledger.importers.source import Options
        from ledger.importers.source_file import open_source, summarise
        from reports.documents import imports

        path, mapped, rate = Path(file), load_columns(Path(mapping)), _number(rate, "--rate")
        options = Options(
            encoding,
            date_order,
            decimal_mark,
            layout,
            sheet,
            rate,
            bank_account,
            day_of(date, "date", last=True),
            monthly,
            None,
            year,
            mapped,
        )
        if dry_run:
            source = open_source(path, None, options)
            totals = summarise(source)
            compared = against(
                self._store, self._project, lambda held: try_books(held, path, options, whole_months)
            )
            return Result(imports.books_preview(source, totals, compared, lang))
        with self._store.write(self._project) as ledger:
            result = importing.import_books(ledger, path, Path(mapping), options, replace, whole_months)
            return Result(imports.imported(ledger, result, lang))

    def import_readings(
        self,
        file: FilePath,
        *,
        mapping: FilePath = "mapping.toml",
        dry_run: bool = False,
        replace: bool = False,
        unit: str | None = None,
        multiplier: Number | None = None,
        column: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: str | None = None,
        year: int | None = None,
        lang: Language = "en",
    ) -> Result:
        """Import generation by day or month, a meter's registers, or its log of hours or quarter hours."""
        from ledger.bookkeeping import importing
        from ledger.bookkeeping.dry_run import against, capacity_of, try_readings
        from ledger.importers.given_columns import load_columns
        from ledger.importers.meters import MeterOptions, read_readings
        from reports.documents import imports

        mapped, multiplier = load_columns(Path(mapping)), _number(multiplier, "--multiplier")
        capacity_mw = capacity_of(self._store, self._project)
        options = MeterOptions(
            unit, multiplier, column, encoding, date_order, decimal_mark, sheet, year, mapped, capacity_mw
        )
        if dry_run:
            found = read_readings(Path(file), options)
            compared = against(self._store, self._project, lambda held: try_readings(held, found))
            return Result(imports.readings_preview(found, compared, lang))
        with self._store.write(self._project) as ledger:
            result = importing.import_readings(ledger, Path(file), options, replace)
            return Result(imports.imported(ledger, result, lang))


def _number(value: Number | None, option: str) -> Decimal | None:
    from ledger.files.numbers import parse_number

    try:
        return None if value is None else parse_number(str(value))
    except ValueError as error:
        raise InputError(option, str(error)) from None
