"""The inputs that a risk run draws."""

from typing import Annotated, Literal

from ledger.assumptions.section import Fault, Section, key
from ledger.assumptions.values import Name, Switch, Text, Years, choice, number, rate

Distribution = Literal["normal", "lognormal", "triangular", "uniform", "record"]
Change = Annotated[float, rate(low=-1, high=10)]

_NEEDS = {
    "normal": ("sd",),
    "lognormal": ("sd",),
    "triangular": ("low", "high"),
    "uniform": ("low", "high"),
    "record": (),
}
_MAY_HAVE = {"normal": "mean", "lognormal": "mean", "triangular": "mode", "record": "run_years"}


class Risk(Section):
    varies: Text = key("A sensitivity factor or a dotted path.")
    distribution: Annotated[Distribution, choice(Distribution)] = key(
        "Of the relative change. `record` takes each year's energy from a year of the river's flow record."
    )
    mean: Annotated[float, rate(low=-0.99, high=10)] | None = key(
        "For `normal` and `lognormal`. By default, no change.", None
    )
    sd: Annotated[float, rate(high=3)] | None = key("For `normal` and `lognormal`.", None)
    low: Change | None = key("For `triangular` and `uniform`.", None)
    mode: Change | None = key("For `triangular`. By default, no change.", None)
    high: Change | None = key("For `triangular` and `uniform`.", None)
    each_year: Switch = key("It is drawn afresh for each operating year.", False)
    run_years: Years | None = key("For `record`: it draws runs of this many consecutive years.", None)
    correlation: dict[Name, Annotated[float, number(-1, 1)]] = key("Rank correlation with other risks.", {})

    @property
    def is_yearly(self) -> bool:
        return self.each_year or self.distribution == "record"

    def check(self) -> None:
        needs = _NEEDS[self.distribution]
        for name in needs:
            if getattr(self, name) is None:
                raise Fault(
                    name, "is missing", f"A {self.distribution} distribution needs {' and '.join(needs)}"
                )
        for name in self.given("mean", "sd", "low", "mode", "high", "run_years"):
            if name not in needs and name != _MAY_HAVE.get(self.distribution):
                raise Fault(name, f"does not apply to {self.distribution}", "Remove it")
        if self.low is not None and self.high is not None:
            middle = (self.mode or 0.0) if self.distribution == "triangular" else self.low
            if not self.low <= middle <= self.high:
                raise Fault("low", "is out of order", "Give low ≤ mode ≤ high")
