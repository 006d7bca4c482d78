"""The units in which the workbook shows figures, and the number formats that go with them."""

from typing import Literal, NamedTuple

from ledger.core.money import UNITS, Currency
from reports.labels.style import KWH_PER_MWH, Style
from reports.table import Unit

# `exact` is whole currency to the minor unit, whatever the project's unit.
Shown = Unit | Literal["exact", "count", "date", "rate"]

# Named cells of the sheet Basis.
UNIT = "Unit"  # whole currency in one shown amount
UNIT_NAME = "Unit_name"
MINOR = "Minor_units"  # in one whole unit of currency
SCALE = "Scale"  # minor units in one shown amount
ENERGY_SCALE = "Wh_per_MWh"
TINY = "Half_minor_unit"  # as a shown amount: anything smaller is only floating point


class Dimension(NamedTuple):
    """The powers of shown money and of MWh in a figure."""

    money: int = 0
    energy: int = 0

    def times(self, other: "Dimension", power: int = 1) -> "Dimension":
        return Dimension(self.money + power * other.money, self.energy + power * other.energy)


def dimension_of(unit: Unit) -> Dimension:
    return Dimension(int(unit == "money"), int(unit == "energy"))


def conversion(have: Dimension, want: Unit) -> str:
    """What follows a formula to bring it to a unit, such as `*Unit/1000` for a price per kWh."""
    extra = have.times(dimension_of(want), -1)
    factors = ((extra.money, UNIT), (extra.energy, KWH_PER_MWH))
    return "".join(f"{'*' if power > 0 else '/'}{factor}" * abs(power) for power, factor in factors)


def divisor(style: Style, unit: Shown) -> int:
    """Whole currency or kWh in one shown figure."""
    return {"money": UNITS[style.unit], "energy": KWH_PER_MWH}.get(unit, 1)


def decimals(style: Style, unit: Shown) -> int | None:
    """For the units whose figures can be long enough to group."""
    money = 0 if style.unit == "one" else 2
    return {"money": money, "exact": Currency(style.currency).exponent, "energy": 1, "count": 0}.get(unit)


def number_format(style: Style, unit: Shown) -> str:
    if (places := decimals(style, unit)) is not None:
        return _signed("#,##0", places) + ';"-"'
    formats = {"percent": "0.00%", "ratio": "0.00", "years": "0.00", "rate": "0.000000", "date": "yyyy-mm-dd"}
    return (formats | {"price": "0.0000"}).get(unit, "General")


def formats_by_size(style: Style, unit: Shown) -> list[tuple[str, float, str]]:
    """Formats for figures `between` or `not between` plus and minus a bound. The first that fits applies.

    A number format has room for only two conditions: too few for lakh and crore on both sides of zero.
    """
    places = 0 if unit == "price" else decimals(style, unit)
    if places is None:
        return []
    half = 0.5 / 10**places
    found = [("between", half, '"-";"-"')] if unit == "money" else []
    for pairs in range(5, 0, -1) if style.groups_by_lakh else ():
        found.append(
            ("not between", 1000 * 100**pairs - half, _signed("##\\," * (pairs + 1) + "##0", places))
        )
    if unit == "price":
        found.append(("not between", 1000, "#,##0"))
    return found


def _signed(digits: str, places: int) -> str:
    figure = digits + ("." + "0" * places if places else "")
    return f"{figure};-{figure}"
