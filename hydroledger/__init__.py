"""Appraise a small hydropower project and track it for life.

    import hydroledger

    appraisal = hydroledger.appraise("project.toml", {"loans.term.rate": "12%"})
    print(appraisal.indicators["firr"], appraisal.table("profit_loss")["net_profit"])

Only the names exported here are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hydroledger.shadowing import refuse_shadows

refuse_shadows()

from ledger.version import VERSION as __version__  # noqa: E402

if TYPE_CHECKING:
    from hydroledger.analysis import cases, compare, risk, sensitivity, solve
    from hydroledger.appraisal import Appraisal, Entry, Posting, Table, appraise
    from hydroledger.books import Ledger
    from hydroledger.project import Project, load, parse_settings
    from hydroledger.result import Result
    from hydroledger.sizing import size
    from hydroledger.starting import init, schema
    from ledger.core.errors import InputError

__all__ = [
    "Appraisal",
    "Entry",
    "InputError",
    "Ledger",
    "Posting",
    "Project",
    "Result",
    "Table",
    "__version__",
    "appraise",
    "cases",
    "compare",
    "init",
    "load",
    "parse_settings",
    "risk",
    "schema",
    "sensitivity",
    "size",
    "solve",
]

# Each name is imported when first used, so that `hydroledger --help` loads no numpy, pydantic or sqlalchemy.
_HOMES = {
    "hydroledger.analysis": ("cases", "compare", "risk", "sensitivity", "solve"),
    "hydroledger.appraisal": ("Appraisal", "Entry", "Posting", "Table", "appraise"),
    "hydroledger.books": ("Ledger",),
    "hydroledger.project": ("Project", "load", "parse_settings"),
    "hydroledger.sizing": ("size",),
    "hydroledger.starting": ("init", "schema"),
    "hydroledger.result": ("Result",),
    "ledger.core.errors": ("InputError",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'hydroledger' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
