"""Appraise a small hydropower project and track it for life.

    import hydroledger

    appraisal = hydroledger.appraise("project.toml", {"loans.term.rate": "12%"})
    print(appraisal.indicators["firr"], appraisal.table("profit_loss")["net_profit"])

Only the names exported here are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ledger.version import VERSION as __version__

if TYPE_CHECKING:
    from hydroledger.appraisal import Appraisal, Entry, Posting, Table, appraise
    from hydroledger.books import Ledger
    from hydroledger.project import Project, load
    from ledger.core.errors import InputError

__all__ = [
    "Appraisal",
    "Entry",
    "InputError",
    "Ledger",
    "Posting",
    "Project",
    "Table",
    "__version__",
    "appraise",
    "load",
]

# Each name is imported when first used, so that `hydroledger --help` loads no numpy, pydantic or sqlalchemy.
_HOMES = ("ledger.core.errors", "hydroledger.project", "hydroledger.appraisal", "hydroledger.books")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in map(import_module, _HOMES):
            if getattr(getattr(home, name, None), "__module__", None) == home.__name__:
                return getattr(home, name)
    raise AttributeError(f"module 'hydroledger' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
