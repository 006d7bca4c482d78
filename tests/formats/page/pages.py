"""Ledgers for the page's tests, and ways to read a page."""

import csv
import re
from decimal import Decimal
from html import unescape
from pathlib import Path

import tomlkit

from tests.projects import SMALL, command

AWKWARD = ["=1+1", "<script>alert(1)</script>", '"it\'s" * <b>&amp;', "$x^2$ {0} @0@", "two\nlines"]
LOAN = {"loans": {"bank": {"share": "60%", "rate": "8%", "years": 3}}}


def record(folder, **sections):
    """The small project with some sections replaced, as a ledger. Gives the options that name it."""
    file, db = Path(folder, "project.toml"), ("--db", Path(folder, "ledger.db"))
    file.write_text(tomlkit.dumps(SMALL | sections), "utf-8")
    command("run", file, *db)
    return db


def import_costs(folder, db, costs):
    """Actual books: the plant as planned, then each (name, memo, amount) paid as a running cost."""
    lines = [
        (0, "2030-01-01", "Assets:Cash", 5000, "", "paid in"),
        (0, "2030-01-01", "Equity:Capital:Construction", "", 5000, "paid in"),
    ]
    for number, (name, memo, amount) in enumerate(costs, 1):
        lines.append((number, "2030-02-10", f"Expenses:Operating:Running:{name}", amount, "", memo))
        lines.append((number, "2030-02-10", "Assets:Cash", "", amount, memo))
    file = Path(folder, "books.csv")
    with file.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out).writerows([("entry", "date", "account", "debit", "credit", "memo"), *lines])
    command("import", file, *db)


def written(path, *options, status=0):
    command("report", path, *options, status=status)
    return Path(path).resolve()


def text_of(path):
    """What a reader sees, without a browser."""
    body = Path(path).read_text("utf-8").partition("<body>")[2].partition("<dialog")[0]
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", body)).split())


def charts_of(path):
    return re.findall(r'<h3 id="chart-([^"]+)"', Path(path).read_text("utf-8"))


def cell(page, table, row, column):
    headings = page.locator(f"#{table} .scroll thead th")
    at = headings.evaluate_all("all => all.map(heading => heading.firstChild.textContent)").index(column)
    return page.locator(f'#{table} [data-row="{row}"] td').nth(at)


def opened(page, figure):
    figure.click()
    page.wait_for_selector("dialog[open]")
    return page.locator("dialog")


def number(text):
    return Decimal(text.split()[0].replace(",", ""))


def amounts(locator):
    return [number(text) for text in locator.locator(".amount").all_inner_texts()]


def cells_that_disagree(page, unit=1):
    """Opens the first columns' figures. Gives their count, and those that their entries do not add up to."""
    return page.evaluate(
        """async ([unit, columns]) => {
          data = await unpack();
          const faults = [];
          const cells = document.querySelectorAll(`td[data-trace]:nth-of-type(-n + ${columns})`);
          for (const cell of cells) {
            const [number, column] = cell.dataset.trace.split(" ").map(Number), line = data.lines[number];
            const value = valueOf(line, column), scale = line.unit === "energy" ? 1e6 : 100 * unit;
            const printed = Number(cell.textContent.replaceAll(",", "").replace(/^-$/, "0"));
            const isOther = typeof value !== "string" && !(Math.abs(Number(value) / scale - printed) <= 0.5);
            const isWrong = view(number, column).some((part) => part.className === "bad");
            if (isOther || isWrong) faults.push(`${cell.closest(".table").id} ${line.label} ${column}`);
          }
          return [cells.length, faults];
        }""",
        [unit, 4],
    )
