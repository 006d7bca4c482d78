"""What is built, what it costs and how it wears out."""

from typing import Annotated, Literal

from ledger.assumptions.scaling import Scaling
from ledger.assumptions.section import Escalating, Fault, Section, check_whole, key
from ledger.assumptions.values import Escalation, Name, Number, Share, Span, Switch, Years, choice
from ledger.core.amounts import Amount, total

Idc = Literal["funded", "rolled-up", "equity", "none"]
Method = Literal["straight-line", "written-down"]
AssetKind = Literal["fixed", "land", "intangible"]
Allocation = Literal["quantity", "benefit", "alternative", "shares"]

POWER = "power"


class Construction(Section):
    AT_MOST_ONE_OF = (("phasing", "phasing_by_years"),)

    phasing: list[Share] | None = key(
        "Shares of spending for equal slices of the period. By default it is even.", None, max_length=240
    )
    phasing_by_years: dict[Years, list[Share]] | None = key(
        "A phasing for each length of construction, in years rounded up (AHEC 4.2.1).", None
    )
    interest: Annotated[Idc, choice(Idc)] = key("Who pays interest during construction.", "funded")
    physical_contingency: Share = key("A share of asset costs, added to them (UNIDO 5.2b).", 0.0)
    price_contingency: Escalation = key(
        "Yearly inflation of asset costs and physical contingency, from the start to the middle of each "
        'year of construction. "inflation" runs from `inflation.prices_of`.',
        0.0,
    )

    def check(self) -> None:
        if self.phasing is not None:
            check_whole("phasing", self.phasing)
        for years, shares in (self.phasing_by_years or {}).items():
            check_whole(f"phasing_by_years.{years}", shares)

    def phasing_for(self, months: int) -> list[float]:
        return self.phasing or (self.phasing_by_years or {}).get(-(-months // 12), [1.0])


class Depreciation(Section):
    ONE_OF = ("years", "rate")
    AT_MOST_ONE_OF = (("salvage", "salvage_amount"),)

    method: Annotated[Method, choice(Method, {"slm": "straight-line", "wdv": "written-down"})] = key(
        "`written-down` charges `rate` on the value at the start of each fiscal year.", "straight-line"
    )
    years: Span | None = key("Straight line down to salvage over this life.", None)
    rate: Share | None = key("A year's charge, as a share of cost or of written-down value.", None)
    salvage: Share | None = key("The share of cost at which depreciation stops. By default, none.", None)
    salvage_amount: Number | None = key("The amount at which depreciation stops.", None)

    def check(self) -> None:
        if self.method == "written-down" and self.rate is None:
            cure = 'Give a rate, such as "15%", or set method = "straight-line"'
            raise Fault("years", "does not apply to written-down value", cure)
        if self.years == 0:
            raise Fault("years", "is 0", "Give the asset's life")


class Asset(Section):
    cost: Number = key("Before contingencies, VAT and interest during construction.")
    scales: Scaling | None = key(
        "How `cost`, `vat_amount` and any `salvage_amount` follow the size of the plant.", None
    )
    kind: Annotated[AssetKind, choice(AssetKind)] = key("Land is not depreciated.", "fixed")
    takes_idc: Switch = key("Interest during construction goes here. If on none, on all fixed assets.", False)
    vat_amount: Number = key("Recoverable VAT, on top of cost.", 0.0)
    book: Depreciation | None = key("By default, straight line to zero over the plant's life.", None)
    tax: Depreciation | None = key("By default, as `book`.", None)
    shared: Share = key("The share of cost that serves every purpose under `[sharing]` (UNIDO 5.8).", 0.0)
    compensation: Share = key(
        "The share of cost that makes good the project's harm, such as a fish ladder. Every purpose under "
        "`[sharing]` bears it too (UNIDO 5.8b).",
        0.0,
    )

    @property
    def joint(self) -> Amount:
        """The share of its cost that is divided among the purposes."""
        return self.shared + self.compensation

    def check(self) -> None:
        if self.joint > 1 + 1e-9:
            raise Fault(
                "compensation", "and shared come to more than 100%", "Count each part of the cost once"
            )
        for name, method in (("book", self.book), ("tax", self.tax)):
            if method and self.kind == "land":
                raise Fault(name, "cannot apply to land, which is not depreciated", "Remove it")
            if method and (method.salvage_amount or 0) > self.cost:
                raise Fault(f"{name}.salvage_amount", "is above the asset's cost", "Give it in project.unit")


class Renovation(Escalating):
    ONE_OF = ("cost", "share_of_cost")

    cost: Number | None = key("At year 1's prices.", None)
    share_of_cost: Share | None = key("Of project cost.", None)
    scales: Scaling | None = key("How `cost` and any `salvage_amount` follow the size of the plant.", None)
    year: Years | None = key("It is paid for at the end of this operating year. By default, `every`.", None)
    every: Years | None = key("It is repeated after this many years, except in the last year.", None)
    reserve_years: Years | None = key(
        "A maintenance reserve saves for it in equal parts over so many years.", None
    )
    book: Depreciation | None = key("By default, straight line over `every` or the remaining life.", None)
    tax: Depreciation | None = key("By default, as `book`.", None)

    def check(self) -> None:
        if self.scales and self.cost is None:
            raise Fault("scales", "applies only to cost: a share follows the size already", "Remove it")
        if not self.given("year", "every"):
            raise Fault("year", "is missing", "Give the operating year of the work, or every = N")

    def years_within(self, life: int) -> list[int]:
        first = self.year or self.every or life
        return [first, *(range(first + self.every, life, self.every) if self.every else ())]


class Purpose(Section):
    quantity: Number | None = key("Its use of the shared works, such as storage or water (5.9a).", None)
    benefit: Number | None = key("Its benefit in a year (5.9b, 5.10c).", None)
    alternative_cost: Number | None = key("The investment in its best alternative (5.9c, 5.10a).", None)
    share: Share | None = key("Its agreed share (5.9d).", None)
    dedicated: Number = key(
        "Its own works, with their contingencies. Power's are the assets that are not shared.", 0.0
    )


class Sharing(Section):
    method: Annotated[Allocation, choice(Allocation)] = key("What shared investment is divided by.")
    purposes: dict[Name, Purpose] = key("Every beneficiary. One is named `power`.", max_length=20)

    @property
    def basis(self) -> str:
        """The key of each purpose that the method reads."""
        return {"alternative": "alternative_cost", "shares": "share"}.get(self.method, self.method)

    def check(self) -> None:
        if POWER not in self.purposes:
            raise Fault("purposes", "has no power", "Add [sharing.purposes.power]")
        if self.purposes[POWER].dedicated:
            raise Fault(
                "purposes.power.dedicated", "is set by the assets", "List power's works under [assets]"
            )
        for name, purpose in self.purposes.items():
            if getattr(purpose, self.basis) is None:
                raise Fault(f"purposes.{name}.{self.basis}", "is missing", f"Method {self.method} needs it")
        weights = [getattr(purpose, self.basis) for purpose in self.purposes.values()]
        if self.method == "shares":
            check_whole("purposes", weights)
        if not any(weights):
            raise Fault("purposes", f"has {self.basis} 0 throughout", "Give each purpose's own")

    def share_of(self, name: str) -> Amount:
        weights: dict[str, Amount] = {each: getattr(p, self.basis) for each, p in self.purposes.items()}
        return weights[name] / total(weights.values())
