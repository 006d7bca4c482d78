"""Where a figure will reach a level, from the scales already tried. A wrong guess costs only time."""

import math

import numpy as np

from reports.analysis.factors import Array


def guess(scales: Array, excess: Array, one: float, other: float, most: int) -> float:
    """The scale between two at which `excess` is 0, by a curve through at `most` so many points near them."""
    ends = np.searchsorted(scales, [one, other]).tolist()
    if np.isnan(excess[ends]).any() or excess[ends[0]] == excess[ends[1]]:
        return (one + other) / 2
    straight = _at_zero(scales[ends].tolist(), excess[ends].tolist())
    near = [at for at in np.abs(scales - straight).argsort(kind="stable") if not math.isnan(excess[at])]
    for count in range(most, 1, -1):
        curved = _at_zero(scales[near[:count]].tolist(), excess[near[:count]].tolist())
        if min(one, other) < curved < max(one, other):
            return curved
    return straight


def _at_zero(scales: list[float], excess: list[float]) -> float:
    """Neville's scheme, with the scale as a polynomial in the excess."""
    if len(set(excess)) < len(excess):
        return math.nan
    for gap in range(1, len(excess)):
        scales = [
            scales[at] + (scales[at + 1] - scales[at]) * excess[at] / (excess[at] - excess[at + gap])
            for at in range(len(scales) - 1)
        ]
    return scales[0]
