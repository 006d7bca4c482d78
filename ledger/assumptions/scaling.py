"""`scales`: how the user's estimate of a cost follows the size of the plant."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import create_model

from ledger.assumptions.energy import Energy
from ledger.assumptions.powers import power
from ledger.assumptions.section import Section, key
from ledger.assumptions.values import Positive, choice, number, word
from ledger.core.amounts import Amount
from ledger.core.errors import Problem

Size = Literal["design_flow", "capacity_mw", "units", "pondage_m3", "penstock_diameter_m"]

_SPELLINGS = {
    "design_flow": "flow",
    "capacity_mw": "capacity mw",
    "units": "unit",
    "pondage_m3": "pondage pond",
    "penstock_diameter_m": "penstock penstock-diameter diameter diameter-m",
}
_SIZE = choice(
    Size, {word(each): size for size, more in _SPELLINGS.items() for each in (size, *more.split())}
)
_KEYS: dict[str, Any] = {
    "with": (Annotated[Size, _SIZE], key("The size that the estimate follows.")),
    "from": (Positive, key("The size for which the estimate was made.")),
    "exponent": (
        Annotated[float, number(0, 3)],
        key("The estimate is multiplied by (size ÷ `from`) to this power.", 1.0),
    ),
}

if TYPE_CHECKING:

    class Scaling(Section):
        exponent: float

else:  # `with` and `from` are words of Python, so a class cannot name them
    Scaling = create_model("Scaling", __base__=Section, __module__=__name__, **_KEYS)


def size_followed(scaling: Scaling) -> Size:
    size: Size = getattr(scaling, "with")
    return size


def size_of(energy: Energy, size: Size) -> Amount | None:
    """None if the project does not describe that part of the plant."""
    river = energy.river
    if size == "capacity_mw":
        return energy.installed_mw
    if size == "penstock_diameter_m":
        return river.penstock.diameter_m if river and river.penstock else None
    return getattr(river, size, None)


def scale_of(scaling: Scaling | None, energy: Energy) -> Amount:
    """What an estimate is multiplied by, for this plant."""
    if scaling is None:
        return 1.0
    size = size_of(energy, size_followed(scaling))
    assert size is not None
    return power(size / getattr(scaling, "from"), scaling.exponent)


def scalings(sections: Mapping[str, Any]) -> Iterator[tuple[str, Scaling]]:
    """Each `scales` among a project's sections, with the path of its item."""
    for section in ("assets", "renovations", "income", "costs"):
        for name, item in sections.get(section, {}).items():
            if item.scales:
                yield f"{section}.{name}", item.scales


def unscalable(sections: Mapping[str, Any]) -> Iterator[Problem]:
    for path, scaling in scalings(sections):
        size = size_followed(scaling)
        if size_of(sections["energy"], size) is None:
            needs = "energy.river.penstock" if size == "penstock_diameter_m" else "energy.river"
            yield Problem(
                f"{path}.scales.with", f"{size} needs [{needs}]", 'Add it, or scale with "capacity_mw"'
            )
