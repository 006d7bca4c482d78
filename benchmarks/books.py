"""Large actual books, as whole processes, against ledger-cli's balance report on the same journal.

python -m benchmarks.books [ENTRIES]...
"""

import os
import random
import shutil
import subprocess
import sys
import time
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

SIZES = (100_000, 1_000_000)
TARGETS = {"import": 8, "statement": 1, "verify": 4}  # times the peer, at 100,000 entries
MOST_MEGABYTES = 1024

_HYDROLEDGER = (sys.executable, "-m", "hydroledger")
_FIRST_DAY, _DAYS = date(2015, 4, 1), 3650
_TRANSFERS = (
    ("Assets:WorkingCapital:Receivables", "Income:Sales:Energy:grid", "Energy billed"),
    ("Assets:Cash", "Assets:WorkingCapital:Receivables", "Received from the buyer"),
    *((f"Expenses:Operating:Running:cost{n}", "Liabilities:Payables", "Invoice") for n in range(20)),
    ("Liabilities:Payables", "Assets:Cash", "Paid"),
    ("Expenses:Interest:Loans:term", "Assets:Cash", "Interest"),
)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def write_journals(folder: Path, entries: int) -> None:
    """The same seeded entries, as CSV and in ledger-cli's own format."""
    draw = random.Random(1)
    with (folder / "books.csv").open("w") as table, (folder / "books.ledger").open("w") as journal:
        table.write("entry,date,account,debit,credit,memo\n")
        for number in range(entries):
            day = _FIRST_DAY + timedelta(number * _DAYS // entries)
            debit, credit, memo = draw.choice(_TRANSFERS)
            amount, memo = f"{draw.randrange(100, 10**7) / 100:.2f}", f"{memo} {number}"
            table.write(
                f"{number},{day},{debit},{amount},,{memo}\n{number},{day},{credit},,{amount},{memo}\n"
            )
            journal.write(f"{day} {memo}\n    {debit}  {amount} INR\n    {credit}  -{amount} INR\n\n")


def run(folder: Path, *command: str) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def measure(entries: int, repeats: int) -> dict[str, Cost]:
    """The best of some runs of each command. Every import is into a ledger with only a baseline."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        db = ("--db", "books.db")
        write_journals(folder, entries)
        run(folder, *_HYDROLEDGER, "init", "plant.toml", "--example", "ahec-2mw")
        run(folder, *_HYDROLEDGER, "run", "plant.toml", "--db", "plan.db")
        run(folder, *_HYDROLEDGER, "approve", "--db", "plan.db")
        commands = {
            "ledger bal": ("ledger", "--args-only", "-f", "books.ledger", "bal"),
            "import": (*_HYDROLEDGER, "import", "books.csv", *db),
            "statement": (*_HYDROLEDGER, "show", "balance_sheet", "--book", "actual", *db),
            "verify": (*_HYDROLEDGER, "verify", *db),
        }
        rounds = []
        for _ in range(repeats):
            shutil.copy(folder / "plan.db", folder / "books.db")
            rounds.append({key: run(folder, *command) for key, command in commands.items()})
    return {key: min(costs[key] for costs in rounds) for key in commands}


def main(sizes: tuple[int, ...] = SIZES) -> None:
    if not shutil.which("ledger"):
        print("Actual books: skipped, because ledger-cli is not installed")
        return
    for entries in sizes:
        costs = measure(entries, repeats=3 if entries <= SIZES[0] else 1)
        peer = costs["ledger bal"]
        print(f"Actual books, {entries:,} entries (memory target: under {MOST_MEGABYTES:,} MB)")
        for key, (seconds, cpu_seconds, megabytes) in costs.items():
            ratios = f"{seconds / peer.seconds:5.2f}x ({cpu_seconds / peer.cpu_seconds:5.2f}x in CPU time)"
            target = f"  target {TARGETS[key]}x" if key in TARGETS else ""
            print(f"  {key:<10} {seconds:7.2f} s {megabytes:6,.0f} MB  {ratios}{target}")


if __name__ == "__main__":
    main(tuple(map(int, sys.argv[1:])) or SIZES)
