"""The pipe that feeds the turbines, and the head that it loses."""

from math import pi
from typing import Annotated, Literal

from ledger.assumptions.powers import logarithm, power
from ledger.assumptions.section import Section, key
from ledger.assumptions.values import Number, Positive, choice, number
from ledger.core.amounts import Amount

Material = Literal["steel", "cast-iron", "galvanised-iron", "concrete", "plastic"]

GRAVITY = 9.81  # also the kW in 1 m³/s of water that falls 1 m

# Of new pipe: EPANET's values, as HydroGenerate reports them.
_ROUGHNESS_MM = {
    "steel": 0.04572,
    "cast-iron": 0.25908,
    "galvanised-iron": 0.1524,
    "concrete": 1.6764,
    "plastic": 0.001524,
}
_SPELLINGS = {
    **dict.fromkeys(("hdpe", "pe", "pvc", "upvc"), "plastic"),
    **dict.fromkeys(("mild-steel", "ms"), "steel"),
    "galvanized-iron": "galvanised-iron",
}
_VISCOSITY = 1.1223e-6  # m²/s, of water at about 15 °C


class Penstock(Section):
    ONE_OF = ("material", "roughness_mm")

    length_m: Positive = key("Along the pipe, in metres.")
    diameter_m: Annotated[float, number(0.02, 20)] = key("Inside, in metres.")
    material: Annotated[Material, choice(Material, _SPELLINGS)] | None = key(
        "It gives the roughness of new pipe.", None
    )
    roughness_mm: Annotated[float, number(0, 20)] | None = key("For old pipe, or another material.", None)
    fittings: Number = key("The sum of the loss coefficients of the intake, bends and valves.", 0.0)

    def speed(self, flow: Amount) -> Amount:
        """In m/s, of a flow in m³/s."""
        return flow / (pi / 4 * self.diameter_m * self.diameter_m)

    def loss_m(self, flow: Amount) -> Amount:
        """Darcy and Weisbach's loss, with Swamee and Jain's friction factor."""
        roughness = _ROUGHNESS_MM[self.material] if self.material else self.roughness_mm
        assert roughness is not None
        speed = self.speed(flow)
        reynolds = speed * self.diameter_m / _VISCOSITY
        resistance = roughness / 1000 / (3.7 * self.diameter_m) + 5.74 * power(reynolds + 1e-9, -0.9)
        decades = logarithm(resistance) / logarithm(10.0)
        friction = 0.25 / (decades * decades)
        return (friction * self.length_m / self.diameter_m + self.fittings) * speed * speed / (2 * GRAVITY)
