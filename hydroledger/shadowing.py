"""Python looks first in the script's own folder, where a file may have the name of one of our packages."""

from importlib.util import find_spec
from pathlib import Path


def refuse_shadows() -> None:
    for name in ("ledger", "reports"):
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).parent.parent != Path(__file__).parent.parent:
            raise ImportError(f"{spec.origin} hides the package `{name}`, which hydroledger needs. Rename it")
