"""Python looks first in the script's own folder, where a file may have the name of one of our packages."""

from importlib.machinery import PathFinder
from importlib.util import find_spec


def refuse_shadows() -> None:
    for name, member in (("ledger", "assumptions"), ("reports", "indicators")):
        spec = find_spec(name)
        if spec and not PathFinder.find_spec(f"{name}.{member}", spec.submodule_search_locations or []):
            raise ImportError(f"{spec.origin} hides the package `{name}`, which hydroledger needs. Rename it")
