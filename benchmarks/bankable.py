"""The bankable example, in multiples of one SAM evaluation: a plan and four whole commands."""

from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks._sam import sam_evaluation
from benchmarks._timing import BANKABLE, COMMAND, seconds_each, whole_process
from benchmarks.plan import with_indicators
from ledger.assumptions.loading import load_project

_DRAWS = 500_000


def main() -> None:
    project, sam = load_project(BANKABLE), sam_evaluation()

    def show(name: str, limit: int, rounds: int, seconds: Callable[[], float]) -> None:
        ours, ratios = [], []
        for _ in range(rounds):
            # SAM is timed on either side, so that both meet the same load.
            before = seconds_each(sam, 5)
            ours.append(seconds())
            ratios.append(2 * ours[-1] / (before + seconds_each(sam, 5)))
        verdict = "within" if median(ratios) <= limit else "OVER"
        print(
            f"  {name}: {median(ours):.3f} s, {median(ratios):.2f} times SAM "
            f"({min(ratios):.2f} to {max(ratios):.2f}), {verdict} the limit of {limit}",
            flush=True,
        )

    def command(*arguments: object) -> Callable[[], float]:
        return lambda: whole_process(*COMMAND, *arguments).seconds

    show("One plan and its indicators", 3, 9, lambda: seconds_each(lambda: with_indicators(project), 3))
    with TemporaryDirectory() as folder:
        ledger = Path(folder, "bankable.db")
        whole_process(*COMMAND, "run", BANKABLE, "--db", ledger)
        target = "--for", "sales.utility.price", "--target", "equity_irr=16%"
        show("solve", 60, 3, command("solve", BANKABLE, *target))
        show("sensitivity", 80, 3, command("sensitivity", BANKABLE))
        show("report to a page", 170, 3, command("report", Path(folder, "page.html"), "--db", ledger))
    risk = command("risk", BANKABLE, "--draws", _DRAWS)
    show(f"1,000 draws of {_DRAWS:,}", 1, 3, lambda: risk() * 1000 / _DRAWS)
