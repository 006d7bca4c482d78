from collections import Counter
from pathlib import Path

import pytest
from pytest import approx

import hydroledger
from ledger.assumptions.loading import build_project, revised, validated
from ledger.core import accounts as a
from ledger.core.errors import InputError
from reports.analysis.cases import case_project, cases_of
from reports.analysis.downside import downside
from reports.analysis.sensitivity import sensitivity
from tests.analysis.projects import LEVELLISED, LOAN, SCULPTED, alone, project, small_file
from tests.projects import SMALL, command, command_json
from tests.random_projects import random_project

DOWNSIDE = Path(__file__).with_name("inputs") / "downside.toml"
ANNUITY_LOAN = LOAN | {"loans.term.repayment": "annuity"}
PAYMENT = 600 * 0.1 / (1 - 1.1**-4)


def outcome(case, *settings):
    return downside(project(*settings, {"cases.x": case}), headroom=False).cases[1]


def test_a_dry_year_meets_the_loan_that_was_signed():
    result = hydroledger.cases(DOWNSIDE)
    base, dry, _ = (case["indicators"] for case in result["cases"])
    revenue = base["annual_energy"] * 0.06
    cfads, dry_cfads = revenue - 200_000, revenue * (1 - 1.28155 * 0.2) - 200_000
    assert (base["dscr_min"], dry["dscr_min"]) == approx((1.3, 1.3 * dry_cfads / cfads), abs=1e-4)
    assert dry["debt"] == base["debt"]
    falls = {each["name"]: each["change"] for each in result["break_even"]}
    assert falls == approx(dict.fromkeys(("energy", "price"), (cfads / 1.3 - cfads) / revenue), abs=1e-4)


@pytest.mark.parametrize(
    "loan", [LOAN, SCULPTED, {"loans.term": {"draws": [600], "rate": "10%", "years": 4}}]
)
def test_the_owners_pay_for_an_overrun_and_a_saving_cancels_its_share_of_the_loan(loan):
    base = alone(project(loan))
    overrun, saving = (outcome({"change": {"investment": change}}, loan) for change in ("20%", "-20%"))
    assert (overrun.indicators["debt"], overrun.extra_equity) == approx((base["debt"], 200))
    assert overrun.indicators["dscr_min"] == approx(base["dscr_min"], abs=1e-4)
    assert (saving.indicators["debt"], saving.extra_equity) == approx((0.8 * base["debt"], 0), abs=0.01)


def test_a_saving_in_a_sensitivity_run_cancels_its_share_of_a_sculpted_loan():
    result = sensitivity(project(SCULPTED), ["investment"], [-0.2, -0.1, 0.1, 0.2], switching=False)
    shares = [run.indicators["debt"] / result.base["debt"] for run in result.runs]
    assert shares == approx([0.8, 0.9, 1, 1], abs=1e-4)


def test_a_grant_meets_no_overrun():
    grant = {"grants.aid.share": "30%"}
    assert outcome({"change": {"investment": "20%"}}, grant).indicators["equity"] == approx(1200 - 300)
    assert outcome({"change": {"investment": "-20%"}}, grant).indicators["equity"] == approx(800 - 240)


def test_a_delay_and_dearer_money_raise_the_owners_bill_and_not_the_loan():
    settings = LOAN | {"timeline.construction_months": 12, "construction.interest": "equity"}
    late = outcome({"months_late": 6, "extra_interest": "2%"}, settings)
    # Half of 600 is owed on average for a year, at 12% in place of 10%, and then all of it for six months.
    assert (late.indicators["debt"], late.extra_equity) == approx((600, 300 * 0.02 + 600 * 0.06), abs=0.02)


@pytest.mark.parametrize("months", [7, 24, 31])
def test_a_delay_leaves_the_spending_and_the_draws_where_they_were(months):
    plan = project(
        {"timeline.construction_months": months, "construction.phasing": ["20%", "50%", "30%"]},
        {"loans.term": {"draws": [100, 300], "rate": "10%", "years": 4}, "timeline.step": "month"},
    )
    late = case_project(revised(plan, {"cases.x.months_late": 5}), "x")

    def by_month(each, account):
        found = Counter()
        for entry in hydroledger.appraise(each.resolved()).entries(account):
            if entry.rule in ("construction.spending", "debt.draw"):
                found[f"{entry.date:%Y-%m}"] += float(abs(entry.postings[0].amount))
        return found

    for account in (a.WORKS, a.TERM_LOANS):
        assert by_month(late, account) == approx(by_month(plan, account), abs=0.03) != {}


@pytest.mark.parametrize(("months", "drawn", "support"), [(0, 0, 80), (3, 30, 50), (12, 80, 0)])
def test_a_dry_season_that_runs_short_draws_the_reserve_and_then_needs_support(months, drawn, support):
    # Nothing is sold until September, so eight instalments of 10 fall due with no cash, in the first year.
    loan = {"amount": 480, "rate": "0%", "years": 4, "payments_per_year": 12, "reserve_months": months}
    seasons = {"energy.monthly_kwh": [0] * 8 + [250] * 4, "timeline.start": "2030-01-01"}
    dry = outcome({"change": {"energy": "-10%"}}, {"loans.term": loan}, seasons)
    assert (dry.indicators["cash_min"], dry.reserve_drawn, dry.support) == approx((-80, drawn, support))


def test_a_usual_case_that_gains_says_why():
    damages = {"timeline.construction_months": 12, "damages": {"due": "2031-01-01", "per_month": 50}}
    result = hydroledger.cases(hydroledger.load(SMALL, damages), names=["delay", "overrun"])
    assert [case["damages"] for case in result["cases"]] == [0, 300, 0]
    assert "delay is above the base case" in result.text()
    assert "overrun is above" not in result.text()


def test_a_sensitivity_run_says_that_a_share_loan_follows_an_overrun():
    plant = hydroledger.load(SMALL, LOAN)
    texts = [hydroledger.sensitivity(plant, factors=[x]).text() for x in ("investment", "energy")]
    assert ["share of project cost" in text for text in texts] == [True, False]


def test_a_price_that_was_solved_stays():
    npv = alone(project(LEVELLISED))["fnpv"]
    assert outcome({"set": {"assets.plant.cost": 1200}}, LEVELLISED).indicators["fnpv"] == approx(npv - 200)


def test_a_case_that_names_a_term_signs_that_deal_on_the_base_case():
    case = {"set": {"loans": {"term": {"target_dscr": 2}}}, "change": {"energy": "-20%"}}
    assert outcome(case, SCULPTED).indicators["dscr_min"] == approx(1.6, abs=1e-3)


def test_the_reserve_is_spent_before_the_sponsors_are_asked():
    terms = {"loans.term.reserve_months": 3, "covenants": {"lock_up_dscr": 1.2, "default_dscr": 1.05}}
    dry = outcome({"set": {"energy.output": ["30%", "100%"]}}, ANNUITY_LOAN, terms)
    assert (dry.reserve_drawn, dry.support) == approx((PAYMENT / 4, PAYMENT * 3 / 4 - 90), abs=0.02)
    assert [each.key for each in dry.breaches] == ["default_dscr", "lock_up_dscr"]
    mild = outcome({"change": {"energy": "-30%"}}, ANNUITY_LOAN, terms)
    assert [(each.key, each.worst) for each in mild.breaches] == [
        ("lock_up_dscr", approx(210 / PAYMENT, abs=1e-3))
    ]


def test_a_project_below_cover_is_told_the_rise_that_it_needs():
    energy, _ = downside(project(ANNUITY_LOAN, {"sales.grid.price": 0.15}), ["base"]).headroom
    assert energy.change == approx(PAYMENT / 150 - 1, abs=1e-3)


def test_the_usual_set_is_fitted_to_the_project():
    assert list(cases_of(project())) == ["low-energy", "dry-years", "overrun", "combined"]
    full = project(LOAN, {"timeline.construction_months": 12, "costs.om.amount": 20})
    base, *cases = downside(full, headroom=False).cases
    names = ["low-energy", "dry-years", "overrun", "delay", "running-costs", "interest", "combined"]
    assert [case.name for case in cases] == names
    assert all(case.indicators["equity_npv"] < base.indicators["equity_npv"] for case in cases)
    assert {case.indicators["debt"] for case in cases} == {base.indicators["debt"]}


def test_dry_years_strike_when_repayment_begins():
    graced = project(LOAN, {"loans.term.grace_years": 1, "energy.output": ["50%", "90%"]})
    assert case_project(graced, "Dry Years").energy.output.steps == ((1, 0.5), (2, 0.72), (5, 0.9))


@pytest.mark.parametrize("seed", range(6))
def test_a_case_that_changes_nothing_is_the_base_case(seed):
    base = build_project(random_project(seed), {"cases.same": {}})
    figures, same = alone(base), alone(case_project(base, "same"))
    for key in ("debt", "project_cost", "firr", "equity_irr", "dscr_min"):
        assert same[key] == (figures[key] and approx(figures[key], rel=1e-4))


def test_a_case_is_read_however_its_paths_are_typed(tmp_path):
    more = """
        loans.term = { share = "60%", rate = "10%", years = 4 }
        [cases.a]
        set = { "loans.term" = false, "timeline.start" = 2031-01-01 }
        change = { "sales.grid.price" = "-10%" }
        [cases.b]
        set.loans.term = false
        change.sales.grid.price = -0.1
    """
    file = small_file(tmp_path, more=more)
    typed = ("--set", "cases.c.set.sales.grid.price=0.27", "--set", 'cases.c.set."loans.term.share"=0%')
    _, *cases = command_json("cases", file, *typed)["cases"]
    assert [case["indicators"]["debt"] for case in cases] == [0, 0, 0]
    assert len({case["indicators"]["firr"] for case in cases}) == 1
    loaded = hydroledger.load(file)._assumptions
    assert validated(loaded.resolved()).resolved() == loaded.resolved()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cases.x.change": {"invesment": "10%"}}, 'cases.x: invesment.*Did you mean "investment"'),
        ({"cases.x.change": {"investment": 15}}, 'did you mean "15%"'),
        ({"cases.x.set": {"energy.outpt": "90%"}}, 'cases.x: energy.outpt.*"output"'),
        ({"cases.x.set": "p90"}, "must be paths with values"),
        ({"cases.x.change": {"energy": "900%"}}, "cases.x: energy.output"),
        ({"cases.Base.months_late": 1}, "name of the base case"),
    ],
)
def test_a_bad_case_is_refused_by_name(settings, message):
    with pytest.raises(InputError, match=message):
        downside(project(settings))


def test_a_recorded_case_is_a_plan_of_its_own_that_re_performs():
    command("run", DOWNSIDE)
    assert command_json("run", DOWNSIDE, "--case", "dry")["book"] == "dry@1"
    result = command_json("cases", "--book", "base")
    assert command_json("show", "--book", "dry")["indicators"] == result["cases"][1]["indicators"]
    assert result["sources"][0]["book"] == "base@1"
    assert command_json("verify")["ok"]
    assert 'Did you mean "dry"?' in command("run", DOWNSIDE, "--case", "dri", status=2).stderr


@pytest.mark.parametrize(("form", "lang"), [("text", "zh"), ("markdown", "en"), ("csv", "en")])
def test_the_cases_are_printed(form, lang):
    output = command("cases", DOWNSIDE, "--usual", "--format", form, "--lang", lang).stdout
    assert "0.91" in output
    assert "combined" in output


@pytest.mark.parametrize("repayment", [{}, {"repayment": "sculpted", "target_dscr": 1.2}])
def test_a_delay_moves_no_fixed_date(repayment):
    dates = {"timeline.construction_months": 12, "timeline.licence_ends": "2035-12-31"}
    loan = {"loans.term": {"amount": 600, "rate": "0%", "matures": "2034-12-31", **repayment}}
    damages = {"damages": {"due": "2031-01-01", "per_month": 5}}
    late = outcome({"months_late": 12}, dates, loan, damages)
    # Three instalments of 200 are left of the four, and four years of sales of the five.
    assert late.indicators["senior_dscr_min"] == approx(300 / 200, abs=1e-3)
    earned = sum(300 / 1.08**year for year in range(3, 7))
    without = outcome({"months_late": 12}, dates, loan).indicators["fnpv"]
    assert without == approx(earned - 1000 / 1.08, abs=0.02)
    assert late.indicators["fnpv"] > without + 60 / 1.08**3 - 0.02


def test_a_usual_case_that_cannot_be_posted_does_not_stop_the_others():
    loan = {"loans.term": {"amount": 60, "rate": "5%", "matures": "2031-12-31"}}
    result = hydroledger.cases(hydroledger.load(SMALL, loan | {"timeline.construction_months": 12}))
    assert [case["name"] for case in result["cases"] if not case["posted"]] == ["delay", "combined"]
    assert "before the first instalment" in result["warnings"][0]
    assert "undefined" in result.text()
