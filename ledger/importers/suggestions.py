"""A likely account for a name in the company's books. The words are data, in keywords.toml."""

import re
from difflib import SequenceMatcher

from ledger.core.accounts import FINANCIAL, is_under
from ledger.files.spelling import folded, plain
from ledger.importers.chart import GENERAL, Chart
from ledger.importers.layouts import package_data

_ALIKE = 4  # letters in a row


def suggest(name: str, chart: Chart) -> str:
    """Empty if no word is known."""
    leaf = _leaf(name, chart.heading(name))
    return leaf and (_child(leaf, name, chart) or leaf)


def placed(path: str, chart: Chart) -> str | None:
    """For a path that is not in the chart: the leaf that its words name, under the heading that it gives."""
    heading = chart.heading(path)
    if not heading:
        return None
    leaf = _leaf(path, heading) or GENERAL[heading]
    rest = [part.strip() for part in plain(path).split(":")[heading.count(":") + 1 :]]
    if rest and folded(rest[0]) == folded(leaf.rpartition(":")[2]):
        del rest[0]
    return _child(leaf, path, chart) or ":".join([leaf, *rest])


def _words(name: str) -> str:
    """As written, and again with a name such as TermLoan taken apart."""
    return f" {folded(name)} | {folded(re.sub('(?<=[a-z])(?=[A-Z])', ' ', name))} "


def _leaf(name: str, heading: str | None) -> str:
    text, within = _words(name), (heading,) if heading else FINANCIAL
    for rule in package_data("keywords.toml")["suggest"]:
        leaf: str = rule["account"]
        is_named = any((f" {word}" if word.isascii() else word) in text for word in rule["words"])
        if is_named and is_under(leaf, within):
            return leaf
    return ""


def _child(leaf: str, name: str, chart: Chart) -> str | None:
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
