"""One thing that a reviewer would raise."""

from dataclasses import dataclass
from typing import Any, Literal

from ledger.core.messages import Message

Severity = Literal["warning", "note"]


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Severity
    words: Message


def warning(code: str, /, **values: Any) -> Finding:
    """Something that may make the result wrong, or the project fail."""
    return Finding(code, "warning", Message(f"findings.{code}", **values))


def note(code: str, /, **values: Any) -> Finding:
    """Something that a reader should know."""
    return Finding(code, "note", Message(f"findings.{code}", **values))


def runs_of(names: list[str], chosen: list[bool]) -> str:
    """Such as "Y1, Y4–Y7"."""
    runs: list[list[str]] = []
    for index, name in enumerate(names):
        if chosen[index] and index and chosen[index - 1]:
            runs[-1][1:] = [name]
        elif chosen[index]:
            runs.append([name])
    return ", ".join("–".join(run) for run in runs)
