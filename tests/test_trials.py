"""Small inputs with values that were worked out apart from the product. `trials.toml` gives each working."""

import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from tests.projects import command

FOLDERS = sorted(file.parent for file in Path(__file__).parent.glob("trials/*/trials.toml"))
TRIALS = {
    f"{folder.name}/{name}": (folder, trial)
    for folder in FOLDERS
    for name, trial in tomllib.loads((folder / "trials.toml").read_text(encoding="utf-8")).items()
}


def answer(line, status=0):
    return json.loads(command(*shlex.split(line), "--format", "json", status=status).stdout)


def find(data, path):
    """Through objects, through lists by `key` or `name`, and through a table's row and column."""
    columns = []
    for part in path.split("/"):
        if isinstance(data, dict) and "rows" in data:
            columns, data = data["columns"], data["rows"]
        if isinstance(data, list):
            data = next(item for item in data if part in (item.get("key"), item.get("name")))
        else:
            data = data["values"][columns.index(part)] if part in columns else data[part]
    return data


@pytest.mark.parametrize(("folder", "trial"), TRIALS.values(), ids=TRIALS)
def test_trial(folder, trial):
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    for line in trial.get("first", ()):
        answer(line)
    result = answer(trial["ask"], trial.get("exit", 0))
    assert trial.keys() & {"want", "warn", "alike"}
    for path, wanted in trial.get("want", {}).items():
        if isinstance(wanted, dict):
            assert wanted.get("least", -1e99) <= find(result, path) <= wanted.get("most", 1e99), path
        else:
            expected = pytest.approx(wanted[0], abs=wanted[1]) if isinstance(wanted, list) else wanted
            assert find(result, path) == expected, path
    if "warn" in trial:
        assert re.search(trial["warn"], " ".join(result["warnings"]), re.IGNORECASE)
    for path, tolerance in trial.get("alike", {}).items():
        assert find(result, path) == pytest.approx(find(answer(trial["like"]), path), abs=tolerance), path
