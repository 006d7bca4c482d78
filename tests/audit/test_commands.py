"""What holds for every command that reads a ledger."""

from pathlib import Path

import pytest
from sqlalchemy import make_url

from tests.audit.support import write_project
from tests.projects import command, command_json

REPORTS = [
    "show profit_loss indicators",
    "show balance_sheet --book actual",
    "journal --book actual",
    "log",
    "explain cover dscr Y1",
    "diff 1 base",
    "export --to beancount",
    "export --to hledger --book actual",
    "verify",
]
WRITING_FILES = ["pack out.zip", "report out.html", "seal", "copy --to copy.db"]


def outputs(*options):
    return [command(*report.split(), *options).stdout_bytes for report in REPORTS]


@pytest.fixture(scope="module")
def expected(master):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "100")
        return outputs("--db", master / "hydroledger.db")


def test_as_recorded_gives_past_reports_byte_for_byte(ledger, expected):
    head, then = command_json("log")["head"], expected
    assert all(head["hash"].encode() in text for text in then)
    command("run", "weir.toml", "--set", "sales.grid.price=0.2")
    command("approve")
    command("reopen", "2031-01", "--reason", "late invoice")
    command("reverse", "1", "--reason", "wrong", "--date", "2031-01-05")
    assert outputs("--as-recorded", head["position"]) == then
    assert command(*REPORTS[0].split()).stdout_bytes != then[0]


def test_reading_leaves_a_read_only_file_as_it_is(ledger):
    folder = Path("locked")
    folder.mkdir()
    file = ledger.rename(folder / "sponsor.db")
    before = file.read_bytes(), file.stat().st_mtime_ns
    file.chmod(0o444)
    folder.chmod(0o555)
    try:
        for args in (*REPORTS, *WRITING_FILES):
            command(*args.split(), "--db", file)
        assert (file.read_bytes(), file.stat().st_mtime_ns, list(folder.iterdir())) == (*before, [file])
    finally:
        folder.chmod(0o755)


@pytest.mark.parametrize("content", [b"x", b"date,amount\n" * 100])
def test_a_file_that_is_not_a_ledger_is_left_alone(ledger, content):
    Path("notes.db").write_bytes(content)
    uses = [(*args.split(), "--db", "notes.db") for args in (*REPORTS, *WRITING_FILES, "rebuild")]
    for args in (*uses, ("copy", "--to", "notes.db")):
        assert "not a hydroledger ledger" in command(*args, status=2).stderr
    assert Path("notes.db").read_bytes() == content


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_project_moves_with_its_hashes_and_seals(ledger, expected, new_database, kind):
    db, seal = new_database(kind), command_json("seal")["file"]
    command("run", write_project("other.toml", project={"name": "Other", "currency": "USD"}), "--db", db)
    there = ("--db", db, "--project", "weir")
    results = [
        command("copy", "--to", db),
        command("copy", "--to", db, "--format", "json"),
        command("rebuild", "--db", db),
        command("verify", "--seal", seal, "--db", db),
        command("verify", "--db", db, status=2),
        command("seal", "--out", "again.json", *there),
        command("pack", "out.zip", *there),
        command("copy", "--to", "back.db", *there),
    ]
    assert '"events": 0' in results[1].stdout
    assert outputs(*there) == expected
    assert command("log", "--db", "back.db").stdout == command("log").stdout
    if kind == "postgresql":
        url = make_url(db)
        wrong = url.set(password=f"not{url.password}").render_as_string(hide_password=False)
        results += [command("copy", "--to", wrong, status=2), command("verify", "--db", wrong, status=2)]
        assert not [result for result in results if url.password in result.output]
