"""A likely account for a name in the company's books. The words are data, in keywords.toml."""

import re
from difflib import SequenceMatcher

from ledger.actuals.chart import Chart
from ledger.actuals.layouts import package_data
from ledger.files.spelling import folded


def suggest(name: str, chart: Chart) -> str:
    """Empty if no word is known. Of the project's loans or assets, the one with the closest name."""
    text = f" {folded(name)} "
    for rule in package_data("keywords.toml")["suggest"]:
        if any((f" {word}" if word.isascii() else word) in text for word in rule["words"]):
            leaf: str = rule["account"]
            return max(
                chart.children(leaf), key=lambda child: _likeness(child[len(leaf) :], text), default=leaf
            )
    return ""


def _likeness(name: str, text: str) -> int:
    return SequenceMatcher(None, folded(name), text[:200]).find_longest_match().size


def rule_for(narration: str) -> str:
    """A bank narration without its references and dates, which differ each time."""
    words = re.sub(r"[a-z]*\d[a-z\d]*", " ", folded(narration)).split()
    return " ".join(words[:8]) or folded(narration)
