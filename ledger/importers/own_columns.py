"""What the product's own CSV adds to a journal: flows, kinds and energy."""

from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from functools import partial
from typing import TypeVar

from ledger.core import accounts
from ledger.core.entries import Flow, Kind
from ledger.core.errors import InputError
from ledger.core.money import LARGEST
from ledger.files.columns import Numbers
from ledger.files.spelling import quoted
from ledger.importers.layouts import compact
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceJournal, SourcePosting

Choice = TypeVar("Choice", bound=StrEnum)

_FLOWS = {compact(flow): flow for flow in Flow if flow}
_KINDS = {compact(kind): kind for kind in Kind}


def flow_of(text: str, sheet: HeadedTable, line: int) -> Flow:
    return _FLOWS.get(text) or _choose(text, _FLOWS, "flow", sheet.table.where(line))


def kind_of(text: str, sheet: HeadedTable, line: int) -> Kind:
    return _KINDS.get(text) or _choose(text, _KINDS, "kind", sheet.table.where(line))


def _choose(text: str, choices: dict[str, Choice], column: str, where: str) -> Choice:
    if compact(text) not in choices:
        raise InputError(
            where, f"{quoted(text)} is not a {column}", f"Use one of: {', '.join(choices.values())}"
        )
    return choices[compact(text)]


def unguarded(text: str) -> str:
    """Drop the apostrophe with which the export keeps a spreadsheet from taking text for a formula."""
    return text[1:] if text.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r", "\n")) else text


def energy_numbers(sheet: HeadedTable, reading: SourceJournal) -> Numbers:
    cells = partial(sheet.cells, "energy", "debit", "credit")
    return Numbers(sheet.table.where, cells, reading.options.decimal_mark, None, sheet.table.delimiter)


def energy_postings(account: str, text: str, numbers: Numbers, line: int) -> list[SourcePosting]:
    """The energy behind a sale, in watt-hours."""
    energy_wh = watt_hours(numbers.read(text, line).value * 1000, numbers.where(line))
    is_sale = accounts.is_under(account.casefold(), (accounts.ENERGY_SALES.casefold(),))
    if not is_sale and account.casefold() != accounts.SALES.casefold():
        if not energy_wh:
            return []
        what = f"energy_kwh stands beside {quoted(account)}"
        raise InputError(numbers.where(line), what, f"Give it on a posting to {accounts.ENERGY_SALES}")
    sold = accounts.ENERGY_SOLD + account[len(accounts.ENERGY_SALES) :]
    return [
        SourcePosting("", energy_wh, account=sold),
        SourcePosting("", -energy_wh, account=accounts.ENERGY_GENERATED),
    ]


def watt_hours(value: Decimal, where: str) -> int:
    if abs(value) > LARGEST:
        raise InputError(where, "the energy is out of range", "Check the figure and its unit")
    return int(value.to_integral_value(ROUND_HALF_UP))
