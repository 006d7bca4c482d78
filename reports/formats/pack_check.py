"""Checks an unzipped audit pack, with nothing but Python's standard library.

    python check.py [HASH]

HASH is a head that you hold, from a seal or a report. Without one, a log that was rewritten whole would pass.
"""

import csv
import hashlib
import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
HASHED = ("project", "position", "type", "version", "actor", "time", "summary", "previous", "payload")
FINANCIAL = ("Assets", "Liabilities", "Equity", "Income", "Expenses")
Json = dict[str, Any]


def require(condition: object, otherwise: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {otherwise}")


def events() -> Iterator[Json]:
    with (FOLDER / "events.jsonl").open("rb") as file:
        yield from map(json.loads, file)


def check_chain(manifest: Json, held: list[str]) -> None:
    hashes = ["0" * 64]
    for event in events():
        fields = [str(event[name]).encode() for name in HASHED]
        digest = hashlib.sha256(b"".join(b"%d:%b," % (len(field), field) for field in fields)).hexdigest()
        found = event["project"], event["position"], event["previous"], event["hash"]
        due = manifest["project"]["id"], len(hashes), hashes[-1], digest
        require(found == due, f"event {len(hashes)} is missing or altered")
        hashes.append(digest)
    require(
        manifest["head"] == {"position": len(hashes) - 1, "hash": hashes[-1]}, "the log ends at another head"
    )
    require(
        {each.lower() for each in held} <= set(hashes[1:]), "the log does not hold the hash that you gave"
    )


def recorded(book: str) -> Iterator[tuple[Json, Json]]:
    """A book's events, each with its payload."""
    for event in events():
        payload = json.loads(event["payload"])
        is_plan = event["type"] == "plan.recorded"
        if book == (f"{payload['name']}@{payload['version']}" if is_plan else "actual"):
            yield event, payload


def check_assumptions(manifest: Json) -> None:
    plans = [payload["assumptions"] for _, payload in recorded(manifest["plan"])]
    require(
        plans == [json.loads((FOLDER / "assumptions.json").read_bytes())], "the assumptions are not the log's"
    )
    require(manifest["book"] in (manifest["plan"], "actual"), "the assumptions are another book's")
    require(
        plans[0]["project"]["currency"] == manifest["project"]["currency"], "the currency is not the log's"
    )


def journal(manifest: Json) -> Iterator[Json]:
    """The lines that GL_Detail.csv must hold, from the events alone."""
    entries = (
        (event, row) for event, payload in recorded(manifest["book"]) for row in payload.get("entries", ())
    )
    for number, (event, (day, postings, rule, memo, kind, _, source)) in enumerate(entries, 1):
        require(sum(posting[1] for posting in postings) == 0, f"entry {number} does not balance")
        year, month = divmod(int(day[:4]) * 12 + int(day[5:7]) - manifest["year_starts"], 12)
        for line, (account, amount, flow, name) in enumerate(postings, 1):
            if account.partition(":")[0] in FINANCIAL:
                yield {
                    "Journal_ID": number,
                    "Journal_ID_Line_Number": line,
                    "JE_Header_Description": memo,
                    "JE_Line_Description": name or flow,
                    "Source": rule or source,
                    "Business_Unit_Code": event["project"],
                    "Effective_Date": day.replace("-", ""),
                    "Fiscal_Year": year,
                    "Period": 14 if kind == "wind-up" else 13 if flow == "closing" else month + 1,
                    "GL_Account_Number": account,
                    "Amount": Decimal(abs(amount)).scaleb(-manifest["decimals"]),
                    "Amount_Credit_Debit_Indicator": "C" if amount < 0 else "D",
                    "Amount_Currency": manifest["project"]["currency"],
                    "Entered_By": event["actor"],
                    "Entered_Date": event["time"][:10].replace("-", ""),
                    "Entered_Time": event["time"][11:19].replace(":", ""),
                }


def trial_balance(manifest: Json, moved: dict[tuple[int, int], Json]) -> Iterator[Json]:
    zero = Decimal(0).scaleb(-manifest["decimals"])
    balances: Json = {}
    for year, period in sorted(moved):
        day = date(year + 1, manifest["year_starts"], 1) - timedelta(days=1)
        for account in sorted({*balances, *moved[year, period]}):
            beginning = balances.get(account, zero)
            balances[account] = beginning + moved[year, period].get(account, zero)
            if beginning or balances[account]:
                yield {
                    "GL_Account_Number": account,
                    "Business_Unit_Code": manifest["project"]["id"],
                    "Balance_AsOf_Date": day.isoformat().replace("-", ""),
                    "Fiscal_Year": year,
                    "Period": period,
                    "Amount_Beginning": beginning,
                    "Amount_Ending": balances[account],
                    "Amount_Currency": manifest["project"]["currency"],
                }


def matched(name: str, due: Iterable[Json]) -> Iterator[Json]:
    """Each row that is due, once the file is found to hold it. Text like a formula has a ' first."""
    with (FOLDER / name).open(encoding="utf-8-sig", newline="") as file:
        for number, (found, row) in enumerate(zip_longest(csv.DictReader(file), due), 1):
            cells = row and {
                key: "'" + cell if isinstance(cell, str) and re.match(r"'*[=+\-@\t\r]", cell) else str(cell)
                for key, cell in row.items()
            }
            require(found == cells, f"row {number} of {name} does not follow from the events")
            yield row


def check_books(manifest: Json) -> None:
    moved: dict[tuple[int, int], Json] = defaultdict(lambda: defaultdict(int))
    totals: Any = Counter()
    for row in matched("GL_Detail.csv", journal(manifest)):
        is_debit, amount = row["Amount_Credit_Debit_Indicator"] == "D", row["Amount"]
        moved[row["Fiscal_Year"], max(row["Period"], 12)][row["GL_Account_Number"]] += (
            amount if is_debit else -amount
        )
        totals.update({"entries": row["Journal_ID_Line_Number"] == 1, "lines": 1})
        totals["debits" if is_debit else "credits"] += amount
    for key in ("entries", "lines", "debits", "credits"):
        require(
            Decimal(manifest["control_totals"][key]) == totals[key], f"the control total of {key} is wrong"
        )
    list(matched("Trial_Balance.csv", trial_balance(manifest, moved)))


def main() -> None:
    csv.field_size_limit(2**31 - 1)
    manifest = json.loads((FOLDER / "manifest.json").read_bytes())
    check_chain(manifest, sys.argv[1:])
    check_assumptions(manifest)
    check_books(manifest)
    for name, digest in manifest["files"].items():
        require(
            hashlib.sha256((FOLDER / Path(name).name).read_bytes()).hexdigest() == digest,
            f"{name} was altered",
        )
    print(f"OK: the journal and trial balance of {manifest['book']!a} follow from the log.")
    print(
        "Control totals: {entries} entries, {lines} lines, debits {debits}".format(
            **manifest["control_totals"]
        )
    )
    print(
        f"Amounts have {manifest['decimals']} decimals; the year starts in month {manifest['year_starts']}."
    )
    print("Head {position}: {hash}".format(**manifest["head"]))


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError, csv.Error) as error:
        sys.exit(f"FAILED: a file is missing or malformed ({error!r})")
