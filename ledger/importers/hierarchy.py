"""Telling a trial balance's parent accounts from their children, so that nothing is counted twice."""

from collections import Counter
from typing import NamedTuple

from ledger.core.errors import InputError
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceJournal, SourcePosting


class BalanceRow(NamedTuple):
    line: int
    code: str
    name: str
    debit: int
    credit: int

    @property
    def net(self) -> int:
        return self.debit - self.credit


class Tree(NamedTuple):
    leaves: list[BalanceRow]
    roots: list[BalanceRow]

    def gives(self, total: BalanceRow) -> bool:
        """Programs add up either the top level or the lowest."""
        return any(sum(row.debit for row in rows) == total.debit for rows in self)


def leaves_of(
    rows: list[BalanceRow], total: BalanceRow | None, sheet: HeadedTable, reading: SourceJournal
) -> list[BalanceRow]:
    """Codes or paths show the parents. Failing those, a parent is a row that adds up the rows below it."""
    named, added = _by_name(rows), _by_sums(rows)
    trees = [named] if named.leaves == added.leaves else [named, added]
    trees = [tree for tree in trees if not sum(row.net for row in tree.leaves)]
    if not trees:
        what = reading.imbalance([SourcePosting(row.name, row.net) for row in named.leaves])
        cure = "Export it with every ledger, and without groups, or list the groups under skip"
        raise question(sheet, (total or rows[-1]).line, f"the trial balance {what}", cure)
    if total:
        trees = [tree for tree in trees if tree.gives(total)] or trees
    if len(trees) > 1 and named.leaves == rows and not all(row.code for row in rows):
        doubtful = min(set(rows) - set(added.leaves))
        what = f"{doubtful.name!r} is ambiguous: it may be an account, or the sum of the rows below it"
        raise InputError(sheet.table.where(doubtful.line), what, "Add a total row, or leave out the groups")
    if total and min(sum(row.debit for row in rows) for rows in trees[0]) > 1.001 * total.debit > 0:
        what = f"the rows add up to more than this total, {reading.shown(total.debit)}, so some may be groups"
        cure = "List them under skip. If the total is at fault, list its own name"
        raise question(sheet, total.line, what, cure, skip=UNKNOWN)
    if total and not trees[0].gives(total):
        reading.warnings.append(f"{sheet.table.where(total.line)}: this total is not that of the rows above")
    elif total:
        reading.prove("printed_total")
    for parent in sorted(set(rows) - set(trees[0].leaves)):
        reading.skip(parent.line, "a parent account, whose children are posted")
    _note_groups(rows, set(trees[0].leaves), reading)
    return trees[0].leaves


def _note_groups(rows: list[BalanceRow], leaves: set[BalanceRow], reading: SourceJournal) -> None:
    """A parent is the group of the leaves under it, until they add up to it."""
    parent, rest = "", 0
    for row in rows:
        if row not in leaves:
            parent, rest = row.name, row.net
        elif parent:
            reading.understood.groups.setdefault(row.name, parent)
            rest -= row.net
            parent = parent if rest else ""


def _by_name(rows: list[BalanceRow]) -> Tree:
    """A parent's code starts its children's codes, and its figure is their sum."""
    paths = {row: _path(row) for row in rows}
    known = set(paths.values())
    below: Counter[str] = Counter()
    roots = []
    for row, path in paths.items():
        starts = (path[:length] for length in range(min(len(path), 200) - 1, 0, -1))
        if parent := next((start for start in starts if start in known), None):
            below[parent] += row.net
        else:
            roots.append(row)
    leaves = [row for row, path in paths.items() if path not in below or below[path] != row.net]
    return Tree(leaves, roots if leaves != rows else rows)


def _path(row: BalanceRow) -> str:
    code = row.code or row.name.split()[0]
    return code if row.code or code.replace(".", "").isdigit() else f"{row.name}:"


def _by_sums(rows: list[BalanceRow]) -> Tree:
    """From the bottom up. `sums` holds the running total after each root, so a match is found at once."""
    leaves: list[BalanceRow] = []
    roots: list[BalanceRow] = []
    sums, depth_of = [0], {0: 0}
    for row in reversed(rows):
        wanted = sums[-1] - row.net
        depth = depth_of.get(wanted, len(sums))
        if not row.net and roots:  # a parent that nets to nil shows in its debits alone
            depth = _depth_of_debits(row, roots)
        if depth < len(roots) and sums[depth] == wanted:
            del roots[depth:], sums[depth + 1 :]
        else:
            leaves.append(row)
        roots.append(row)
        sums.append(sums[-1] + row.net)
        depth_of[sums[-1]] = len(roots)
    return Tree(leaves[::-1], roots)


def _depth_of_debits(row: BalanceRow, roots: list[BalanceRow]) -> int:
    debits, depth = 0, len(roots)
    while depth and debits < row.debit:
        depth -= 1
        debits += roots[depth].debit
    return depth if debits == row.debit else len(roots)
