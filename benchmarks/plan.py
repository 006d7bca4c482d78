"""One plan of the AHEC example at a given price, with every entry and its formula, beside SAM."""

from statistics import median

from benchmarks._sam import sam_evaluation
from benchmarks._timing import AHEC, seconds_each
from ledger.assumptions.loading import load_project
from ledger.assumptions.project import Project
from ledger.books.financials import Financials
from ledger.solvers.plan import post_plan
from reports.results import Results


def with_indicators(project: Project) -> list[float | None]:
    found = Results(Financials.of(post_plan(project))).indicators
    assert found is not None
    return [found.value(key) for key in found.definitions]


def main() -> None:
    project = load_project(AHEC, {"sales.grid.price": 2.82})

    evaluate = sam_evaluation()
    for name, work in (
        ("Posted", lambda: post_plan(project)),
        ("With every indicator", lambda: with_indicators(project)),
    ):
        # Turn about, so that both meet the same load.
        rounds = [(seconds_each(evaluate, 3), seconds_each(work, 3)) for _ in range(25)]
        sam, ours = map(median, zip(*rounds, strict=True))
        print(
            f"  {name}: {ours * 1e3:.1f} ms, against SAM's {sam * 1e3:.1f} ms: {ours / sam:.2f} of its time"
        )
