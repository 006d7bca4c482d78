"""The errors that a user can cure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, what is wrong and what to do."""

    where: str
    what: str
    cure: str = ""

    def __str__(self) -> str:
        text = f"{self.where}: {self.what}" if self.where else self.what
        return f"{text}. {self.cure}" if self.cure else text


class InputError(ValueError):
    """Bad input or usage. Nothing was recorded or written; the command exits with 2."""

    def __init__(self, where: str, what: str, cure: str = "", *more: Problem) -> None:
        super().__init__(where, what, cure, *more)
        self.problems = (Problem(where, what, cure), *more)

    @classmethod
    def of(cls, problems: list[Problem]) -> "InputError":
        first, *more = problems
        return cls(first.where, first.what, first.cure, *more)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
