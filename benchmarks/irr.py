"""The IRR of the AHEC example's cash flow, alone and in a batch, beside pyxirr."""

import numpy as np
import pyxirr

import hydroledger
from benchmarks._timing import AHEC, seconds_each
from reports.indicators.irr import irr

_SERIES, _ALONE = 10_000, 500


def main() -> None:
    flows = np.array(hydroledger.appraise(AHEC).table("form_b1").rows["6"])
    table = flows * np.random.default_rng(1).normal(1, 0.1, (_SERIES, len(flows)))
    series, years = table.tolist(), list(table.T.copy())
    gap = np.abs(irr(years) - np.array([pyxirr.irr(each) for each in series])).max()
    peer = seconds_each(lambda: [pyxirr.irr(each) for each in series], 5) / _SERIES
    for name, ours in (
        ("In a batch", seconds_each(lambda: irr(years), 5) / _SERIES),
        ("Alone", seconds_each(lambda: [irr(each) for each in series[:_ALONE]], 5) / _ALONE),
    ):
        share = ours / peer
        print(f"  {name}: {ours * 1e6:.2f} us, against pyxirr's {peer * 1e6:.2f} us: {share:.2f} of its time")
    print(f"  The two differ by at most {gap:.1e} in {_SERIES:,} series")
