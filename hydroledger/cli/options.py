"""Options that several commands share."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeVar

import click

from hydroledger.days import is_month_alone
from ledger.files.dates import month_end, parse_date

Command = TypeVar("Command", bound=Callable[..., Any])
Language = Literal["en", "zh"]


def choice(*words: str) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


class Day(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A date in any spelling that is not ambiguous. A month alone is its first day."""

    name = "date"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        try:
            return value if isinstance(value, date) else parse_date(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class LastDay(Day):
    """As `Day`, but a month alone is its last day."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        day = super().convert(value, param, ctx)
        return month_end(day) if is_month_alone(str(value)) else day


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


DEFAULT_DB = "hydroledger.db"
FILE = click.Path(path_type=Path, readable=False)

file = click.argument("file", type=FILE)
settings = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="PATH=VALUE",
    help="Change a value, as in loans.term.rate=12%.",
)
db = click.option(
    "--db",
    envvar="HYDROLEDGER_DB",
    default=DEFAULT_DB,
    metavar="PATH|URL",
    help="The ledger. Default: HYDROLEDGER_DB, or hydroledger.db.",
)
project = click.option("--project", metavar="ID", help="Which project, if the ledger holds several.")
book = click.option("--book", metavar="NAME", help="A plan (base, base@2), baseline, actual or forecast.")
as_recorded = click.option(
    "--as-recorded", metavar="EVENT|TIME", help="As the log stood at an event or a UTC time."
)
lang = click.option("--lang", type=choice("en", "zh"), default="en", help="The language of labels.")
form = click.option("--format", "form", type=choice("text", "json", "csv", "markdown"), default="text")

output = together(form, lang)
ledger = together(db, project)
past_ledger = together(db, project, as_recorded)
