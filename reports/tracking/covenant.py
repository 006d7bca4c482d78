"""One test of a certificate, and how it is judged."""

from dataclasses import dataclass
from typing import Literal

from ledger.core.messages import Message, Words
from reports.table import Unit

Status = Literal["met", "lock_up", "default", "not_tested"]
Levels = tuple[float | None, float | None]  # of lock-up and of default

# Where the project file names no level of default: below it, cash does not cover the debt at all.
ASSUMED_DEFAULT = 1.0


@dataclass(frozen=True)
class Covenant:
    key: str
    value: float | None
    lock_up: float | None
    default: float | None
    working: Words
    unit: Unit = "ratio"
    is_ceiling: bool = False
    is_due: bool = True

    @property
    def label(self) -> Message:
        return Message(f"certificate.{self.key}")

    @property
    def status(self) -> Status:
        if self.value is None or not self.is_due or (self.lock_up is None and self.default is None):
            return "not_tested"
        return (
            "default" if self._is_past(self.default) else "lock_up" if self._is_past(self.lock_up) else "met"
        )

    def _is_past(self, level: float | None) -> bool:
        if level is None or self.value is None:
            return False
        return self.value > level if self.is_ceiling else self.value < level
