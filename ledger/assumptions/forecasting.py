"""What only a forecast from actual books needs to know."""

from typing import Annotated

from ledger.assumptions.section import Section, key
from ledger.assumptions.values import whole


class Forecasting(Section):
    settle_months: Annotated[int, whole(1, 120)] = key(
        "Claims, payables, retention, advances and deposits in the books settle evenly over these months.", 6
    )
