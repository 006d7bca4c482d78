"""A likely account for a name in the company's books. The words are data, in keywords.toml."""

import re
from difflib import SequenceMatcher

from ledger.core import accounts as a
from ledger.files.spelling import folded, plain
from ledger.importers.chart import GENERAL, ChartOfAccounts
from ledger.importers.layouts import package_data
from ledger.importers.natures import Clues, fits, headings_of, holds, words_of

_ALIKE = 4  # letters in a row
_EITHER_SIDE = (a.EXCHANGE_LOSS, a.ROUNDING, a.DEFERRED_TAX_CHARGE)
_CREDITS_AMONG_ASSETS = (a.FIXED_DEPRECIATION, a.INTANGIBLE_AMORTISATION)


def suggest(name: str, chart: ChartOfAccounts, clues: Clues | None = None) -> str:
    """Empty where the evidence is thin or at odds, since a wrong suggestion is worse than none."""
    clues, heading = clues or Clues(), chart.heading(name)
    if holds(words_of(name), package_data("keywords.toml")["unsure"]):
        return ""
    within = (heading,) if heading else headings_of(name, clues)
    leaf = _leaf(name, within, clues) or _leaf(clues.group, within, clues)
    return leaf and (_child(leaf, name, chart) or leaf)


def usual_side(name: str) -> int:
    """1 for an account that is usually a debit, -1 for a credit, and 0 where its name does not say."""
    leaf = suggest(name, ChartOfAccounts())
    if not leaf or a.is_under(leaf, (*_EITHER_SIDE, a.RETAINED_PROFIT, a.DIVIDENDS)):
        return 0
    return (
        1 if a.is_under(leaf, (a.ASSETS, a.EXPENSES)) and not a.is_under(leaf, _CREDITS_AMONG_ASSETS) else -1
    )


def placed(path: str, chart: ChartOfAccounts) -> str | None:
    """For a path that is not in the chart: the leaf that its words name, under the heading that it gives."""
    heading = chart.heading(path)
    if not heading:
        return None
    leaf = _leaf(path, (heading,), Clues()) or GENERAL[heading]
    rest = [part.strip() for part in plain(path).split(":")[heading.count(":") + 1 :]]
    if rest and folded(rest[0]) == folded(leaf.rpartition(":")[2]):
        del rest[0]
    return _child(leaf, path, chart) or ":".join([leaf, *rest])


def _leaf(name: str, within: tuple[str, ...], clues: Clues) -> str:
    text, is_overruled = words_of(name), False
    for rule in package_data("keywords.toml")["suggest"]:
        leaf: str = rule["account"]
        if not (fits(text, rule) and a.is_under(leaf, within)):
            continue
        # Once the side has ruled out the likeliest, only its like on the other side will do.
        if _is_against_side(leaf, clues):
            is_overruled = True
        elif not is_overruled or a.is_under(leaf, (a.INCOME, a.EXPENSES)):
            # A narration names the bank that the money came through, and not an account.
            return "" if clues.is_narration and leaf == a.CASH and " cash " not in text else leaf
    return ""


def _is_against_side(leaf: str, clues: Clues) -> bool:
    """An account of the balance sheet moves both ways, but income is a credit and an expense a debit."""
    wrong = a.INCOME if clues.net > 0 else a.EXPENSES if clues.net < 0 else ""
    return a.is_under(leaf, (wrong,)) and leaf not in _EITHER_SIDE


def _child(leaf: str, name: str, chart: ChartOfAccounts) -> str | None:
    """The project's only loan, asset, sale or cost under a leaf, or else the one with a like name."""
    children, text = chart.children(leaf), folded(name)[:200]
    likeness = {
        child: SequenceMatcher(None, folded(child[len(leaf) :]), text).find_longest_match().size
        for child in children
    }
    best = max(children, key=likeness.__getitem__, default=None)
    return best if best and (len(children) == 1 or likeness[best] >= _ALIKE) else None


def rule_for(narration: str) -> str:
    """A bank narration without its references and dates, which differ each time."""
    words = re.sub(r"[a-z]*\d[a-z\d]*", " ", folded(narration)).split()
    return " ".join(words[:8]) or folded(narration)
