import re
import tomllib
from pathlib import Path

import pytest

import hydroledger
from hydroledger.cli.start import init
from ledger.assumptions import starting
from ledger.assumptions.presets import PRESETS, catalogue, load_preset
from tests.projects import AHEC, command, command_json

EXAMPLES = list(catalogue(starting.EXAMPLES))


def files():
    return sorted(path.name for path in Path().iterdir())


def test_the_starter_runs_cleanly_and_says_what_to_do_next():
    said = command("init", "Kali Khola.toml").stdout
    assert 'hydroledger run "Kali Khola.toml"' in said and "FILL IN" in said
    result = command_json("run", "Kali Khola.toml", "--no-record")
    assert (result["project"]["id"], result["warnings"]) == ("kali-khola", [])


def test_a_file_called_project_takes_its_id_from_its_folder():
    Path("高河口").mkdir()
    command("init", "高河口/project.toml")
    assert hydroledger.load("高河口/project.toml").id == "高河口"


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_has_an_id_and_reconciles(name):
    assert command_json("init", "p.toml", "--example", name)["files"][0] == "p.toml"
    assert tomllib.loads(Path("p.toml").read_text(encoding="utf-8"))["project"]["id"]
    assert all(hydroledger.appraise("p.toml").checks.values())


@pytest.mark.parametrize("name", ["ahec-2mw", "ahec", "AHEC 2MW"])
def test_the_ahec_example_is_the_published_case(name):
    command("init", "p.toml", "--example", name)
    assert hydroledger.load("p.toml").to_dict() == hydroledger.load(AHEC).to_dict()


@pytest.mark.parametrize("name", catalogue(PRESETS))
def test_a_form_shows_every_value_of_its_preset_and_runs(name):
    command("init", "p.toml", "--preset", name)
    text = Path("p.toml").read_text(encoding="utf-8")
    assert "FILL IN" not in text.partition("Nothing below needs filling in")[2]
    for norm in load_preset(name).norms:
        assert f"# {norm.standing}: {norm.source}\n" in text
    alone = hydroledger.load("p.toml", {"project.preset": False}).to_dict()
    alone["project"]["preset"] = name
    appraisal = hydroledger.appraise("p.toml")
    assert alone == appraisal.project.to_dict()
    assert all(appraisal.checks.values()) and appraisal.indicators["fnpv"] > 0


def test_the_help_lists_what_is_shipped():
    listed = re.findall(r"(?:Examples|Presets): (.+)\.", init.help)
    assert [names.split(", ") for names in listed] == [EXAMPLES, list(catalogue(PRESETS))]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--example", "big"], f"--example: there is no 'big'. Use one of: {', '.join(EXAMPLES)}"),
        (["--example", "../presets/china"], "--example: there is no"),
        (["--preset", "india"], "--preset: there is no 'india'. Use one of: ahec-2012, china, india-2026"),
        (["--preset", "china", "--example", "ahec"], "--preset: cannot be given with --example"),
    ],
)
def test_a_wrong_name_lists_the_choices(arguments, message):
    assert message in command("init", "p.toml", *arguments, status=2).stderr
    assert files() == []


@pytest.mark.parametrize("mine", ["p.toml", "bankable-flows.csv"])
def test_nothing_is_written_if_any_file_is_in_the_way(mine):
    Path(mine).write_text("mine")
    assert "--force" in command("init", "p.toml", "--example", "bankable", status=2).stderr
    assert (files(), Path(mine).read_text()) == ([mine], "mine")
    command("init", "p.toml", "--example", "bankable", "--force")
    assert files() == ["bankable-flows.csv", "p.toml"] and Path(mine).read_bytes() != b"mine"


def test_an_unchanged_side_file_is_not_in_the_way():
    for name in ("a.toml", "b.toml"):
        command("init", name, "--example", "bankable")
    assert files() == ["a.toml", "b.toml", "bankable-flows.csv"]


def test_a_full_disk_leaves_nothing(monkeypatch):
    write = Path.write_bytes

    def write_until_full(path, content):
        write(path, content[:10])
        if path.suffix == ".csv":
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_until_full)
    assert "No space left" in command("init", "p.toml", "--example", "bankable", status=2).stderr
    assert files() == []


@pytest.mark.parametrize("path", [".", "none/p.toml", "bankable-flows.csv"])
def test_a_path_that_cannot_be_the_file(path):
    command("init", path, "--example", "bankable", "--force", status=2)
    assert files() == []
