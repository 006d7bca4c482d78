"""A whole `run` of the AHEC example into a new ledger, beside importing the libraries that it needs."""

import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks._timing import AHEC, COMMAND, whole_process

_REPEATS = 7


def main() -> None:
    ours, imports = [], []
    with TemporaryDirectory() as folder:
        for number in range(1 + _REPEATS):
            ours.append(whole_process(*COMMAND, "run", AHEC, "--db", Path(folder, f"{number}.db")).seconds)
            imports.append(
                whole_process(sys.executable, "-c", "import sqlalchemy, numpy, pydantic, click").seconds
            )
    # The first of each may have compiled bytecode.
    run, floor = median(ours[1:]), median(imports[1:])
    print(f"  Run: {run:.2f} s, against {floor:.2f} s for the imports: {run / floor:.2f} times as long")
