"""Everything that the page and the workbook are made from."""

from functools import cached_property
from typing import TYPE_CHECKING

from ledger.core.entries import Entry
from reports.case import Case
from reports.reading import Reading

if TYPE_CHECKING:
    from ledger.store import Reader


class Dossier:
    """Each part is worked out when first asked for, so use it while its ledger is open. It writes nothing."""

    def __init__(self, case: Case, ledger: "Reader | None" = None) -> None:
        self.case = case
        self.ledger = ledger
        self.reading = Reading(case)

    @classmethod
    def of(cls, ledger: "Reader", book: str | None = None) -> "Dossier":
        from reports.stored import open_case

        return cls(open_case(ledger, book), ledger)

    @cached_property
    def entries(self) -> list[tuple[int, Entry]]:
        """The chosen book's journal, in every layer, with each entry's number."""
        return list(self.case.entries(()))
