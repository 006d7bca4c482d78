"""Every worked case, through the command, against the figures of its source."""

import csv

import pytest

from tests.projects import CASES, command_json

FOLDERS = sorted(folder for folder in CASES.iterdir() if folder.is_dir())


def _sensitivity(project, factor, changes):
    runs = command_json("sensitivity", project, "--factor", factor, f"--changes={changes}")["runs"]
    return {f"{run['change']:.0%}": run["indicators"] for run in runs}


def _figures(appraisal, project, line):
    """The product's figures for a line of expected.csv, by column."""
    table, _, factor = line["table"].partition(":")
    if table == "indicators":
        return {"": appraisal["indicators"][line["row"]]}
    if table == "sensitivity":
        runs = _sensitivity(project, factor, line["from"])
        return {change: runs[change][line["row"]] for change in line["from"].split()}
    columns, rows = (appraisal["tables"][table][part] for part in ("columns", "rows"))
    (values,) = (row["values"] for row in rows if row["key"] == line["row"])
    first = columns.index(line["from"])
    return dict(zip(columns[first:], values[first:], strict=True))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_case_agrees_with_its_source(folder):
    project = folder / "project.toml"
    appraisal = command_json("run", project, "--no-record")
    assert [check["name"] for check in appraisal["checks"] if not check["ok"]] == []
    lines = list(csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines()))
    assert lines
    wrong = []
    for line in lines:
        expected, scale = list(map(float, line["values"].split())), float(line["scale"])
        found = list(_figures(appraisal, project, line).items())[: len(expected)]
        for figure, (column, value) in zip(expected, found, strict=True):
            if value is None or not abs(value / scale - figure) <= float(line["tolerance"]):
                wrong.append(f"{line['table']} {line['row']} {column}: {value} is not {figure} × {scale:g}")
    assert wrong == []
