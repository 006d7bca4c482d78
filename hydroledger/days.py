"""The dates that the API takes: a `date`, or text as a command takes it."""

import re
from datetime import date, datetime
from typing import overload

from ledger.core.errors import InputError
from ledger.files.dates import month_end, parse_date

Day = date | str


@overload
def day_of(given: Day, where: str, *, last: bool = False) -> date: ...
@overload
def day_of(given: None, where: str, *, last: bool = False) -> None: ...
def day_of(given: Day | None, where: str, *, last: bool = False) -> date | None:
    """A month alone is its first day, or its last."""
    if given is None or isinstance(given, date):
        return given.date() if isinstance(given, datetime) else given
    text = str(given)
    try:
        day = parse_date(text)
    except ValueError as error:
        raise InputError(where, str(error)) from None
    return month_end(day) if last and is_month_alone(text) else day


def is_month_alone(text: str) -> bool:
    return len(re.findall(r"\d+", text)) + bool(re.search("[A-Za-z]", text)) == 2
