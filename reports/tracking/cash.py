"""From profit to the cash that served the debt. Only what was received or paid counts."""

from dataclasses import dataclass

from ledger.books.actuals import Actuals
from ledger.books.sundries import (
    FINISHING_MONTHS,
    charged_to_reserves,
    earned_in_other_assets,
    never_received,
    not_for_running,
)
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow

_WORKS = m.debited(a.IN_PROGRESS, flows=(Flow.INVESTED,)) - m.IDC - m.LOAN_FEES
_TAX = (a.TAX_PAYABLE, a.TAX_WITHHELD)


@dataclass(frozen=True)
class CashLine:
    """Its amount is what it adds to cash: `measure` over the months, plus any `adjustment`."""

    key: str
    amount: int
    measure: m.Measure
    adjustment: int = 0


@dataclass(frozen=True)
class CashReconciliation:
    to_ebitda: list[CashLine]  # from net profit
    to_cash: list[CashLine]

    @property
    def ebitda(self) -> int:
        return sum(line.amount for line in self.to_ebitda)

    @property
    def amount(self) -> int:
        return self.ebitda + sum(line.amount for line in self.to_cash)

    @property
    def unpaid(self) -> int:
        """The rise in bills not yet paid, which flatters the cash."""
        return sum(max(0, line.amount) for line in self.to_cash if line.key == "unpaid_bills")


def funding_counted(funded: int, growth: int) -> int:
    """Borrowing beyond the growth of working capital that it funds is no income of the plant's."""
    return sorted((0, funded, growth))[1]


def cash_for_debt_service(actuals: Actuals, cod: int, start: int) -> CashReconciliation:
    """From the month `start` to the end of the books, with the deductions that `appraisal.dscr` makes."""
    end, definition = actuals.months, actuals.baseline.project.appraisal.dscr

    def line(key: str, measure: m.Measure, adjustment: int = 0) -> CashLine:
        return CashLine(key, actuals.read(measure, start, end) + adjustment, measure, adjustment)

    to_ebitda = [
        line("net_profit", m.NET_PROFIT),
        line("current_tax", m.CURRENT_TAX),
        line("deferred_tax", m.debited(a.INCOME_TAX) - m.CURRENT_TAX),
        line("interest", m.INTEREST),
        line("depreciation", m.DEPRECIATION + m.AMORTISATION),
        line("other_gains", m.EXCHANGE_LOSS - m.credited(a.DISPOSAL)),
    ]
    capital = line("working_capital", -m.WORKING_CAPITAL_GROWTH)
    funded = actuals.read(m.WORKING_CAPITAL_FUNDING, start, end)
    counted = funding_counted(funded, -capital.amount)
    apart = {name: each[end] - each[start] for name, each in not_for_running(actuals, cod).items()}
    earned = earned_in_other_assets(actuals, cod)
    unearned = actuals.read(m.debited(a.OTHER_ASSETS), start, end) - (earned[end] - earned[start])
    # Tax counts when it is charged, or when it is paid if that is sooner. Owing it earns no cover.
    brought_in = actuals.read(m.debited(*_TAX, flows=(Flow.OPENING,)), start, end)
    ahead = (
        max(0, actuals.before(m.held(*_TAX), start) + brought_in),
        max(0, actuals.before(m.held(*_TAX), end)),
    )
    to_cash = [
        line("tax_charged", -m.CURRENT_TAX),
        CashLine("tax_paid_ahead", ahead[0] - ahead[1], m.Measure()),
        capital,
        line("working_capital_funding", m.WORKING_CAPITAL_FUNDING, counted - funded),
        line("not_received", m.credited(a.CLAIMS, a.INTEREST_RECEIVABLE, a.OTHER_ASSETS), unearned),
        line("advances", m.credited(a.ADVANCES), apart[a.ADVANCES]),
        line(
            "unpaid_bills",
            m.credited(a.PAYABLES, a.RETENTION, a.WITHHOLDING_PAYABLE),
            -apart[a.PAYABLES] - apart[a.RETENTION],
        ),
    ]
    if set_off := never_received(actuals, start):
        to_cash.append(CashLine("never_received", -set_off, m.Measure()))
    if charged := charged_to_reserves(actuals, start):
        to_cash.append(CashLine("charged_to_reserves", -charged, m.Measure()))
    if (damages := line("delay_damages", -m.DAMAGES_KEPT)).amount:
        to_cash.append(damages)
    if definition == "ahec":
        to_cash.append(line("other_interest", -m.OTHER_INTEREST))
    else:
        finishing = actuals.read(_WORKS, start, max(start, min(end, cod + FINISHING_MONTHS)))
        to_cash.append(line("renovation", -m.RENEWALS - _WORKS, finishing))
    return CashReconciliation(to_ebitda, to_cash)
