"""The few forms that an indicator can take. The evaluator, the workbook and `explain` all read them.

Each works on statement rows in whole currency units and kWh.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from ledger.core.amounts import Amount
from ledger.core.messages import Message


class Line(NamedTuple):
    table: str
    row: str


@dataclass(frozen=True)
class Given:
    """An assumption, by its path. With `working`, it is worked out from the rest of its section."""

    path: str
    value: Amount
    working: Message | None = None


@dataclass(frozen=True)
class Other:
    """Another indicator."""

    key: str


@dataclass(frozen=True)
class Over:
    """One figure from a row. Years in which it is undefined are passed over.

    `peak` is the highest running total. `normal` is the normal year, or else the sum ÷ the operating years.
    `first_year` is the first year of operation.
    """

    how: Literal["sum", "peak", "least", "greatest", "mean", "first", "normal", "first_year"]
    line: Line


@dataclass(frozen=True)
class PresentValue:
    """At the start of construction. As for `Irr` and `Payback`, the row `years` times each flow."""

    line: Line
    rate: "Formula"
    columns: int | None = None  # only so many, from the first


@dataclass(frozen=True)
class Irr:
    line: Line


@dataclass(frozen=True)
class Payback:
    """UNIDO formula 9, in years from the start of construction."""

    line: Line


@dataclass(frozen=True)
class Arithmetic:
    """Undefined if it divides by zero or less."""

    sign: Literal["+", "×", "÷"]
    left: "Formula"
    right: "Formula"


@dataclass(frozen=True)
class Recovery:
    """The level yearly payment that is worth 1 today, if its first year begins after `delay` months."""

    rate: "Formula"
    years: int
    delay: int = 0


@dataclass(frozen=True)
class OnlyIf:
    """Undefined unless `amount` is at least one unit of currency; less is only rounding."""

    amount: "Formula"
    formula: "Formula"


@dataclass(frozen=True)
class Worked:
    """What none of the other forms can say. `work_out` is given each input's figures, in order."""

    inputs: tuple["Line | Formula", ...]
    work_out: Callable[..., Amount]


Formula: TypeAlias = (
    Given | Other | Over | PresentValue | Irr | Payback | Arithmetic | Recovery | OnlyIf | Worked
)
