"""Settling VAT at each fiscal year end. Unused input VAT is carried forward."""

from ledger.core import accounts as a
from ledger.core.amounts import positive, within
from ledger.core.entries import Flow
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model


@posts("vat.offset", "Input VAT set against output VAT", "抵扣进项税额", [a.OUTPUT_VAT], [a.INPUT_VAT])
@posts("vat.payment", "VAT paid", "缴纳增值税", [a.OUTPUT_VAT], [a.CASH])
@posts("vat.surcharge", "Surcharge on VAT", "增值税附加", [a.VAT_SURCHARGE], [a.CASH], "UNIDO 5.5")
def settle_vat(model: Model, period: Period) -> None:
    vat = model.project.vat
    if vat is None:
        return
    output, credit = model.book.owed(a.OUTPUT_VAT), model.book.balance(a.INPUT_VAT)
    offset = within(credit, output)
    paid = positive(output - offset)
    basis = ("the lesser of input VAT {:m} and output VAT {:m}", credit, output)
    model.post("vat.offset", a.OUTPUT_VAT, a.INPUT_VAT, offset, basis, Flow.OFFSET)
    model.post(
        "vat.payment", a.OUTPUT_VAT, a.CASH, paid, ("output {:m} − input {:m}", output, offset), Flow.PAID
    )
    basis = ("VAT paid {:m} × {:%}", paid, vat.surcharge)
    model.post("vat.surcharge", a.VAT_SURCHARGE, a.CASH, paid * vat.surcharge, basis)
