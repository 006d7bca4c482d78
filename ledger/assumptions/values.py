"""The kinds of value in a project file, read as people type them and written back in one clean form."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal, get_args

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from ledger.assumptions.yearly import FIRST_DATED_STEP, Yearly
from ledger.core.money import LARGEST
from ledger.files.numbers import parse_number

MOST_YEARS = 100
INFLATION = "inflation"
TARIFF_PRICES = ("levellised", "cost-plus")
_MONTHS = "january february march april may june july august september october november december"


@dataclass(frozen=True, eq=False)
class Typed:
    """How one kind of value is read, written and described. `read` raises "what is wrong. The cure"."""

    name: str
    read: Callable[[Any], Any]
    schema: dict[str, Any]
    write: Callable[[Any], Any] = lambda value: value
    limits: tuple[float, float] | None = None  # of a number

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        writer = core_schema.plain_serializer_function_ser_schema(self.write)
        return core_schema.no_info_plain_validator_function(self.read, serialization=writer)


def word(text: str) -> str:
    """A key or a choice without its letter case, width and stray spaces."""
    return re.sub(r"[\s_\u2010-\u2015-]+", "-", unicodedata.normalize("NFKC", text).strip().casefold())


def nearest(text: str, choices: list[str]) -> str:
    from difflib import get_close_matches

    spellings = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(text.casefold(), spellings, n=1)
    return f'Did you mean "{spellings[close[0]]}"?' if close else f"Use one of: {', '.join(choices)}"


def _shown(value: Any) -> str:
    text = str(value)
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def _parsed(text: str, example: str) -> Decimal:
    try:
        return parse_number(text)
    except ValueError as error:
        if not str(error).endswith("is not a number"):
            raise
        raise ValueError(f"{error}. Write it like {example}, with no unit") from None


def _finite(value: Any, example: str) -> float:
    if isinstance(value, str):
        value = _parsed(value, example)
    elif isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"must be a number. Write it like {example}")
    if not (abs(value) <= LARGEST and math.isfinite(value)):
        raise ValueError(f"must be a finite number no larger than 10^15. Write it like {example}")
    return float(value)


def number(low: float = 0, high: float = LARGEST, *, above: bool = False) -> Typed:
    def read(value: Any) -> float:
        if isinstance(value, str) and word(value).endswith("%"):
            raise ValueError("is a plain number, not a percentage. Leave out the % sign")
        found = _finite(value, "750 or 1.5")
        if not low <= found <= high or (above and found == low):
            bound = f"{'above' if above else 'at least'} {low:g}" if found <= low else f"at most {high:g}"
            raise ValueError(f"is {found:g}. Give a number that is {bound}")
        return found

    schema = {"type": ["number", "string"], "minimum": low, "maximum": high}
    return Typed("number", read, schema, limits=(low, high))


def whole(low: int, high: int) -> Typed:
    def read(value: Any) -> int:
        found = _finite(value, str(low + 1))
        if not (found.is_integer() and low <= found <= high):
            raise ValueError(f"is {found:g}. Give a whole number from {low} to {high}")
        return int(found)

    return Typed("whole number", read, {"type": ["integer", "string"], "minimum": low, "maximum": high})


def _read_span(value: Any) -> Fraction:
    months = number(0, MOST_YEARS).read(value) * 12
    if abs(months - round(months)) > 0.05:
        raise ValueError(f"is {months:g} months. Give years that come to whole months, such as 12 or 1.5")
    return Fraction(round(months), 12)


def percent(value: float) -> str:
    """The shortest percentage that reads back as exactly this float."""
    return f"{Decimal(repr(float(value))).scaleb(2).normalize():f}%"


def rate(low: float = 0, high: float = 1, *, bare: float = 1) -> Typed:
    """A percentage. A bare number above `bare` is more likely a percentage that lost its sign."""
    if low == 0 and 1 < high <= 2:  # a share that may pass the whole, so 1.27 can only be 127%
        bare = high

    def read(value: Any) -> float:
        text = unicodedata.normalize("NFKC", value).strip() if isinstance(value, str) else ""
        if text.endswith("%"):
            found = float(_parsed(text[:-1], '"13%"').scaleb(-2))
        else:
            found = _finite(value, '"13%" or 0.13')
            if abs(found) > bare:
                raise ValueError(f'{found:g} would be {found * 100:g}%; did you mean "{found:g}%"?')
        if not low <= found <= high:
            raise ValueError(f"is {found * 100:g}%. Give a rate from {percent(low)} to {percent(high)}")
        return round(found, 20)  # so that its percentage is short enough to be read back

    schema = {"type": ["number", "string"], "minimum": max(low, -bare), "maximum": min(high, bare)}
    return Typed("rate", read, schema, percent, (low, high))


def factor(high: float) -> Typed:
    """A multiplier, such as 0.9 or 1.15, that may also be written as a percentage."""
    plain = number(0, high)

    def read(value: Any) -> Any:
        is_percentage = isinstance(value, str) and word(value).endswith("%")
        return (rate(high=high) if is_percentage else plain).read(value)

    return Typed(plain.name, read, plain.schema, limits=plain.limits)


def _step(key: Any) -> int:
    text = unicodedata.normalize("NFKC", str(key)).strip()
    if (
        text.isascii()
        and text.isdigit()
        and (1 <= int(text) <= MOST_YEARS or FIRST_DATED_STEP <= int(text) < 2400)
    ):
        return int(text)
    raise ValueError(
        f"{_shown(key)} is not a year. Number steps from 1, or by calendar year: {{ 1 = 50, 11 = 0 }}"
    )


def yearly(each: Typed, *, list_ends: bool = False, words: tuple[str, ...] = ()) -> Typed:
    """One value, a list by year, or steps. With `list_ends`, a list's last value does not hold."""

    def read(value: Any) -> Yearly | str:
        if words and isinstance(value, str) and not any(map(str.isdigit, value)):
            return _choose(
                value, words, {"levelised": words[0], "levelized": words[0], "levellized": words[0]}
            )
        if not isinstance(value, list | dict):
            return Yearly.of(each.read(value))
        if not 0 < len(value) <= MOST_YEARS + 1:
            raise ValueError(f"has {len(value)} values. Give from 1 to {MOST_YEARS}")
        if isinstance(value, list):
            value = dict(enumerate([*value, 0][:MOST_YEARS] if list_ends else value, 1))
        steps = {_step(key): each.read(item) for key, item in value.items()}
        if len(steps) < len(value):
            raise ValueError("gives one year twice. Keep one")
        return Yearly(tuple(sorted(steps.items())))

    def write(value: Yearly | str) -> Any:
        if isinstance(value, str):
            return value
        steps = {str(begins): each.write(item) for begins, item in value.steps}
        return steps["1"] if list(steps) == ["1"] else steps

    forms = [
        each.schema,
        {"type": "array", "items": each.schema, "minItems": 1},
        {"type": "object", "propertyNames": {"pattern": "^[0-9]+$"}, "additionalProperties": each.schema},
        *([{"enum": list(words)}] if words else []),
    ]
    return Typed(f"yearly {each.name}", read, {"anyOf": forms}, write, each.limits)


def _choose(value: Any, choices: tuple[str, ...], aliases: dict[str, str]) -> str:
    text = word(str(value))
    if (found := aliases.get(text, text)) not in choices:
        raise ValueError(f"{_shown(value)} is not a choice. {nearest(text, list(choices))}")
    return found


def choice(literal: Any, aliases: dict[str, str] | None = None) -> Typed:
    choices = get_args(literal)
    return Typed("choice", lambda value: _choose(value, choices, aliases or {}), {"enum": list(choices)})


def or_word(kind: Typed, name: str) -> Typed:
    """A value of some kind, or one word in its place."""

    def read(value: Any) -> Any:
        if not isinstance(value, str) or any(map(str.isdigit, value)):
            return kind.read(value)
        if word(value) != name:
            raise ValueError(f'{_shown(value)} is not a {kind.name}. Give one, or write "{name}"')
        return name

    return Typed(
        f'{kind.name} or "{name}"',
        read,
        kind.schema,
        lambda value: value if isinstance(value, str) else kind.write(value),
        kind.limits,
    )


def _read_month(value: Any) -> int:
    if isinstance(value, str) and len(word(value)) >= 3:
        for number_, name in enumerate(_MONTHS.split(), 1):
            if name.startswith(word(value)):
                return number_
    try:
        return int(whole(1, 12).read(value))
    except ValueError:
        raise ValueError(f'{_shown(value)} is not a month. Write 4 or "April"') from None


def _read_day(value: Any) -> date:
    day = value
    if isinstance(value, str):
        from ledger.files.dates import parse_date

        day = parse_date(value)
    if not isinstance(day, date) or not FIRST_DATED_STEP <= day.year <= 2200:
        raise ValueError("must be a date from 1900 to 2200. Write it like 2027-04-01")
    return day.date() if isinstance(day, datetime) else day


def _read_text(value: Any) -> str:
    if isinstance(value, bool | list | dict | None) or not str(value).strip():
        raise ValueError("must be text. Write it between double quotes")
    text = unicodedata.normalize("NFC", str(value)).replace("\xa0", " ").strip()
    if len(text) > 2000 or re.search(r"[\x00\ud800-\udfff]", text):
        raise ValueError("is too long or holds a character that cannot be stored. Keep to 2,000 letters")
    return text


def _read_name(value: Any) -> str:
    name = _read_text(value)
    if ":" in name or len(name) > 100:
        raise ValueError("cannot name an account. Keep to 100 letters, with no colon")
    return name


def _read_currency(value: Any) -> str:
    code = word(str(value)).upper()
    code = {"RMB": "CNY", "人民币": "CNY"}.get(code, code)
    if not re.fullmatch("[A-Z]{3}", code):
        raise ValueError(
            f'{_shown(value)} is not a currency code. Give its three letters, such as "INR" or "USD"'
        )
    return code


def _read_switch(value: Any) -> bool:
    found = {"true": True, "yes": True, "false": False, "no": False}.get(word(str(value)))
    if found is None:
        raise ValueError(f"{_shown(value)} is neither true nor false. Write true or false")
    return found


_INTEREST = rate(bare=0.3)
_GROWTH = rate(low=-0.5, bare=0.3)
# JSON has no dates, and editors pass a TOML date on in different ways.
_DATE_OR_TEXT = {"not": {"type": ["number", "boolean", "array", "object"]}}

Text = Annotated[str, Typed("text", _read_text, {"type": "string"})]
Name = Annotated[str, Typed("name", _read_name, {"type": "string"})]
CurrencyCode = Annotated[str, Typed("currency code", _read_currency, {"type": "string"})]
Switch = Annotated[bool, Typed("true or false", _read_switch, {"type": "boolean"})]
Day = Annotated[date, Typed("date", _read_day, _DATE_OR_TEXT, date.isoformat)]
Month = Annotated[int, Typed("month", _read_month, whole(1, 12).schema)]
Number = Annotated[float, number()]
Positive = Annotated[float, number(above=True)]
Years = Annotated[int, whole(1, MOST_YEARS)]
YearsOrZero = Annotated[int, whole(0, MOST_YEARS)]
# Not a float: a length of time shapes the timeline, so it cannot differ within a batch.
Span = Annotated[Fraction, Typed("years", _read_span, number(0, MOST_YEARS).schema, float)]
Share = Annotated[float, rate()]
Interest = Annotated[float, _INTEREST]
Growth = Annotated[float, _GROWTH]
Escalation = Annotated[float | Literal["inflation"], or_word(_GROWTH, INFLATION)]
YearlyNumber = Annotated[Yearly, yearly(number())]
YearlyShare = Annotated[Yearly, yearly(rate())]
YearlyInterest = Annotated[Yearly, yearly(_INTEREST)]
