from pathlib import Path

import pytest
from pytest import approx

import hydroledger
from ledger.assumptions.loading import load_project
from ledger.assumptions.starting import EXAMPLES
from ledger.core.messages import Message
from reports.analysis.sizing import sizes_around
from reports.formats.charts import drawing
from reports.formats.charts.river import river_charts, size_charts
from reports.labels.style import Style
from tests.projects import SMALL, command, command_json, years

SITE = Path(__file__).parents[1] / "trials" / "plant" / "site.toml"
PEAKING = EXAMPLES / "peaking" / "project.toml"


def site(settings):
    """With a short life, which is quicker to post."""
    return hydroledger.load(SITE, {"timeline.operating_years": 16} | settings)


def flows(result):
    return [design["design_flow"] for design in result["designs"]]


@pytest.fixture(scope="module")
def sized():
    return hydroledger.size(SITE, design_flow="4:24:1", units="1:3", require={"dscr_min": 1.72})


def test_estimates_follow_the_size():
    settings = {
        "energy.river.design_flow": 18,
        "construction.interest": "none",
        "assets.waterway.vat_amount": 100,
        "vat.rate": 0,
        "costs.om": {"amount": 90, "scales": {"with": "units", "from": 3}},
        "renovations.runner": {"cost": 10, "year": 9, "scales": {"with": "design_flow", "from": 6}},
    }
    found = hydroledger.appraise(SITE, settings)
    assert found.indicators["project_cost"] == approx(1000 * (3000 + 5600 * 2**0.6 + 5000 * 2**0.8), abs=0.02)
    assert years(found, "profit_loss", "operating_cost")[0] == approx(60_000)
    assert [x.postings[0].amount for x in found.entries() if x.rule == "renovation.spending"] == [30_000]
    assert all(found.checks.values())


def test_any_plants_estimate_may_follow_its_capacity():
    scales = {"with": "capacity", "from": 0.004, "exponent": 0.5}
    assert hydroledger.appraise(SMALL, {"assets.plant.scales": scales}).indicators["project_cost"] == 500
    with pytest.raises(hydroledger.InputError, match=r"design_flow needs \[energy.river\]"):
        hydroledger.load(SMALL, {"assets.plant.scales": scales | {"with": "design_flow"}})
    with pytest.raises(hydroledger.InputError, match="applies only to amount or wage"):
        site({"costs.om.scales": scales})


def test_a_grant_is_weighed_against_the_scaled_cost():
    """9,000 and 30% of equity pay for the 9,500 that 4.5 m3/s costs, but not for the 20,042 of 18."""
    terms = {"loans": False, "tariff.return_on_equity": "14%", "grants.state.amount": 9000}
    found = hydroledger.size(site(terms | {"energy.river.design_flow": 4.5}), design_flow=[4.5, 18])
    assert flows(found) == [4.5] and "tariff.loan_rate" in found["refused"][0]["reason"]
    with pytest.raises(hydroledger.InputError, match="equity_cap counts as a loan"):
        site(terms | {"grants.state.amount": 10_000, "energy.river.design_flow": 18})


def test_an_estimate_for_a_far_other_size_is_questioned():
    project = site({"assets.machinery.scales": {"with": "capacity_mw", "from": 8000}})
    said = "assets.machinery was estimated for capacity_mw = 8,000"
    for found in (hydroledger.appraise(project).to_dict(), hydroledger.size(project, design_flow=9)):
        assert any(said in each for each in found["warnings"])
    assert not any("was estimated" in each for each in hydroledger.appraise(SITE).to_dict()["warnings"])


@pytest.mark.parametrize(
    ("capacity", "shown"),
    [(13.03051, "13.03"), (2, "2"), (12.375, "12.375"), (0.025, "0.025"), (0.43217, "0.432")],
)
def test_a_capacity_is_shown_as_a_rating(capacity, shown):
    assert (
        Style()
        .say(Message("words.plant", capacity=capacity, months=1, years=1, unit=""))
        .startswith(f"{shown} MW")
    )


def test_a_plan_that_is_not_recorded_is_said_to_be_so(tmp_path):
    asked = ("--design-flow", 9, "--require", "dscr_min=9", "--plan", "best", "--db", tmp_path / "x.db")
    assert "the plan best was not recorded" in command("size", SITE, *asked).stderr


def test_solve_moves_the_design_flow():
    found = hydroledger.solve(SITE, "energy.river.design_flow", "capacity_mw", 12)
    run = hydroledger.appraise(SITE, {"energy.river.design_flow": found["value"]})
    assert run.indicators["capacity_mw"] == approx(12, rel=1e-4)
    assert (
        run.indicators["project_cost"] == found["indicators"]["project_cost"] > found["base"]["project_cost"]
    )


def test_the_dry_seasons_share():
    found = hydroledger.appraise(SITE, {"energy.dry_months": [12, 1, 2]})
    river = found.table("river")
    dry = sum(river[month]["value"] for month in ("12", "1", "2"))
    assert found.indicators["dry_share"] == approx(dry / river["mean_kwh"]["value"])
    assert hydroledger.appraise(SITE).indicators["dry_share"] is None


@pytest.mark.parametrize(
    ("source", "settings", "ranges"),
    [
        (SITE, {"loans.bank.repayment": "sculpted", "loans.bank.target_dscr": 1.7}, {"units": "1,3"}),
        (SITE, {"energy.river.design_flow": 7}, {"turbine": "francis,pelton"}),
        (PEAKING, {}, {"pondage": [0, 30_000], "penstock_diameter": "1.3,1.7"}),
    ],
)
def test_every_design_has_the_figures_of_its_own_run(source, settings, ranges):
    project = hydroledger.load(source, settings)
    for design in hydroledger.size(project, design_flow=[5.5, 11], **ranges)["designs"]:
        own = {name: design[name] for name in ("design_flow", "units", "turbine", "pondage_m3")}
        own |= {"penstock.diameter_m": design["penstock_diameter_m"]} if source == PEAKING else {}
        run = hydroledger.appraise(project, {f"energy.river.{name}": value for name, value in own.items()})
        assert design["indicators"] == run.indicators


def test_the_best_is_the_best_that_qualifies(sized):
    qualifying = [x for x in sized["designs"] if x["indicators"]["dscr_min"] >= 1.72]
    assert qualifying == [x for x in sized["designs"] if not x["fails"]]
    assert sized["best"] == max(qualifying, key=lambda x: x["indicators"]["fnpv"])
    assert sized["binding"] == ["dscr_min"] and "What binds: Minimum DSCR of at least 1.72" in sized.text()
    near = [
        x["design_flow"]
        for x in qualifying
        if x["indicators"]["fnpv"] >= 0.99 * sized["best"]["indicators"]["fnpv"]
    ]
    assert sized["near_best"]["design_flow"] == [min(near), max(near)]
    assert len(sized.text("csv").strip().splitlines()) == 1 + 63


def test_exceedance_is_the_share_of_the_time(sized):
    by_flow = {x["design_flow"]: x["exceedance"] * 365 for x in sized["designs"]}
    assert [by_flow[flow] for flow in (12, 13, 24)] == approx([30 + 31 + 31 + 30, 31 + 31 + 30, 31])


@pytest.mark.parametrize("timing", [{}, {"appraisal.timing": "dated"}])
def test_at_the_differential_irr_two_sizes_are_worth_the_same(timing):
    settings = {"timeline.start": "2027-08-01", "timeline.year_starts": 1, "timeline.construction_months": 20}
    settings |= {"economic": {"price": 0.08, "discount_rate": "8%"}} | timing
    smaller, larger = hydroledger.size(site(settings), design_flow="6,10")["designs"]
    assert smaller["differential_irr"] is None
    settings |= {"appraisal.discount_rate": larger["differential_irr"]}
    settings |= {"economic.discount_rate": larger["differential_eirr"]}
    first, second = (x["indicators"] for x in hydroledger.size(site(settings), design_flow="6,10")["designs"])
    assert (first["fnpv"], first["enpv"]) == approx((second["fnpv"], second["enpv"]), abs=1)


@pytest.mark.parametrize(
    ("options", "flow"),
    [
        ({"require": "project_cost=14000"}, 8),  # in thousands, and at most
        ({"require": ["capacity_mw<=6"]}, 6),
        ({"minimise": "project_cost", "require": ["capacity_mw >= 10"]}, 12),
        ({"maximise": "annual_energy"}, 12),
    ],
)
def test_any_indicator_is_an_aim_or_a_requirement(options, flow):
    assert hydroledger.size(SITE, design_flow="4:12:2", **options)["best"]["design_flow"] == flow


def test_warnings():
    def warnings(settings, **ranges):
        return " ".join(hydroledger.size(site(settings), **ranges)["warnings"])

    assert "assets.headworks" in warnings({}, design_flow="6,11,20")
    fixed = {"assets.headworks.scales": {"with": "units", "from": 2, "exponent": 0}}
    assert warnings(fixed, design_flow="6,11,20") == ""
    assert "at 6 m³/s, is at the edge" in warnings(fixed, design_flow="4:6:1")
    assert "another unit comes free" in warnings(fixed, units="1:2")
    flat = {"assets.waterway.scales": False, "assets.machinery.scales": False}
    assert "No cost scales with the design flow" in warnings(flat, design_flow="4,6")
    assert "capacity_mw is given" in warnings({"energy.capacity_mw": 8}, design_flow="4,6")


def test_impossible_designs_are_named_and_spoil_no_others():
    found = hydroledger.size(SITE, turbine="kaplan,francis", design_flow="6,9")
    assert [x["turbine"] for x in found["refused"]] == ["kaplan"] * 2 and flows(found) == [6, 9]
    # The largest plant costs more than a ledger can hold.
    found = hydroledger.size(site({"assets.waterway.scales.exponent": 3}), design_flow="9,12,9e6")
    assert [x["design_flow"] for x in found["refused"]] == [9e6] and flows(found) == [9, 12]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("1:1.3:0.1", [1, 1.1, 1.2, 1.3]), ("9; 4 ,6", [4, 6, 9]), ("７：７", [7]), (8, [8])],
)
def test_ranges_as_typed(text, expected):
    assert flows(hydroledger.size(SITE, design_flow=text)) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"design_flow": "24:4"}, "Write 4:24"),
        ({"design_flow": "0:4"}, "above 0"),
        ({"design_flow": "4:24:0"}, "above 0"),
        ({"design_flow": "1:900:0.001"}, "larger step"),
        ({"design_flow": "4-24"}, "4:24"),
        ({"units": "1:3:0.5"}, "whole number"),
        ({"pondage": "0,50,000"}, "Write 50000"),
        ({"pondage": "0:900"}, "peak_hours"),
        ({"penstock_diameter": "1:2"}, "needs a penstock"),
        ({"turbine": "kaplan"}, "no design is possible"),
        ({"require": "dscr_min"}, "needs an indicator and a level"),
        ({"maximise": "fnvp"}, "fnpv"),
        ({"require": "dry_share=30%"}, "dry_months"),
    ],
)
def test_faults(options, message):
    with pytest.raises(hydroledger.InputError, match=message):
        hydroledger.size(SITE, **options)


def test_the_best_design_is_recorded_and_verifies():
    best = command_json("size", SITE, "--design-flow", "6:14:4", "--units", "1:2", "--plan", "best")["best"]
    assert hydroledger.Ledger().open("best").indicators == best["indicators"]
    command("verify")
    failed = command_json(
        "size", "--book", "best", "--require", "dscr_min=9", "--plan", "none", "--lang", "zh"
    )
    assert failed["best"] is None and "book" not in failed


def test_charts():
    project = load_project(PEAKING)
    with drawing.settings():
        style = Style.of(project, "zh")
        charts = [*river_charts(project, style), *size_charts(sizes_around(project), style)]
    assert [chart.key for chart in charts] == ["flow-duration", "energy-by-month", "energy-by-year", "size"]
    assert all(style.say(chart.note) for chart in charts) and "高峰时段" in charts[1].svg
    assert sizes_around(load_project(SITE, {"energy.capacity_mw": 8})) is None
