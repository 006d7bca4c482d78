"""A book's entries as the page's script reads them."""

from collections.abc import Iterable
from typing import Any

from ledger.core.accounts import Layer
from ledger.core.book import Book, Selection
from ledger.core.entries import Entry, Flow


class PackedJournal:
    """Holds each entry once. The script knows no accounts: a selection reaches it as a list of numbers."""

    def __init__(self, book: Book, entries: Iterable[tuple[int, Entry]]) -> None:
        self._places: dict[tuple[str, Flow, str], int] = {}
        self._selections: dict[Selection, int] = {}
        self._entries = [
            (
                number,
                entry.date.isoformat(),
                book.period_of(entry).index,
                " ".join(filter(None, (entry.rule, entry.source))),
                entry.memo,
                int(entry.layer is Layer.ENERGY),
                [self._place(each.account, each.flow, each.source_account) for each in entry.postings],
                [each.amount for each in entry.postings],
            )
            for number, entry in entries
        ]

    def _place(self, account: str, flow: Flow, source_account: str) -> int:
        return self._places.setdefault((account, flow, source_account), len(self._places))

    def selection(self, selection: Selection) -> int:
        return self._selections.setdefault(selection, len(self._selections))

    def data(self) -> dict[str, Any]:
        names = ("numbers", "dates", "periods", "origins", "memos", "isEnergy", "places", "amounts")
        return {
            # Like values side by side compress far better than whole entries do.
            **{name: [entry[index] for entry in self._entries] for index, name in enumerate(names)},
            "accounts": [
                name if source in ("", name) else f"{name} [{source}]" for name, _, source in self._places
            ],
            "selections": [
                [place for (name, flow, _), place in self._places.items() if selection.takes(name, flow)]
                for selection in self._selections
            ],
        }
