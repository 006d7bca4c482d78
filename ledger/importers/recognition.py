"""Finding a table's heading and its layout: from the user's [columns] first, and else from its words."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from ledger.core.errors import InputError
from ledger.files.tables import CellTable, Row
from ledger.importers.contents import heading_by_contents, only_dates, values_of
from ledger.importers.given_columns import GivenColumns, Mapped
from ledger.importers.layouts import BANK, ExportLayout, is_complete, is_money, layouts, named
from ledger.importers.questions import guessed, question
from ledger.importers.sheets import (
    HEADING_ROWS,
    TITLE_ROWS,
    HeadedColumn,
    HeadedTable,
    columns_of,
    heading_from,
    ignored_by,
    indices_of,
    without_currency,
)

# What an entry's key is made of.
_KEYED = ("date", "number", "type", "code", "account", "debit_account", "credit_account", "memo", "note")
Heading = tuple[list[Row], list[Row], list[HeadedColumn]]  # the titles, the heading's rows and its columns


def applicable(tables: list[CellTable], given: list[GivenColumns]) -> tuple[GivenColumns, list[str]]:
    """The table of [columns] that is meant for this file, or else why none is."""
    lacking = [(each, min((_lacking(table, each) for table in tables), key=len)) for each in given]
    fitting = [each for each, absent in lacking if not absent]
    if fitting:
        return max(fitting, key=lambda each: len(each.headings)), []
    for each, absent in lacking:
        # Most of its headings are there, so one is mistyped or the export has changed.
        if len(given) == 1 and (2 * len(absent) < len(each.headings) or len(each.headings) == 1):
            what = f"{tables[0].name} has no heading {absent[0]!r}"
            raise InputError(each.where, what, "Correct it, or name another mapping file with --map")
    unused = [f"{each.where} was not used: the file has no heading {absent[0]!r}" for each, absent in lacking]
    return GivenColumns(), unused if len(given) == 1 else []


def _lacking(table: CellTable, given: GivenColumns) -> list[str]:
    absent = [
        [name for name in given.headings if not indices_of(name, columns)]
        for _, _, columns in (_headings(table) if given.headings else ())
    ]
    return min(absent, key=len, default=[])


def _headings(table: CellTable) -> Iterator[Heading]:
    rows = list(islice(table.rows(), TITLE_ROWS + HEADING_ROWS))
    for top in range(min(len(rows), TITLE_ROWS)):
        heading = heading_from(rows[top:])
        yield rows[:top], heading, columns_of(heading)


def by_contents(table: CellTable) -> Heading:
    titles, heading, width = heading_by_contents(table)
    return titles, heading, columns_of(heading, width)


def placed(given: GivenColumns, columns: list[HeadedColumn]) -> dict[str, int] | None:
    """The columns that the user named, if this heading has them all."""
    found = {name: [indices_of(each, columns) for each in places] for name, places in given.places.items()}
    if not all(indices for each in found.values() for indices in each):
        return None
    for name, each in found.items():
        if several := next((indices for indices in each if len(indices) > 1), None):
            positions = " or ".join(str(index + 1) for index in several)
            raise InputError(f"{given.where} {name}", "several columns have it", f"Give {positions}")
    at = {name: each[0][0] for name, each in found.items() if each}
    if len(set(at.values())) < len(at):
        raise InputError(given.where, "one column is named for two fields", "Give each its own")
    return at


def only_sheet(
    tables: list[CellTable], read: Callable[[CellTable], HeadedTable | None]
) -> HeadedTable | None:
    sheets = [sheet for table in tables if (sheet := read(table))]
    if len(sheets) > 1:
        names = "; ".join(sheet.table.name for sheet in sheets)
        raise InputError(names, "each of these sheets could be imported", "Choose one with --sheet")
    return sheets[0] if sheets else None


@dataclass(frozen=True)
class LayoutSearch:
    """The search for one file's layout. Of two like columns, that in `currency` is preferred."""

    given: GivenColumns
    mapped: Mapped
    wanted: str | None
    currency: str

    def sheet(self, tables: list[CellTable]) -> HeadedTable | None:
        if self.wanted and (strange := self.given.places.keys() - layouts()[self.wanted].fields.keys()):
            fields = ", ".join(layouts()[self.wanted].fields)
            what = f"the layout {self.wanted} has no column {min(strange)}"
            raise InputError(self.given.where, what, f"Its columns are {fields}")
        sheet = only_sheet(tables, self._by_heading)
        if not sheet and self.given.places:
            sheet = only_sheet(tables, lambda table: self._fit(table, by_contents(table)))
        if not sheet and len(tables) == 1 and "date" not in self.given.places:
            sheet = self._dated_by_contents(tables[0])
        return self._as_one_account(sheet) if sheet else None

    def _dated_by_contents(self, table: CellTable) -> HeadedTable | None:
        """Where one column alone holds dates, its heading need not be known."""
        unknown = self.unknown(table)
        if (index := only_dates(unknown)) is None or self.wanted == "trial-balance":
            return None
        dated = replace(self, given=replace(self.given, places=self.given.places | {"date": [index + 1]}))
        sheet = dated._fit(table, (unknown.titles, unknown.heading, unknown.columns))
        is_whole = sheet and is_complete(sheet.layout.kind, sheet.at)
        return replace(sheet, given=self.given) if sheet and is_whole else None

    def unknown(self, table: CellTable) -> HeadedTable:
        """The table with whichever of its headings are known, in the layout that knows the most."""
        titles, heading, columns = by_contents(table)
        names = [self.wanted] if self.wanted else [BANK, "journal", "trial-balance"]
        claims = {name: self._claim(layouts()[name].fields, columns, {}) for name in names}
        best = max(claims, key=lambda name: len(claims[name]))
        return HeadedTable(
            table, layouts()[best], titles, heading, columns, claims[best], self.given, self.mapped
        )

    def refusal(self, table: CellTable) -> InputError:
        sheet, open_lines = guessed(self.unknown(table))
        seen = ", ".join(filter(None, (column.label for column in sheet.columns)))[:200]
        what = f"no heading of {f'the layout {self.wanted}' if self.wanted else 'a known layout'} was found"
        line = max(sheet.heading[0][0], 1)
        return question(sheet, line, f"{what} in: {seen}" if seen else what, "Name the columns", **open_lines)

    def _tried(self) -> list[ExportLayout]:
        if self.wanted:
            return [layouts()[self.wanted]]
        fields = self.given.places.keys()
        return [each for each in layouts().values() if not each.on_request and fields <= each.fields.keys()]

    def _by_heading(self, table: CellTable) -> HeadedTable | None:
        known = {name for layout in self._tried() for names in layout.fields.values() for name in names}
        for titles, heading, _ in _headings(table):
            is_known = any(without_currency(cell)[0] in known for cell in heading[0][1])
            # With positions alone, a row of data that holds a known word must not pass for the heading.
            is_data = (
                self.given.places and not self.given.headings and heading[-1] not in by_contents(table)[1]
            )
            if is_data or not (is_known or self.given.headings):
                continue
            # A title may hold a known word, so the heading starts as low as it can without losing a column.
            cuts = [(titles + heading[:start], heading[start:]) for start in range(len(heading))]
            fits = [fit for above, own in cuts if (fit := self._fit(table, (above, own, columns_of(own))))]
            if fits:
                return _with_periods(next(each for each in fits[::-1] if _meaning(each) == _meaning(fits[0])))
        return None

    def _fit(self, table: CellTable, heading: Heading) -> HeadedTable | None:
        columns = heading[2]
        said, present = placed(self.given, columns), {name for column in columns for name in column.names}
        for layout in self._tried() if said is not None else ():
            # A table with dates is no trial balance, unless the user says so.
            is_dated = layout.kind == "balances" and not present.isdisjoint(named("date"))
            if self.wanted or (layout.signs <= present and not is_dated):
                at = self._fields(layout, columns, said or {})
                is_named = layout.kind == "bank" and self.given.places and is_complete("ledger", at)
                if is_named or is_complete(layout.kind, at):
                    return HeadedTable(
                        table, layout, *heading, at, self.given, self.mapped, bool(self.wanted)
                    )
        return None

    def _fields(
        self, layout: ExportLayout, columns: list[HeadedColumn], said: dict[str, int]
    ) -> dict[str, int]:
        """A file that the released headings suffice for keeps its accounts and memo, and so its keys."""
        fields = layout.fields
        released = _with_account(layout, self._claim(layout.released, columns, {}))
        at = self._claim(fields, columns, said)
        is_named_now = layout.kind == "balances" and "account" in at and released.get("account") == 0
        if is_complete(layout.kind, released) and not is_named_now:
            fields = fields | {name: names for name, names in layout.released.items() if name in _KEYED}
            return _with_account(layout, self._claim(fields, columns, said))
        return at if columns[0].names else _with_account(layout, at)

    def _claim(
        self, fields: dict[str, list[str]], columns: list[HeadedColumn], said: dict[str, int]
    ) -> dict[str, int]:
        ignored, at = ignored_by(self.given, columns), dict(said)
        order = sorted(
            range(len(columns)), key=lambda index: columns[index].currency not in ("", self.currency)
        )
        for field, names in fields.items():
            free = [index for index in order if index not in at.values() and index not in ignored]
            if field in ("opening", "closing"):  # a balance's heading may span its column of sides
                free = [index for index in free if columns[index].names.isdisjoint(named("side"))]
            index = next((index for name in names for index in free if name in columns[index].names), None)
            is_overruled = field in ("debit", "credit") and "amount" in said
            if index is not None and field not in self.given.places and not is_overruled:
                at[field] = index
        return at

    def _as_one_account(self, sheet: HeadedTable) -> HeadedTable:
        """A statement may repeat its own account on each row. It is still to be proved one."""
        if sheet.layout.name != "journal" or self.wanted or sheet.given.places:
            return sheet
        values = values_of(sheet, [sheet.at[name] for name in ("code", "account") if name in sheet.at])
        if (
            not values
            or len(list(islice(sheet.cells("date"), 2))) < 2
            or any(len(each) != 1 for each in values.values())
        ):
            return sheet
        bank = replace(self, wanted=BANK)._fit(sheet.table, (sheet.titles, sheet.heading, sheet.columns))
        return replace(bank, is_stated=False) if bank else sheet


def _with_account(layout: ExportLayout, at: dict[str, int]) -> dict[str, int]:
    """QuickBooks leaves a trial balance's first column unnamed."""
    is_unnamed = layout.kind == "balances" and not {"account", "code"} & at.keys() and 0 not in at.values()
    return at | {"account": 0} if is_unnamed else at


def _with_periods(sheet: HeadedTable) -> HeadedTable:
    """Where like columns repeat, the row above them tells them apart, and so belongs to the heading."""
    labels = [column.label for column in sheet.columns]
    if (
        sheet.layout.kind != "balances"
        or not sheet.titles
        or len(set(labels) - {""}) == sum(map(bool, labels))
    ):
        return sheet
    heading = [sheet.titles[-1], *sheet.heading]
    if sum(map(bool, heading[0][1][1:])) < 2:
        return sheet
    return replace(sheet, titles=sheet.titles[:-1], heading=heading, columns=columns_of(heading))


def _meaning(sheet: HeadedTable) -> tuple[dict[str, int], list[str]]:
    return sheet.at, [sheet.columns[index].currency for field, index in sheet.at.items() if is_money(field)]
