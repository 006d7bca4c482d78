"""Whether an account is an asset, a liability, equity, income or an expense. See keywords.toml."""

import re
from typing import Any, NamedTuple

from ledger.core import accounts as a
from ledger.files.spelling import folded
from ledger.importers.layouts import package_data

_BALANCE_SHEET, _PROFIT = (a.ASSETS, a.LIABILITIES, a.EQUITY), (a.INCOME, a.EXPENSES)
# By a code's first digit. China's two charts differ over 4 and 5. Elsewhere codes are each firm's own.
_CHINESE = {
    "1": (a.ASSETS,),
    "2": (a.LIABILITIES, a.INPUT_VAT),
    "3": _BALANCE_SHEET,
    "5": _PROFIT,
    "6": _PROFIT,
}
_FRENCH = dict.fromkeys("145", _BALANCE_SHEET) | dict.fromkeys("23", (a.ASSETS,))
_FRENCH |= {"6": (a.EXPENSES,), "7": (a.INCOME,)}


class Clues(NamedTuple):
    """What a file tells of an account beside its name."""

    group: str = ""
    net: int = 0  # its debits less its credits
    is_narration: bool = False  # the name is a bank's narration, and stands for the other account
    is_french: bool = False  # its code is of the French or the OHADA chart


def words_of(name: str) -> str:
    """As written, and again with a name such as TermLoan taken apart."""
    return f" {folded(name)} | {folded(re.sub('(?<=[a-z])(?=[A-Z])', ' ', name))} "


def holds(text: str, words: list[str]) -> bool:
    return any((f" {word}" if word.isascii() else word) in text for word in words)


def fits(text: str, rule: dict[str, Any]) -> bool:
    is_named = holds(text, rule["words"]) and holds(text, rule.get("with", rule["words"]))
    return is_named and not holds(text, rule.get("unless", []))


def headings_of(name: str, clues: Clues) -> tuple[str, ...]:
    """Where in the chart it may lie. The group is believed before the code, and the code before the words."""
    by_group, by_code = _by_words("group", clues.group), _by_code(name, clues)
    by_name = _by_words("nature", name)
    known = by_group or by_code or a.FINANCIAL
    return tuple(heading for heading in by_name if heading in known) or known


def _by_words(table: str, name: str) -> tuple[str, ...]:
    text = words_of(name)
    return next(
        (tuple(rule["under"]) for rule in package_data("keywords.toml")[table] if fits(text, rule)), ()
    )


def _by_code(name: str, clues: Clues) -> tuple[str, ...]:
    if re.match(r"\d{4}.*[\u4e00-\u9fff]", name):
        return _CHINESE.get(name[0], ())
    return _FRENCH.get(name[0], ()) if clues.is_french and re.match(r"\d{3}", name) else ()
