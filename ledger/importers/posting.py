"""From the company's accounts to the chart's. Nothing is posted to an account that was not confirmed."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from operator import attrgetter
from pathlib import Path

from ledger.core.entries import Entry, Kind, Posting
from ledger.core.errors import InputError
from ledger.files.spelling import quoted
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.flows import with_closing_marked, with_flows
from ledger.importers.layouts import OWN
from ledger.importers.mapping import ACCOUNTS, BANK, NO_NARRATION, add_suggestions, load_mapping
from ledger.importers.natures import Clues
from ledger.importers.source import SourceEntry
from ledger.importers.source_file import SourceFile
from ledger.importers.suggestions import placed, rule_for

_NAMED = 5
_FLOW = attrgetter("flow")


class Mapper:
    """Maps one file. `used` is what the import should record of the mapping, once the entries are read."""

    def __init__(
        self, source: SourceFile, mapping_path: Path, chart: ChartOfAccounts, first_operating_day: date | None
    ) -> None:
        self._source, self._path, self._chart = source, mapping_path, chart
        self._first_operating_day = first_operating_day
        self._mapping = load_mapping(mapping_path, chart)
        self._accounts: dict[str, str] = {}
        self._unmapped: dict[tuple[str, str], None] = {}
        self._nets: Counter[str] = Counter()  # from the first account that is not mapped
        self.used = self._mapping.confirmed

    def entries(self) -> Iterator[Entry]:
        """A stream. If any account is unconfirmed, it ends by adding suggestions to the mapping file and
        raising InputError, so post it in a transaction."""
        known, is_summary = self._accounts, self._source.layout == "trial-balance"
        for entry in self._source.entries:
            postings = tuple(
                [
                    Posting(account or known.get(name) or self._account(name, entry), amount, flow, name)
                    for name, amount, _, flow, account in entry.postings
                ]
            )
            if self._unmapped:
                for posting in entry.postings:
                    self._nets[posting.name or rule_for(entry.memo)] += posting.amount
                continue
            has_flows = any(map(_FLOW, postings))
            if is_summary and entry.kind is Kind.NORMAL:
                postings = with_closing_marked(postings)
            mapped = Entry(entry.date, postings, "", entry.memo, entry.kind, entry.key, entry.source)
            # An exported entry that names any flow names all that it has.
            if has_flows or entry.kind is Kind.WIND_UP:
                yield mapped
            else:
                red_ink = [index for index, posting in enumerate(entry.postings) if posting.is_red]
                yield with_flows(mapped, self._first_operating_day, red_ink)
        if self._unmapped:
            add_suggestions(self._path, [*self._unmapped], self._chart, self._clues())
            raise self._unconfirmed()

    def is_own_path(self, name: str) -> bool:
        """Whether the name is placed by its own words, and not by a line of the mapping file."""
        return bool(name) and not self._mapping.account(name)

    def _clues(self) -> dict[str, Clues]:
        source = self._source
        groups, is_french = source.understood.groups, source.layout == "fec"
        return {
            name: Clues(groups.get(name, ""), self._nets[name], section == BANK, is_french)
            for section, name in self._unmapped
        }

    def _account(self, name: str, entry: SourceEntry) -> str:
        if not name:
            return self._by_rule(entry)
        account = self._mapping.account(name) or self._chart.find(name)
        if not account and self._source.layout == OWN and (account := placed(name, self._chart)):
            self._source.warnings.append(
                f"{name} is not in the chart of accounts, and is counted as {account}. "
                f"To count it elsewhere, list it in {self._path}"
            )
        if not account:
            self._unmapped[ACCOUNTS, name] = None
            account = name  # never posted; it only saves looking again
        elif (doubt := self._chart.doubt(account)) and doubt not in self._source.warnings:
            self._source.warnings.append(doubt)
        self._accounts[name] = account
        return account

    def _by_rule(self, entry: SourceEntry) -> str:
        found = sorted(self._mapping.by_rule(entry.memo))
        if len(found) > 1:
            what = f"two equally long bank rules fit {quoted(entry.memo)}, for {found[0]} and {found[1]}"
            raise InputError(
                f"{self._source.name}, {entry.source}", what, f"Add a longer rule to {self._path}"
            )
        if not found:
            self._unmapped[BANK, rule_for(entry.memo) or NO_NARRATION] = None
        return found[0] if found else ""

    def _unconfirmed(self) -> InputError:
        names = [quoted(name) for _, name in self._unmapped]
        listed = ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED:,} more" if names[_NAMED:] else "")
        what = f"nothing was posted, because no account is confirmed for {listed}"
        return InputError(str(self._path), what, "Check each line marked ?, delete the ?, and import again")
