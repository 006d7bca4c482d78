"""A whole `size` process, for 1,000 designs on thirty years of daily flow, beside SAM."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks._sam import sam_seconds
from benchmarks._timing import COMMAND, whole_process
from ledger.assumptions.starting import EXAMPLES

MOST_EVALUATIONS = 250
_NO_POND = ("--set=energy.river.pondage_m3=0", "--set=energy.river.peak_hours=false")
_ONE_DRY_PRICE = ("--set=sales.dry_peak=false", "--set=sales.dry_off_peak.time=false")
_SEARCHES = {
    "250 flows and 1 to 4 Francis units": (
        *("--design-flow=2.04:12:0.04", "--units=1:4", "--set=energy.river.turbine=francis"),
        *(*_NO_POND, *_ONE_DRY_PRICE, "--set=energy.river.penstock.diameter_m=2"),
    ),
    "50 flows, 1 or 2 Pelton units, 5 ponds and 2 penstocks": (
        *("--design-flow=2.2:12:0.2", "--units=1:2"),
        *("--pondage=0:80000:20000", "--penstock-diameter=1.4,1.8"),
    ),
}


def write_flows(path: Path) -> None:
    """To nine digits, so that no two days are alike and none of the work can be saved."""
    days = np.arange("1996-01-01", "2026-01-01", dtype="datetime64[D]")
    season = np.cos(2 * np.pi * (np.arange(len(days)) - 210) / 365.25)
    flows = np.exp(1.7 + 1.1 * season + np.random.default_rng(1).normal(0, 0.3, len(days)))
    rows = (f"{day},{flow:.9g}\n" for day, flow in zip(days, flows, strict=True))
    path.write_text("date,flow\n" + "".join(rows), encoding="utf-8")


def main() -> None:
    with TemporaryDirectory() as folder:
        project = shutil.copy(EXAMPLES / "peaking" / "project.toml", folder)
        write_flows(Path(folder, "peaking-flows.csv"))
        command = [*COMMAND, "size", project, "--require=dscr_min=1.3", "--format=json"]
        whole_process(*command, "--design-flow=5")
        for name, ranges in _SEARCHES.items():
            # SAM is timed on either side, so that both meet the same load.
            before, used, after = sam_seconds(), whole_process(*command, *ranges), sam_seconds()
            sam = (before + after) / 2
            print(
                f"  {name}: {used.seconds:.2f} s, against SAM's {sam * 1e3:.1f} ms: "
                f"{used.seconds / sam:.0f} evaluations, of at most {MOST_EVALUATIONS}"
            )
