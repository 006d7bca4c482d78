"""How a sum is spread over the periods of construction."""

from collections.abc import Sequence

from ledger.core.amounts import Amount, named, positive, ratio, total
from ledger.core.timeline import Timeline


def spread(slices: Sequence[Amount], timeline: Timeline) -> list[Amount]:
    """Amounts for equal slices of construction, each even within its slice, as amounts for its periods."""
    months, count = timeline.construction_months, len(slices)
    if not months:
        return [total(slices)]
    weights = []
    for index in timeline.construction:
        period = timeline.periods[index]
        # Time is counted in 1/count of a month, in which every slice begins at a whole number.
        start, end = period.start * count, period.end * count
        touched = range(start // months, -(-end // months))
        overlaps = ((at, min(end, (at + 1) * months) - max(start, at * months)) for at in touched)
        weight = total(slices[at] * (overlap / months) for at, overlap in overlaps)
        weights.append(named(weight, "Phasing in the period", "本期进度权重"))
    return weights


def next_part(budget: Amount, so_far: Amount, weights: Sequence[Amount], index: int) -> tuple[Amount, Amount]:
    """What is left of a budget, and this period's share of that.

    Working from what is left makes the parts add up exactly, and lets a forecast catch up from actual books.
    """
    remaining = named(total(weights[index:]), "Phasing from this period on", "本期及以后的进度权重")
    share = ratio(weights[index], remaining, otherwise=1.0)
    left = positive(budget - so_far)
    return left, named(share, "This period's share of what is left", "本期占余额的比例", unit="%")
