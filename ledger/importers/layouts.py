"""The layouts of exports, and the words that they use. Both are data, in layouts.toml."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from ledger.files.spelling import folded

OWN, BANK, CASH_BOOK, TRIAL_BALANCE, READINGS = (
    "hydroledger",
    "bank",
    "cash-book",
    "trial-balance",
    "readings",
)
TALLY_XML, IIF, OFX, MT940, CAMT = "tally-xml", "iif", "ofx", "mt940", "camt"
FORMATS = (TALLY_XML, IIF, OFX, MT940, CAMT)  # they name their own fields, and have no columns to find


class ExportLayout(NamedTuple):
    name: str
    kind: str  # journal, ledger, bank, balances or readings
    signs: frozenset[str]
    fields: dict[str, list[str]]  # each field's headings, the best first
    released: dict[str, list[str]]  # those of them by which stored entries were keyed
    one_sided: str = ""
    on_request: bool = False


@cache
def package_data(name: str) -> dict[str, Any]:
    return tomllib.loads(files("ledger.importers").joinpath(name).read_text("utf-8"))


@lru_cache(maxsize=4096)
def compact(text: str) -> str:
    return folded(text[:200].replace("#", " no ")).replace(" ", "")


@lru_cache(maxsize=4096)
def is_word(group: str, text: str) -> bool:
    """Whether the text fits one of the patterns at the top of layouts.toml, such as `totals`."""
    return bool(re.fullmatch(package_data("layouts.toml")[group], compact(text)))


@lru_cache(maxsize=256)
def side_named(text: str) -> str:
    """For an indicator such as Dr, 借 or 支出: debit, credit, payment, receipt or neither. Else nothing."""
    sides = package_data("layouts.toml")["sides"]
    signs = {"+1": "debit", "-1": "credit", "+": "receipt", "-": "payment", "/": "neither"}
    return next((side for side, words in sides.items() if compact(text) in words), signs.get(text, ""))


def names_of(names: list[str]) -> list[str]:
    shared = package_data("layouts.toml")["names"]
    return [compact(each) for name in names for each in (shared[name[1:]] if name[:1] == "@" else [name])]


@cache
def named(*lists: str) -> frozenset[str]:
    return frozenset(names_of([f"@{name}" for name in lists]))


def is_money(field: str) -> bool:
    return field.endswith(("debit", "credit")) or field in ("amount", "fee", "balance", "opening", "closing")


@cache
def layouts() -> dict[str, ExportLayout]:
    data, found = package_data("layouts.toml"), {}
    for name, layout in data["layouts"].items():
        kind, own = layout["kind"], layout.get("columns", {})
        released = {field: names_of(names) for field, names in (data["kinds"][kind] | own).items()}
        further = {field: names for field, names in data["further"][kind].items() if field not in own}
        further |= layout.get("further", {})
        fields = {
            field: released.get(field, []) + names_of(further.get(field, [])) for field in released | further
        }
        signs = frozenset(names_of(layout.get("signs", [])))
        found[name] = ExportLayout(
            name, kind, signs, fields, released, layout.get("one_sided", ""), layout.get("on_request", False)
        )
    return found


def layout_names() -> list[str]:
    return [TALLY_XML, *layouts(), *FORMATS[1:]]


def is_complete(kind: str, at: dict[str, int]) -> bool:
    """Whether these fields are enough to read a table of this kind."""

    def has(*fields: str) -> bool:
        return all(field in at for field in fields)

    has_account = has("account") or has("code")
    has_amounts = has("debit", "credit") or has("amount")
    if kind == "journal":
        return has("date") and (
            (has_account and has_amounts) or has("debit_account", "credit_account", "amount")
        )
    if kind == "ledger":
        return has("date") and has_amounts
    if kind == "bank":
        return has("date") and has_amounts and (has("memo") or has("note") or has("balance"))
    if kind == READINGS:
        return has("date") and (has("energy") or has("register"))
    pairs = (has(f"{stem}debit", f"{stem}credit") for stem in ("", "closing_", "moved_"))
    return has_account and (any(pairs) or has("closing"))
