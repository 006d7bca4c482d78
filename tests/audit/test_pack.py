import csv
import hashlib
import json
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import pytest

from reports.formats import pack
from tests.audit.support import AWKWARD, PROJECT, write_project
from tests.projects import command, command_json
from tests.store.ledgers import rewrite


def unpacked(*options):
    result = command_json("pack", "pack.zip", *options)
    with ZipFile("pack.zip") as archive:
        archive.extractall("pack")
    return result


def check(*args):
    run = subprocess.run([sys.executable, "-I", "-S", "pack/check.py", *args], capture_output=True, text=True)
    return run.returncode, run.stdout + run.stderr


def rows(name):
    with Path("pack", name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "options", ["--book base@1", "--book actual", "--book forecast --lang zh", "--as-recorded 2"]
)
def test_the_script_accepts_each_kind_of_book(ledger, options):
    head = unpacked(*options.split())["head"]["hash"]
    status, text = check(head)
    assert (status, head in text) == (0, True), text


def test_awkward_names_and_another_calendar():
    names = AWKWARD[:7] + AWKWARD[8:11]
    costs = {name: {"amount": 10} for name in names}
    timeline = PROJECT["timeline"] | {"construction_months": 0, "year_starts": 4}
    command("run", write_project(costs=costs, timeline=timeline, project={"name": "水", "currency": "UGX"}))
    unpacked()
    assert check()[0] == 0
    accounts = {row["GL_Account_Number"] for row in rows("Trial_Balance.csv")}
    assert {f"Expenses:Operating:Running:{name}" for name in names} <= accounts


def test_the_trial_balance_agrees_with_the_statements_and_the_control_totals(ledger):
    totals = unpacked()["control_totals"]
    ending = {
        (r["GL_Account_Number"], r["Balance_AsOf_Date"], r["Period"]): r["Amount_Ending"]
        for r in rows("Trial_Balance.csv")
    }
    for account, table, row, sign in (
        ("Assets:Cash", "balance_sheet", "cash", 1),
        ("Income:Sales:Energy:grid", "profit_loss", "energy_revenue", -1),
    ):
        assert (
            sign * float(ending[account, "20331231", "12"])
            == command_json("explain", table, row, "Y3")["value"]
        )
    lines = rows("GL_Detail.csv")
    debits = sum(Decimal(row["Amount"]) for row in lines if row["Amount_Credit_Debit_Indicator"] == "D")
    assert (totals["lines"], totals["debits"], totals["credits"]) == (len(lines), str(debits), str(debits))


@pytest.fixture(scope="module")
def honest_pack(master):
    command("pack", master / "pack.zip", "--db", master / "hydroledger.db")
    return master / "pack.zip"


def without_line(index):
    return lambda text: "".join(line for at, line in enumerate(text.splitlines(True)) if at != index)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("events.jsonl", lambda text: text.replace("12%", "11%", 1), "event 2 is missing or altered"),
        ("events.jsonl", without_line(3), "event 4 is missing"),
        ("events.jsonl", without_line(8), "another head"),
        ("events.jsonl", lambda text: "".join(reversed(text.splitlines(True))), "event 1 is"),
        ("events.jsonl", lambda text: text[:-9], "malformed"),
        ("assumptions.json", lambda text: text.replace("12%", "11%"), "assumptions are not"),
        ("GL_Detail.csv", lambda text: text.replace("44100.00", "44100.01"), "GL_Detail.csv does not follow"),
        ("GL_Detail.csv", lambda text: text.replace("20311231", "20321231"), "GL_Detail.csv does not follow"),
        ("GL_Detail.csv", without_line(1), "row 1 of GL_Detail.csv"),
        ("GL_Detail.csv", lambda text: text + text.splitlines(True)[-1], "GL_Detail.csv does not follow"),
        (
            "Trial_Balance.csv",
            lambda text: text.replace("44100.00", "44101.00"),
            "Trial_Balance.csv does not",
        ),
        ("Trial_Balance.csv", without_line(2), "row 2 of Trial_Balance.csv"),
        ("manifest.json", lambda text: text.replace('"lines": ', '"lines": 1'), "control total of lines"),
        ("statements.csv", lambda text: text.replace("44100", "54100"), "statements.csv was altered"),
    ],
)
def test_the_script_sees_tampering(honest_pack, name, change, message):
    shutil.unpack_archive(honest_pack, "pack")
    file, manifest = Path("pack", name), Path("pack/manifest.json")
    before = file.read_bytes()
    file.write_bytes(after := change(before.decode()).encode())
    if name != "statements.csv":  # a forger would put the checksum right
        digests = (hashlib.sha256(data).hexdigest().encode() for data in (before, after))
        manifest.write_bytes(manifest.read_bytes().replace(*digests))
    status, text = check()
    assert (status, message in text) == (1, True), text


def test_a_rewritten_log_lacks_the_head_that_the_lender_holds(ledger):
    held = json.loads(Path(command_json("seal")["file"]).read_text())["hash"]
    rewrite(str(ledger), 1, actor="someone else")
    unpacked()
    assert (check()[0], check(held)[0]) == (0, 1)


def test_a_full_disk_leaves_the_earlier_pack(ledger, monkeypatch):
    def full(_):
        yield "a line"
        raise OSError(28, "No space left on device")

    Path("pack.zip").write_text("earlier")
    before = set(Path().iterdir())
    monkeypatch.setattr(pack, "as_markdown", full)
    assert "No space left" in command("pack", "pack.zip", status=2).stderr
    assert (Path("pack.zip").read_text(), set(Path().iterdir())) == ("earlier", before)
