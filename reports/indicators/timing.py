"""Present value, IRR and payback of flows whose times are in years from the start of construction."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ledger.core.amounts import Amount, compounded, compounded_monthly, lesser, present_value, ratio, where
from reports.indicators.irr import irr

_DAYS = 365  # in a year, as XIRR counts
_MEAN_MONTH = 365.25 / 12
_NEWTON_STEPS = 6  # from the rate of equal months, which is already right to about four figures


def is_yearly(years: Sequence[float]) -> bool:
    """Project years are a year apart, and dated flows a month."""
    return len(years) < 2 or years[1] - years[0] > 0.5


def value_at_start(flows: Sequence[Amount], years: Sequence[float], rate: Amount) -> Amount:
    if is_yearly(years):
        return present_value(flows, rate) * compounded_monthly(rate, 12 - round(12 * years[0]))
    daily = np.power(1 + rate, 1 / _DAYS) - 1
    return _dated_value(flows, years, daily if np.ndim(daily) else float(daily))


def _dated_value(flows: Sequence[Amount], years: Sequence[float], daily: Amount) -> Amount:
    gaps = [round((later - earlier) * _DAYS) for earlier, later in pairwise([0.0, *years])]
    growth = {days: compounded(daily, days) for days in set(gaps)}
    value: Amount = 0.0
    for flow, days in reversed(list(zip(flows, gaps, strict=False))):
        value = (value + flow) / growth[days]
    return value


def rate_of_return(flows: Sequence[Amount], years: Sequence[float]) -> Amount:
    """For dated flows, equal months choose the root, and Newton's method moves it to the true days."""
    rate = irr(flows)
    if is_yearly(years):
        return rate
    weighted = [flow * (time * _DAYS) for flow, time in zip(flows, years, strict=True)]
    with np.errstate(all="ignore"):
        daily = np.power(1 + np.asarray(rate), 1 / _MEAN_MONTH) - 1
        for _ in range(_NEWTON_STEPS):
            daily = daily + (1 + daily) * _dated_value(flows, years, daily) / _dated_value(
                weighted, years, daily
            )
        return compounded(daily, _DAYS) - 1


def payback(flows: Sequence[Amount], years: Sequence[float]) -> Amount:
    """The first time that the running total comes back up to zero; 0 if it was never below."""
    found: Amount = math.nan
    lowest: Amount = 0.0
    before: Amount = 0.0
    for flow, (start, end) in zip(flows, pairwise([0.0, *years]), strict=True):
        after = before + flow
        crosses = where(before < 0, after >= 0, False)
        at = where(crosses, start + ratio(-before, flow) * (end - start), math.nan)
        found, before, lowest = where(found == found, found, at), after, lesser(lowest, after)
    return where(lowest < 0, found, 0.0)
