"""A whole `risk` process on the AHEC example, beside SAM."""

from benchmarks._sam import sam_seconds
from benchmarks._timing import AHEC, COMMAND, whole_process

RISKS = (
    'risk.cost={varies="investment", distribution="triangular", low="-5%", high="30%"}',
    'risk.water={varies="energy", distribution="normal", sd="12%", each_year=true}',
    'risk.rate={varies="interest-rate", distribution="uniform", low="-15%", high="15%"}',
)


def main() -> None:
    command = [*COMMAND, "risk", AHEC, *(f"--set={risk}" for risk in RISKS), "--format", "json", "--draws"]
    whole_process(*command, 10)
    seconds = []
    for draws in (100_000, 1_000_000):
        # SAM is timed on either side, so that both meet the same load.
        before, used, after = sam_seconds(), whole_process(*command, draws), sam_seconds()
        sam, each = (before + after) / 2, used.seconds / draws
        seconds.append(used.seconds)
        print(
            f"  {draws:,} draws: {used.seconds:.2f} s, {each * 1e6:.1f} us a draw, against SAM's "
            f"{sam * 1e3:.1f} ms: 1/{sam / each:,.0f}. Largest process {used.megabytes:.0f} MB"
        )
    print(f"  Ten times the draws took {seconds[1] / seconds[0]:.1f} times as long")
