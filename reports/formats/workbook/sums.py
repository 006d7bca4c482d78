"""A measure's terms as SUMIFS over the journal."""

from collections.abc import Iterable
from typing import NamedTuple

from ledger.core.accounts import EQUITY, INCOME, LIABILITIES, Layer, is_under, layer_of
from ledger.core.measures import Measure, Term
from reports.formats.workbook import journal as j
from reports.formats.workbook import units as u
from reports.formats.workbook.grid import YEAR
from reports.formats.workbook.keys import Keys
from reports.table import Unit

Signed = tuple[int, str]  # a part of a sum

_YEARS = {"movement": YEAR, "opening": f'"<"&{YEAR}', "closing": f'"<="&{YEAR}'}


def terms_of(measure: Measure) -> list[Term]:
    return [term for term in measure.terms if term.selection.accounts]


def unit_of(measure: Measure) -> Unit:
    layers = {layer_of(account) for term in measure.terms for account in term.selection.accounts}
    return "energy" if layers == {Layer.ENERGY} else "money"


def usual_sign(term: Term) -> int:
    """That which shows the term's accounts on their usual side."""
    return -1 if is_under(term.selection.accounts[0], (LIABILITIES, EQUITY, INCOME)) else 1


class Calendar(NamedTuple):
    """How a statement's columns pick their lines: by a column of years, or between two rows of times."""

    years: str = ""
    after: str = ""
    through: str = ""

    def criteria(self, term: Term) -> str:
        if self.years:
            return f"{self.years},{_YEARS[term.when]}"
        until = f'{j.TIME},"<="&{self.after if term.when == "opening" else self.through}'
        return f'{j.TIME},">"&{self.after},{until}' if term.when == "movement" else until


def summed(keys: Keys, terms: Iterable[tuple[Term, str]]) -> list[Signed]:
    """Some terms, each with its criteria of time, as one part of a sum in the shown unit; or as none."""
    terms = list(terms)
    parts = [(term.sign, each) for term, when in terms for each in _sumifs(keys, term, when)]
    if not parts:
        return []
    scale = u.ENERGY_SCALE if unit_of(Measure(tuple(term for term, _ in terms))) == "energy" else u.SCALE
    sign = parts[0][0]
    return [(sign, f"{bracketed([(sign * each, text) for each, text in parts])}/{scale}")]


def count(keys: Keys, terms: list[Term]) -> int:
    """How many SUMIFS the terms take."""
    return sum(len(_sumifs(keys, term, "")) for term in terms)


def _sumifs(keys: Keys, term: Term, when: str) -> list[str]:
    accounts, flows, but = term.selection
    amount = j.NET
    if all(flow in but for flow in j.NOT_MOVEMENTS):
        amount, but = j.MOVEMENT, tuple(flow for flow in but if flow not in j.NOT_MOVEMENTS)
    others = [*filter(None, [when]), *(f'{j.FLOW},"<>{flow}"' for flow in but)]
    wanted, found = [f'"{flow or "="}"' for flow in flows], []
    for level, names in keys.criteria(accounts).items():
        # One list of alternatives to a SUMIFS: two would be paired off, not crossed.
        for group in [[flow] for flow in wanted] if len(names) > 1 and wanted else [wanted]:
            criteria = [
                f"{level},{any_of(names)}",
                *([f"{j.FLOW},{any_of(group)}"] if group else []),
                *others,
            ]
            formula = f"SUMIFS({amount},{','.join(criteria)})"
            found.append(f"SUMPRODUCT({formula})" if max(len(names), len(group)) > 1 else formula)
    return found


def any_of(criteria: list[str]) -> str:
    return criteria[0] if len(criteria) == 1 else "{" + ",".join(criteria) + "}"


def joined(parts: Iterable[Signed]) -> str:
    return "".join(("+" if sign > 0 else "-") + text for sign, text in parts).removeprefix("+") or "0"


def bracketed(parts: list[Signed]) -> str:
    return f"({joined(parts)})" if len(parts) > 1 else joined(parts)
