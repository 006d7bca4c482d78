"""Whatever is typed, a run either succeeds and reconciles, or exits with 2."""

import random
import tomllib
from pathlib import Path

import pytest
import tomlkit
from click.testing import CliRunner

from hydroledger.cli import cli
from ledger.assumptions.layering import Named, inside, section_of
from ledger.assumptions.loading import build_project, parse_settings, validated
from ledger.assumptions.project import Project
from ledger.core.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# Every section, over a life short enough to run often.
TEXT = """
project = { name = "Full", currency = "INR", unit = "lakh" }
timeline = { start = 2027-04-01, construction_months = 14, operating_years = 5 }
construction = { phasing = ["40%", "60%"] }
assets.x = { cost = 1000, shared = "20%", book = { years = 5 }, tax = { method = "wdv", rate = "15%" } }
renovations.r = { cost = 50, year = 3 }
sharing = { method = "benefit", purposes = { power = { benefit = 400 }, x = { benefit = 90 } } }
loans.x = { share = "50%", rate = "9%", years = 3, reserve_months = 6, currency = "USD" }
grants.x = { amount = 50, year = 2, prepays = "x" }
equity.x = { currency = "USD", amount = 1 }
currencies.USD = { rate = 80, escalation = "2%" }
sales.x = { price = 5 }
income.x = { kind = "carbon", amount = 10 }
costs.x = { share_of_cost = "3%", vat = "5%" }
vat = { rate = "5%" }
working_capital = { receivable_months = 2, loan_share = "70%" }
tax = { rate = "30%", minimum_rate = "15%", credit_years = 3, loss_years = 2 }
dividends = { payout = "all", reserve = "10%" }
tariff = { return_on_equity = "15%" }
economic = { discount_rate = "6%" }
risk.x = { varies = "energy", distribution = "normal", sd = "5%" }

[energy]
capacity_mw = 2
losses = { x = "2%" }

[energy.river]
monthly_flows = [1, 1, 2, 3, 5, 8, 9, 9, 6, 3, 2, 1]
net_head_m = 50
design_flow = 4.8
efficiency = "85%"
"""
FULL = tomllib.loads(TEXT)

NUMBERS = "0 1 -1 2 0.5 0.3 12 100 240 2030 1e-9 5e-324 1e7 1e12 1e15 1e308 nan inf 100% 99.999% -50% 0.0001%"
OTHERS = """true false x "" [] {} [0] [1] [[1]] [nan] {1=0} {2=1} {x=1} {x={}} 2027-01-01 12:00:00 all wacc
levellised cost-plus sculpted from-cash annuity subordinated rolled-up land month "\\u0000" 万"""
ODD = [*NUMBERS.split(), *OTHERS.split(), "0x" + "f" * 5000, "[" * 200 + "]" * 200, "y" * 3000]


def paths_in(shape, path=()):
    """Every key that the models know, under the names that the project above uses."""
    if isinstance(shape, Named):
        names = [{"renovations": "r", "currencies": "USD"}.get(path[-1], "x")]
    else:
        names = section_of(shape).model_fields if section_of(shape) else ()
    for name in names:
        yield ".".join((*path, name))
        yield from paths_in(inside(shape, name), (*path, name))


PATHS = list(paths_in(Project))


def run(*settings):
    arguments = ["run", "fuzz.toml", "--no-record", *(f"--set={setting}" for setting in settings)]
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    assert result.exit_code in (0, 2), (settings, result.output)
    assert result.exit_code == 0 or result.stderr.startswith("Error: ")
    return result.exit_code


def loads(settings):
    try:
        project = build_project(FULL, parse_settings(settings))
    except InputError as error:
        for problem in error.problems:
            assert problem.where and (problem.cure or "did you mean" in problem.what), settings
        return False
    assert validated(project.resolved()) == project, settings
    return True


def test_odd_values_of_every_key_are_refused_with_a_cure_or_run():
    draw = random.Random(1)
    settings = [f"{path}={draw.choice(ODD)}" for path in PATHS]
    accepted = [setting for setting in settings if loads([setting])]
    Path("fuzz.toml").write_text(tomlkit.dumps(FULL), encoding="utf-8")
    statuses = [run(setting) for setting in draw.sample(accepted, 25)]
    assert statuses.count(0) > 15


def test_odd_paths():
    draw = random.Random(2)
    Path("fuzz.toml").write_text(TEXT, encoding="utf-8")
    endings = [".1", ".0", ".1.1", ".x", ".", '."', ".٣", "." + "9" * 5000, ".a" * 2000]
    assert {run(f"{draw.choice(PATHS)}{ending}=1") for ending in endings * 3} <= {0, 2}


def test_damaged_text():
    draw, statuses = random.Random(3), []
    for _ in range(50):
        at = draw.randrange(len(TEXT))
        slip = draw.choice(["", *"\"'[]{}=,.#%\\\n\0“＝9e-"])
        Path("fuzz.toml").write_text(TEXT[:at] + slip + TEXT[at + draw.randrange(3) :], encoding="utf-8")
        statuses.append(run())
    assert set(statuses) == {0, 2}
