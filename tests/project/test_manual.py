"""The manual's commands and code run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from hydroledger.cli import cli
from tests.projects import command

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIALS = ("appraising", "audit", "tracking", "cases", "sizing")


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def calls(page):
    lines = [line for block in blocks(page, "console") for line in block.splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("hydroledger ")]


@pytest.mark.parametrize("page", [page for page in PAGES if calls(page)], ids=lambda page: page.name)
def test_a_pages_commands_run_in_order_in_an_empty_folder(page, monkeypatch):
    monkeypatch.setenv("HYDROLEDGER_KEY", "key.pem")
    printed = ""
    for call in calls(page):
        output = command(*call).stdout
        assert output, call
        printed += " " + " ".join(output.split())
    if page.stem in TUTORIALS:
        shown = [" ".join(line.split()) for block in blocks(page, "text") for line in block.splitlines()]
        assert shown and [line for line in shown if line not in printed] == []
        assert f"]({page.stem}.png)" in page.read_text(encoding="utf-8")


def test_no_command_hides_in_a_block_that_is_not_run():
    for page in PAGES:
        shown = re.findall(r"^(?:\$ )?hydroledger [a-z]+ ", page.read_text(encoding="utf-8"), re.MULTILINE)
        assert len(shown) <= len(calls(page)), page.name


def test_the_python_example_runs(capsys):
    (example,) = blocks(ROOT / "docs" / "interface.md", "python")
    exec(example, {})
    assert "kWh × 0.08" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_every_page_and_command_is_listed():
    readme, interface = (
        (ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/interface.md")
    )
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in cli.commands if f"`{name}`" not in interface] == []
