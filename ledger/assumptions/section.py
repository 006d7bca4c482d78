"""What every section of the project file shares."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from ledger.assumptions.values import Escalation, YearsOrZero, choice

EscalationKind = Literal["compound", "simple"]


def key(meaning: str, default: Any = ..., **limits: Any) -> Any:
    """A key of the project file. The reference and the JSON Schema are generated from these."""
    return Field(default, description=meaning, **limits)


class Fault(ValueError):
    """A fault that one section finds in itself, at one of its keys."""

    def __init__(self, at: str, what: str, cure: str) -> None:
        super().__init__(f"{what}. {cure}")
        self.at = at


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    # Keys that say one thing in different ways. One that overrides a preset or a file displaces the others.
    ONE_OF: ClassVar[tuple[str, ...]] = ()
    AT_MOST_ONE_OF: ClassVar[tuple[tuple[str, ...], ...]] = ()

    @model_validator(mode="after")
    def _validate(self) -> Self:
        for group in (self.ONE_OF, *self.AT_MOST_ONE_OF):
            if len(given := self.given(*group)) > 1:
                raise Fault(given[1], f"cannot be given with {given[0]}", f"Keep one of: {', '.join(group)}")
        if self.ONE_OF and not self.given(*self.ONE_OF):
            raise Fault("", "has no size", f"Give one of: {', '.join(self.ONE_OF)}")
        self.check()
        return self

    def given(self, *keys: str) -> list[str]:
        return [name for name in keys if getattr(self, name) is not None]

    def check(self) -> None:
        """Raise a `Fault` if the section's keys contradict each other."""


class Escalating(Section):
    escalation: Escalation = key(
        'Yearly rise. The index is 1 in year 1, or with "inflation" on the date of `inflation.prices_of`.',
        0.0,
    )
    escalation_kind: Annotated[EscalationKind, choice(EscalationKind)] = key(
        "`simple` adds the same share of year 1's value each year. A fall stops at zero.", "compound"
    )
    escalation_years: YearsOrZero | None = key("How many rises there are; then the index is flat.", None)

    @property
    def follows_inflation(self) -> bool:
        return isinstance(self.escalation, str)

    def rises(self, year: int) -> int:
        return year - 1 if self.escalation_years is None else min(year - 1, self.escalation_years)


SHARE_ROUNDING = 0.00005


def check_whole(at: str, shares: list[float]) -> None:
    """Shares typed to two decimals, such as three of 33.33%, pass; the rules scale them to the whole."""
    if abs(sum(shares) - 1) > SHARE_ROUNDING * len(shares):
        raise Fault(at, f"adds up to {sum(shares) * 100:g}%", "Make the shares add up to 100%")
