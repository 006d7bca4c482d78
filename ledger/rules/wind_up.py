"""After the last year: assets are sold, working capital is recovered and debts are paid. It is untaxed."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import total
from ledger.core.entries import Flow
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.waterfall import fund_shortfall

_ASSETS = (*m.ASSET_COSTS, *m.WRITTEN_DOWN)
_CURRENT_ASSETS = (
    a.WORKING_CAPITAL,
    a.DEBT_SERVICE_RESERVE,
    a.MAINTENANCE_RESERVE,
    a.CONSTRUCTION_FUNDS,
    *a.SUNDRY_ASSETS,
)
_DEFERRED_TAX = (a.DEFERRED_TAX_ASSET, a.DEFERRED_TAX_LIABILITY)
_LOANS = (a.TERM_LOANS, a.SHORT_TERM_LOAN)


@posts("wind_up.sale", "Assets sold at wind-up", "回收资产余值", [a.CASH], [a.DISPOSAL], "UNIDO Table B.1")
@posts(
    "wind_up.write_off",
    "Assets written off at wind-up",
    "期末核销资产",
    [a.DISPOSAL],
    [a.LAND, "Assets:Fixed", "Assets:Intangible", a.INPUT_VAT, a.MAT_CREDIT],
)
@posts(
    "wind_up.recovery",
    "Current assets recovered",
    "回收流动资产",
    [a.CASH],
    [
        a.WORKING_CAPITAL,
        a.DEBT_SERVICE_RESERVE,
        a.MAINTENANCE_RESERVE,
        a.CONSTRUCTION_FUNDS,
        *a.SUNDRY_ASSETS,
    ],
    "UNIDO Table B.1",
)
@posts(
    "wind_up.deferred_tax",
    "Deferred tax released",
    "转回递延所得税",
    [a.DEFERRED_TAX_LIABILITY, a.DEFERRED_TAX_CHARGE],
    [a.DEFERRED_TAX_ASSET, a.DEFERRED_TAX_CHARGE],
)
@posts("wind_up.repayment", "Debts paid at wind-up", "期末清偿债务", [a.LIABILITIES], [a.CASH])
def wind_up(model: Model, period: Period) -> None:
    proceeds, what = total(map(model.book.balance, _ASSETS)), "net book value"
    if model.project.wind_up.proceeds is not None:
        proceeds, what = model.project.wind_up.proceeds * model.minor_per_unit, "stated proceeds"
    model.post("wind_up.sale", a.CASH, a.DISPOSAL, proceeds, ("{} {:m}", what, proceeds), Flow.RECOVERED)
    lost = ("the assets leave the books, and unused VAT and tax credit are lost",)
    model.clear(
        "wind_up.write_off", (*_ASSETS, a.INPUT_VAT, a.MAT_CREDIT), a.DISPOSAL, lost, Flow.WRITTEN_OFF
    )
    model.clear(
        "wind_up.recovery", _CURRENT_ASSETS, a.CASH, ("current assets are turned into cash",), Flow.RECOVERED
    )
    released = ("no timing difference is left",)
    model.clear("wind_up.deferred_tax", _DEFERRED_TAX, a.DEFERRED_TAX_CHARGE, released, Flow.NONE)
    # It goes with the working capital that it funded, so that neither counts in CFADS.
    repaid = ("the working capital loan is repaid from what is recovered",)
    model.clear("wind_up.repayment", (a.WORKING_CAPITAL_LOAN,), a.CASH, repaid, Flow.RECOVERED)
    model.clear("wind_up.repayment", _LOANS, a.CASH, ("loans are repaid",), Flow.REPAID)
    model.clear("wind_up.repayment", (a.LIABILITIES,), a.CASH, ("all else that is owed is paid",), Flow.PAID)
    fund_shortfall(model, by_loan=False)
