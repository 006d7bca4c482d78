"""The mapping file: which account of the chart each of the company's accounts is."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ledger.core.errors import InputError, Problem
from ledger.files.output import write_atomically
from ledger.files.spelling import folded, plain, quoted
from ledger.files.text import read_text
from ledger.files.toml import parse_toml
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.given_columns import COLUMNS
from ledger.importers.natures import Clues
from ledger.importers.suggestions import suggest

ACCOUNTS, BANK = "accounts", "bank"
NO_NARRATION = "no narration"
UNCONFIRMED = "?"

_HEADING = """\
# Which hydroledger account each of your accounts is.
# A line whose account starts with ? is a suggestion, and nothing is posted until it is confirmed:
# correct the account if need be, and delete the ?. Then import the file again.
# Under [bank], a line applies to each narration that holds all its words; the longest wins.
"""
_NO_SUGGESTION = "? Choose an account"


@dataclass
class Mapping:
    """The confirmed lines, by section."""

    confirmed: dict[str, dict[str, str]] = field(default_factory=lambda: {ACCOUNTS: {}, BANK: {}})

    def __post_init__(self) -> None:
        self._accounts = {_same(name): account for name, account in self.confirmed[ACCOUNTS].items()}
        self._rules = [(folded(text).split(), account) for text, account in self.confirmed[BANK].items()]

    def account(self, name: str) -> str | None:
        return self._accounts.get(_same(name))

    def by_rule(self, narration: str) -> set[str]:
        """The accounts of the longest rules that apply. More than one is a contradiction."""
        text = folded(narration) or NO_NARRATION
        words = {*text.split(), *re.findall("[a-z]+|[0-9]+", text)}
        fitting = [
            (sum(map(len, rule)), account)
            for rule, account in self._rules
            if all(word in (words if word.isascii() else text) for word in rule)
        ]
        return {account for length, account in fitting if length == max(fitting)[0]}


def load_mapping(path: Path, chart: ChartOfAccounts) -> Mapping:
    """A file that does not exist yet maps nothing."""
    confirmed: dict[str, dict[str, str]] = {ACCOUNTS: {}, BANK: {}}
    problems = []
    seen: dict[tuple[str, str], str] = {}
    for section, name, text in _lines(_text(path), path):
        if plain(text)[:1] in ("", UNCONFIRMED):
            continue
        try:
            account = confirmed[section][name] = chart.find(text) or chart.account(text, suggest(text, chart))
            if seen.setdefault((section, _same(name)), account) != account:
                raise ValueError("it is listed twice, with different accounts. Delete one line")
        except ValueError as error:
            what, _, cure = str(error).rpartition(". ")
            problems.append(Problem(f"{path}, [{section}] {quoted(name)}", what, cure))
    if problems:
        raise InputError.of(problems)
    return Mapping(confirmed)


def _text(path: Path) -> str:
    return read_text(path) if path.exists() else ""


def _lines(content: str, path: Path) -> list[tuple[str, str, str]]:
    lines = []
    for heading, table in parse_toml(content, str(path)).items():
        section = _same(heading)
        if section == COLUMNS:
            continue
        if section not in (ACCOUNTS, BANK) or not isinstance(table, dict):
            what = f"{quoted(heading)} is not a section of a mapping file"
            raise InputError(str(path), what, f"Put each line under [{ACCOUNTS}], [{BANK}] or [{COLUMNS}]")
        for name, text in table.items():
            if not isinstance(text, str) or (section == BANK and not folded(name)):
                cure = 'Write it like "6602.10 Repairs" = "Expenses:Operating:Running"'
                raise InputError(
                    f"{path}, [{section}] {quoted(name)}", "this is not a name and an account", cure
                )
            lines.append((section, name, text))
    return lines


def add_suggestions(
    path: Path, names: list[tuple[str, str]], chart: ChartOfAccounts, clues: dict[str, Clues] | None = None
) -> None:
    """Add a line to confirm for each section and name that the file lacks. The user's own lines, order and
    comments stay as they are."""
    import tomlkit

    before = _text(path)  # read afresh, since the user may have saved it during a long import
    kept = _lines(before, path)
    listed = {(section, _same(name)) for section, name, _ in kept}
    lacking = {(section, _same(name)): name for section, name in names}
    lacking = {line: name for line, name in lacking.items() if line not in listed}
    if not lacking:
        return
    text = before or _HEADING
    for section in (ACCOUNTS, BANK):
        lines: dict[str, Any] = {
            name: f"{UNCONFIRMED} {account}"
            if (account := suggest(name, chart, (clues or {}).get(name)))
            else _NO_SUGGESTION
            for (wanted, _), name in sorted(lacking.items())
            if wanted == section
        }
        if lines:
            text = _extended(text, section, tomlkit.dumps(lines))
    if not _adds_to(text, kept, len(lacking), path):
        what = f"it lacks {', '.join(map(quoted, list(lacking.values())[:5]))}, and was left as it is"
        raise InputError(str(path), what, f"Put its lines under the headings [{ACCOUNTS}] and [{BANK}]")
    with write_atomically(path) as temporary:
        temporary.write_text(text, "utf-8")
        if _text(path) != before:
            raise InputError(str(path), "it was saved just now, and was left as it is", "Import again")


def _adds_to(text: str, kept: list[tuple[str, str, str]], added: int, path: Path) -> bool:
    """Whether the text reads as the user's lines and the new ones. An inline table takes no more lines."""
    try:
        lines = _lines(text, path)
    except InputError:
        return False
    return set(kept) <= set(lines) and len(lines) == len(kept) + added


def _extended(text: str, section: str, lines: str) -> str:
    """Inserted as text, because a file with curly quotes is read forgivingly but is not strict TOML."""
    heading = re.search(rf"^[^\S\n]*\[\W*{section}\W*?\].*\n?", text, re.IGNORECASE | re.MULTILINE)
    if not heading:
        return f"{text.rstrip()}\n\n[{section}]\n{lines}"
    following = re.compile(r"\n(?:\s*+#.*+)*+\s*+\[").search(text, heading.end() - 1)
    end = following.start() if following else len(text)
    return f"{text[:end].rstrip()}\n{lines}\n{text[end:].strip()}".rstrip() + "\n"


def _same(name: str) -> str:
    return plain(name).casefold()
