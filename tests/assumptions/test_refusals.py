"""A bad file exits with 2, names the path and the cure, and records nothing."""

from pathlib import Path

import pytest

import hydroledger
from tests.projects import AHEC, command

TEXT = AHEC.read_text(encoding="utf-8")


def errors(*replacements):
    text = TEXT
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    Path("bad.toml").write_text(text, encoding="utf-8")
    result = command("run", "bad.toml", status=2)
    assert result.stdout == "" and [path.name for path in Path().iterdir()] == ["bad.toml"]
    return [line.removeprefix("Error: ") for line in result.stderr.splitlines()]


REFUSALS = [
    ('rate = "13%"', "rate = 13", 'loans.term.rate: 13 would be 1300%; did you mean "13%"?'),
    ("takes_idc", "take_idc", 'assets.building.take_idc: is not a key. Did you mean "takes_idc"?'),
    (
        "[timeline]",
        "capacity_mw = 2\n[timeline]",
        "project.capacity_mw: is not a key. Move it under [energy]",
    ),
    ("operating_years = 35", "", "timeline.operating_years: is missing. Add it. The plant's life."),
    ('"60%"]', '"50%"]', "construction.phasing: adds up to 90%. Make the shares add up to 100%"),
    (
        "years = 12",
        "years = 36",
        "loans.term.years: reaches year 36, but the plant runs for 35 years. "
        "Shorten it, or raise timeline.operating_years",
    ),
    (
        "10_510_000",
        "20_000_000",
        "energy.annual_kwh: is more than the 17,520,000 kWh that 2 MW can make in a year. "
        "Give energy in kWh and capacity in MW",
    ),
    (
        'prepays = "term"',
        'prepays = "terms"',
        'grants.capital_subsidy.prepays: "terms" is not in [loans]. Did you mean "term"?',
    ),
    (
        "cost = 750",
        "cost = nan",
        "assets.building.cost: must be a finite number no larger than 10^15. Write it like 750 or 1.5",
    ),
    ("cost = 750", "cost = 1e12", "assets.building.cost: is out of range. Give it in lakh, the project.unit"),
    ("cost = 750", "cost = -750", "assets.building.cost: is -750. Give a number that is at least 0"),
    (
        "cost = 750",
        "cost = 750 lakh",
        "assets.building.cost: '750 lakh' is not a number. Write it like 750 or 1.5, with no unit",
    ),
    (
        "years = 12",
        "years = 12\namount = 900",
        "loans.term.amount: cannot be given with share. Keep one of: share, amount, draws",
    ),
    (
        'rate = "13%"',
        'rate = { 2 = "13%" }',
        "loans.term.rate: has no value for year 1. Add a step such as { 1 = ... }",
    ),
    (
        "[sales.grid]",
        "[sales]",
        "sales.price: belongs to no item. Write it under a heading with a name of your own: [sales.NAME]",
    ),
    (
        "[costs.om]",
        "[costs.OM]\namount = 1\n[costs.om]",
        'costs.om: is given twice, also as "OM". Keep one',
    ),
    (
        "[costs.om]",
        "[sales.more]\nprice = 3\n[costs.om]",
        "sales: take 200% of energy. Give each its share, hours or months",
    ),
    ("[project]", "format = 2\n[project]", "format: this file is from a newer release. Upgrade hydroledger"),
    (
        "[assets.machinery]",
        "[assets.land]",
        "bad.toml, line 34: this is given twice: [assets.land]. "
        "Give each heading once, and each key once under it",
    ),
]


@pytest.mark.parametrize(("old", "new", "message"), REFUSALS, ids=[each[2][:40] for each in REFUSALS])
def test_a_fault_is_named_with_its_cure(old, new, message):
    assert errors((old, new)) == [message]


def test_faults_of_every_kind_are_reported_together():
    found = errors(
        (
            "annual_kwh = 10_510_000",
            'river = { file = "no.csv", net_head_m = 9, design_flow = 9, efficiency = 1 }',
        ),
        ('"60%"]', '"50%"]'),
        ("cost = 750", 'cost = "much"'),
        ("loss_years", "los_years"),
        ("years = 12", "years = 36"),
        ('prepays = "term"', 'prepays = "bank"'),
    )
    assert [line.partition(":")[0] for line in found] == [
        "no.csv",
        "construction.phasing",
        "assets.building.cost",
        "tax.los_years",
        "loans.term.years",
        "grants.capital_subsidy.prepays",
    ]


def test_a_line_that_cannot_be_mended_is_shown_as_typed():
    typed = 'losses = { my loss" = 5%, b = "1%" }'
    (found,) = errors(("combine_losses", f"{typed}\ncombine_losses"))
    assert found.startswith("bad.toml, line 18: ") and typed in found


def test_a_date_with_two_readings_names_both():
    assert "4 January 2013 or 1 April 2013" in errors(("2013-04-01", "01/04/2013"))[0]


@pytest.mark.parametrize(
    ("addition", "words"),
    [
        ("x = " + "[" * 5000, "nested too deeply"),
        ("x" + ".x" * 500_000 + " = 1", "nested too deeply"),
        ("x = " + "{ x = " * 20 + "1" + " }" * 20, "Keep to 12 levels"),
        ("x = [" + "1," * 50_001 + "]", "Keep to 50,000"),
        (
            "".join(f"[assets.a{n}]\ncost = 1\n" for n in range(200)),
            "assets: has too many items. Give at most 200",
        ),
        ("#" * 2_100_000, "2 MB"),
    ],
    ids=["brackets", "key", "tables", "values", "assets", "bytes"],
)
def test_limits(addition, words):
    assert words in errors(("[appraisal]", f"{addition}\n[appraisal]"))[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"project.unit": "thousand"}, "per kW is implausible"),
        ({"sales.grid.price": 2820}, "per kWh is implausible"),
        ({"sales.grid.price": 2820, "project.currency": "XXX"}, "of project cost are implausible"),
        ({"energy.annual_kwh": 10_510}, "load factor of 0.06% is implausible"),
        ({"assets.land.kind": False}, "assets.land is depreciated"),
    ],
)
def test_an_implausible_project_runs_with_a_warning(settings, words):
    assert any(words in warning for warning in hydroledger.appraise(AHEC, settings).warnings)
