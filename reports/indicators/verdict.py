"""The conclusion of UNIDO 4.3, from the tests of clauses 7 and 8."""

from dataclasses import dataclass
from typing import Literal, cast

from ledger.core.amounts import Amount
from ledger.core.messages import Message
from ledger.solvers.pricing import cost_of_debt
from reports.indicators.evaluation import Indicators

Side = Literal["financial", "economic"]
Outcome = Literal[
    "feasible", "needs_support", "not_feasible", "financially_feasible", "financially_not_feasible"
]

ROUNDING = 1e-9  # a break-even price gives an IRR of exactly the benchmark


@dataclass(frozen=True)
class Test:
    side: Side
    indicator: str
    value: float | None
    threshold: float
    clause: str
    decides: bool = True
    standard: str = "UNIDO"

    @property
    def passed(self) -> bool | None:
        """An undefined figure neither passes nor fails: the NPV decides where there is no IRR."""
        return None if self.value is None else self.value >= self.threshold - ROUNDING


@dataclass(frozen=True)
class Verdict:
    tests: tuple[Test, ...]

    def passes(self, side: Side) -> bool | None:
        results = [test.passed for test in self.tests if test.side == side and test.decides]
        return False not in results if results else None

    @property
    def outcome(self) -> Outcome:
        financial, economic = self.passes("financial"), self.passes("economic")
        if economic is None:
            return "financially_feasible" if financial else "financially_not_feasible"
        return "not_feasible" if not economic else "feasible" if financial else "needs_support"

    @property
    def words(self) -> Message:
        return Message(f"verdict.{self.outcome}")


def judge(indicators: Indicators) -> Verdict:
    project = indicators.project

    def test(side: Side, key: str, threshold: Amount, clause: str, decides: bool = True) -> Test:
        return Test(side, key, indicators.value(key), cast(float, threshold), clause, decides)

    tests = [
        test("financial", "firr", indicators["discount_rate"], "8.3a"),
        test("financial", "fnpv", 0, "8.3b"),
    ]
    if indicators.value("dscr_min") is not None:
        # A loan that takes all cash also takes recovered VAT and earlier years' cash, which the DSCR leaves
        # out. So that ratio falls under 1 with nothing amiss, and the test is whether cash ever runs short.
        cover = "service_met_min" if project.repays_from_cash else "dscr_min"
        tests += [test("financial", "icr_min", 1, "8.4a"), test("financial", cover, 1, "8.4b")]
    if project.appraisal.dscr == "ahec" and (indicators.value("debt") or 0) > 0:
        interest = cast(float, cost_of_debt(project, indicators.statements.financials.terms.debts))
        tests.append(
            Test("financial", "ahec_irr", indicators.value("ahec_irr"), interest, "5.5", standard="AHEC")
        )
    if project.appraisal.reference_roe is not None:
        tests.append(test("financial", "roe", project.appraisal.reference_roe, "8.3e", decides=False))
    if project.economic:
        tests += [
            test("economic", "eirr", project.economic.discount_rate, "7.5"),
            test("economic", "enpv", 0, "7.6"),
            test("economic", "economic_bcr", 1, "7.7"),
        ]
    return Verdict(tuple(tests))
