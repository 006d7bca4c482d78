"""The scale below which each share of a risk's draws lies."""

import math

import numpy as np

from ledger.assumptions.project import Project
from ledger.assumptions.risk import Risk
from ledger.core.errors import InputError
from reports.analysis.factors import Array, river_of

# P. J. Acklam's rational approximation (2003). Its relative error is below 1.2e-9.
_MIDDLE = (
    (-39.69683028665376, 220.9460984245205, -275.9285104469687,
     138.3577518672690, -30.66479806614716, 2.506628277459239),
    (-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1.0),
)  # fmt: skip
_TAIL = (
    (-0.007784894002430293, -0.3223964580411365, -2.400758277161838,
     -2.549732539343734, 4.374664141464968, 2.938163982698783),
    (0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0),
)  # fmt: skip
_TAIL_SHARE = 0.02425


def normal_quantile(shares: Array) -> Array:
    """Standard deviations from the mean, for shares above 0 and below 1."""
    off = shares - 0.5
    square = off * off
    quantiles: Array = off * np.polyval(_MIDDLE[0], square) / np.polyval(_MIDDLE[1], square)
    tails = np.abs(off) > 0.5 - _TAIL_SHARE
    depth = np.sqrt(-2 * np.log(np.minimum(shares[tails], 1 - shares[tails])))
    quantiles[tails] = np.copysign(np.polyval(_TAIL[0], depth) / np.polyval(_TAIL[1], depth), off[tails])
    return quantiles


def scales_at(project: Project, risk: Risk, shares: Array) -> Array:
    sd, low, mode, high = (value or 0.0 for value in (risk.sd, risk.low, risk.mode, risk.high))
    mean = 1 + (risk.mean or 0.0)
    scales: Array
    match risk.distribution:
        case "normal":
            scales = mean + sd * normal_quantile(shares)
        case "lognormal":  # `mean` and `sd` are the scale's own, not its logarithm's
            variance = math.log1p(sd * sd / (mean * mean))
            scales = mean * np.exp(math.sqrt(variance) * normal_quantile(shares) - variance / 2)
        case "uniform":
            scales = 1 + low + (high - low) * shares
        case "triangular":
            rising = low + np.sqrt(shares * ((high - low) * (mode - low)))
            falling = high - np.sqrt((1 - shares) * ((high - low) * (high - mode)))
            scales = 1 + np.where(shares * (high - low) < mode - low, rising, falling)
        case "record":
            years = np.sort(recorded_years(project))
            scales = years[(shares * len(years)).astype(int)]
    return scales


def recorded_years(project: Project) -> Array:
    """Each well-measured year's energy over the plan's, oldest first."""
    found = river_of(project)
    if found is None or len(found.yearly_kwh) < 2 or not sum(found.monthly_kwh):
        cure = "Give energy.river.file with two or more whole years, or choose another distribution"
        raise InputError("risk", 'the distribution "record" needs a flow record of several years', cure)
    years: Array = np.array(found.yearly_kwh) / sum(found.monthly_kwh)
    return years
