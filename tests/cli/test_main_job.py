"""run, show, journal and log, as a user calls them."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from rich.cells import cell_len

from tests.projects import AHEC, case, command, command_json


def process(*args, **environment):
    call = [sys.executable, "-m", "hydroledger", *map(str, args)]
    return subprocess.run(call, capture_output=True, env=os.environ | environment, check=False)


def test_run_prints_one_screen_and_its_warnings_apart():
    result = command("run", AHEC)
    lines = result.stdout.splitlines()
    assert len(lines) <= 30
    assert max(map(len, lines)) <= 100
    for text in ("1,415.97", "15.74%", "2,713.28", "All 11 reconciliation checks pass", "base@1", "Next:"):
        assert text in result.stdout
    assert "-19.13%" in result.stderr
    assert "Warning" not in result.stdout


def test_show_reads_from_the_ledger_what_run_printed():
    assert command_json("run", AHEC) == command_json("show")


def test_only_a_change_makes_a_version_and_old_ones_stay_readable():
    first = command_json("run", AHEC)
    assert "Nothing has changed" in command("run", AHEC).stdout
    second = command_json("run", AHEC, "--set", "loans.term.rate=12%")
    command("run", AHEC, "--plan", "other")
    assert [event["summary"].partition(":")[0] for event in command_json("log")["events"]] == [
        "base@1",
        "base@2",
        "other@1",
    ]
    assert first["tables"] != second["tables"]
    assert command_json("show", "--book", "base@1")["tables"] == first["tables"]
    assert command_json("show")["tables"] == second["tables"]
    assert command_json("show", "--as-recorded", 1) == first


def test_no_record_and_a_bad_file_leave_no_ledger():
    command("run", AHEC, "--no-record")
    assert (
        'loans.term.rate: 13 would be 1300%; did you mean "13%"?'
        in command("run", AHEC, "--set", "loans.term.rate=13", status=2).stderr
    )
    assert list(Path().iterdir()) == []


def test_several_projects_share_a_ledger():
    command("run", AHEC)
    assert "profit_loss --project sam-cross-check" in command("run", case("sam-annuity")).stdout
    assert "--project: ahec-2-mw-example, sam-cross-check" in command("show", status=2).stderr
    assert command_json("show", "loans", "--project", "sam-cross-check")["project"]["currency"] == "USD"


@pytest.mark.parametrize(("width", "lang"), [(80, "en"), (60, "zh"), (200, "en")])
def test_show_fits_every_year_to_the_terminal(monkeypatch, width, lang):
    monkeypatch.setenv("COLUMNS", str(width))
    command("run", AHEC)
    *lines, head = command("show", "--lang", lang).stdout.splitlines()
    assert max(map(cell_len, lines)) <= width
    assert command_json("log")["head"]["hash"] in head
    words = command("show", "balance_sheet", "--lang", lang).stdout.split()
    assert [word for word in words if word[0] in "CY" and word[1:].isdigit()] == command_json("show")[
        "tables"
    ]["form_b1"]["columns"]


def test_an_unknown_table_gets_the_nearest():
    command("run", AHEC)
    assert 'Did you mean "profit_loss"?' in command("show", "profit_and_loss", status=2).stderr


def test_the_journal_filters_and_explains():
    command("run", AHEC)
    wanted = ("--year", "Y1", "--rule", "debt.interest", "--until", "June 2015")
    (entry,) = command_json("journal", *wanted)["entries"]
    assert entry["memo"] == "average balance 98,324,850.01 × 13% × 3 ÷ 12"
    assert [posting["amount"] for posting in entry["postings"]] == [3_195_557.63, -3_195_557.63]
    assert "31,95,557.63" in command("journal", *wanted).stdout
    rows = list(csv.DictReader(io.StringIO(command("journal", "--layer", "tax", "--format", "csv").stdout)))
    assert {row["account"].partition(":")[0] for row in rows} == {"Tax"}


@pytest.mark.parametrize("name", ["=1+1", "<script>", 'a "b" *c*|d', "two\nlines \x1b[31m"])
def test_a_users_name_stays_text(name):
    Path("p.toml").write_text(
        case("gaohekou").read_text(encoding="utf-8").replace("costs.running", "costs.x"), encoding="utf-8"
    )
    quoted = name.replace('"', '\\"').replace("\n", "\\n").replace("\x1b", "\\u001b")
    Path("p.toml").write_text(
        Path("p.toml").read_text(encoding="utf-8").replace("assets.plant", f'assets."{quoted}"'),
        encoding="utf-8",
    )
    command("run", "p.toml", "--set", f'project.name="{quoted}"')
    rows = list(
        csv.reader(io.StringIO(command("show", "project_cost", "--format", "csv").stdout, newline=""))
    )
    assert rows[1][2:4] == ["'=1+1" if name == "=1+1" else name, "6130000.0"]
    assert "\x1b" not in command("show").stdout
    markdown = command("show", "project_cost", "--format", "markdown").stdout
    assert "<script>" not in markdown
    assert {line.replace("\\|", "").count("|") for line in markdown.splitlines() if line.startswith("|")} == {
        4
    }


def test_help_imports_nothing_heavy():
    imported = process("--help", PYTHONPROFILEIMPORTTIME="1").stderr.decode()
    assert "click" in imported
    assert not [name for name in ("numpy", "pydantic", "sqlalchemy") if name in imported]


def test_output_survives_a_code_page_and_odd_paths():
    folder = Path("小水电 project")
    folder.mkdir()
    (folder / "परियोजना.toml").write_bytes(AHEC.read_bytes())
    ledger = ("--db", folder / "账 本.db")
    assert (
        process("run", folder / "परियोजना.toml", "--lang", "zh", *ledger, PYTHONIOENCODING="cp437").returncode
        == 0
    )
    assert b"x 13% x 3 / 12" in process("journal", *ledger, PYTHONIOENCODING="cp1251").stdout
    in_csv = process("show", "form_b1", "--format", "csv", "--lang", "zh", *ledger, PYTHONIOENCODING="cp1252")
    assert "现金流入" in in_csv.stdout.decode("utf-8")


def test_a_pipe_that_closes_is_no_error():
    command("run", AHEC)
    with subprocess.Popen(
        [sys.executable, "-m", "hydroledger", "journal"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as call:
        assert call.stdout.readline().startswith(b"2014-03-31")
        call.stdout.close()
        assert call.stderr.read() == b""
    assert call.returncode == 0


def test_a_sound_project_that_does_not_pay_is_told_what_would_close_the_gap():
    support = command_json("run", case("gaohekou"))["support"]
    price = support["tariff"]["value"]
    assert support["tariff"]["text"] in " ".join(command("run", case("gaohekou")).stdout.split())
    supported = command_json("run", case("gaohekou"), "--set", f"sales.grid.price={price}")
    assert (supported["verdict"]["outcome"], supported["support"]) == ("feasible", None)
    assert supported["indicators"]["firr"] == pytest.approx(0.10, abs=1e-4)


def test_the_shell_completes_commands_and_choices():
    def completed(words):
        line = {
            "COMP_WORDS": words,
            "COMP_CWORD": str(words.count(" ")),
            "_HYDROLEDGER_COMPLETE": "bash_complete",
        }
        return process(**line).stdout.decode().split()

    assert completed("hydroledger sens") == ["plain,sensitivity"]
    assert completed("hydroledger show --by q") == ["plain,quarter"]
