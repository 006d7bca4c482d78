"""What each posting rule is called, which accounts it moves and which clause it follows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ledger.core.messages import Phrase

Function = TypeVar("Function")


@dataclass(frozen=True)
class PostingRule:
    """A negative amount changes the sides."""

    id: str
    english: str
    chinese: str
    debit: Sequence[str]
    credit: Sequence[str]
    clause: str

    @property
    def title(self) -> Phrase:
        return Phrase(self.english, self.chinese)


DECLARED: dict[str, PostingRule] = {}


def posts(
    rule: str, english: str, chinese: str, debit: Sequence[str], credit: Sequence[str], clause: str = ""
) -> Callable[[Function], Function]:
    """Declares a rule above the function that posts it."""
    DECLARED[rule] = PostingRule(rule, english, chinese, debit, credit, clause)
    return lambda function: function
