"""Projects for tests, and the command as a user calls it."""

import json
from pathlib import Path

from click.testing import CliRunner

import hydroledger
from hydroledger.cli import cli

CASES = Path(__file__).with_name("cases")
AHEC = CASES / "ahec-2mw" / "project.toml"

# Round figures, so that a test can be checked on paper: it costs 1,000, and sells 1,000 kWh a year at 0.30.
SMALL = {
    "project": {"name": "Small", "currency": "USD"},
    "timeline": {"start": "2030-01-01", "construction_months": 0, "operating_years": 5},
    "energy": {"capacity_mw": 0.001, "annual_kwh": 1000},
    "assets": {"plant": {"cost": 1000}},
    "sales": {"grid": {"price": 0.3}},
}


def case(name):
    return CASES / name / "project.toml"


def small(settings=None):
    """The small project with some paths set, appraised and reconciled."""
    appraisal = hydroledger.appraise(SMALL, settings)
    assert all(appraisal.checks.values()), appraisal.to_dict()["checks"]
    return appraisal


def years(appraisal, table, row):
    """A row's figures for Y1, Y2 ..."""
    return [value for column, value in appraisal.table(table)[row].items() if column.startswith("Y")]


def command(*args, status=0):
    result = CliRunner().invoke(cli, list(map(str, args)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def command_json(*args, status=0):
    return json.loads(command(*args, "--format", "json", status=status).stdout)
