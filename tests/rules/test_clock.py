"""What the fiscal year must not move, over seasonal plants, any start month and every kind of repayment."""

import random
from collections import Counter

import pytest
import pyxirr
from pytest import approx

import hydroledger
from ledger.assumptions.starting import EXAMPLES

REPAYMENTS = ["equal-principal", "annuity", "schedule", "from-cash", "sculpted", "by-instalment"]
BANKABLE = EXAMPLES / "bankable" / "project.toml"


def _loan(draw, kind):
    loan = {"share": "55%", "rate": "8%", "years": 6, "grace_years": draw.choice([0, 1]), "repayment": kind}
    loan |= {"reserve_months": draw.choice([0, 6]), "sweep": draw.choice(["0%", "40%"])}
    if kind != "from-cash":
        loan |= {
            "payments_per_year": draw.choice([1, 2, 4, 12]),
            "interest_on": draw.choice(["opening", "average"]),
        }
    sculpted = {"repayment": "sculpted", "target_dscr": 1.3, "share": "95%"}
    return loan | {
        "schedule": {"schedule": [0.1, 0.1, 0.2, 0.2, 0.2, 0.2]},
        "sculpted": sculpted,
        "by-instalment": sculpted | {"sculpt_by": "instalment"},
    }.get(kind, {})


def seasonal(seed):
    draw = random.Random(seed)
    flows, wettest = [4, 5, 7, 12, 22, 27, 28, 26, 20, 12, 8, 5], draw.randrange(12)
    loans = {"bank": _loan(draw, REPAYMENTS[seed % len(REPAYMENTS)])}
    if draw.random() < 0.4 and "target_dscr" not in loans["bank"]:
        loans["junior"] = {"share": "15%", "rate": "11%", "years": 5, "rank": "subordinated"}
    covenants = {"tests_per_year": draw.choice([1, 2, 4]), "lock_up_dscr": 1.1}
    return {
        "project": {"name": "Seasonal", "currency": "USD", "unit": "thousand"},
        "timeline": {
            "start": f"2030-{draw.randint(1, 12):02}-01",
            "construction_months": draw.choice([0, 5, 17, 24, 31]),
            "operating_years": 10,
        },
        "energy": {
            "capacity_mw": 5,
            "monthly_kwh": [1e5 * each for each in flows[wettest:] + flows[:wettest]],
        },
        "construction": {"interest": draw.choice(["funded", "equity"])},
        "assets": {"plant": {"cost": 8000}},
        "loans": loans,
        "sales": {
            "wet": {"price": 0.08, "months": [4, 5, 6, 7, 8, 9], "escalation": "2%"},
            "dry": {"price": 0.12, "months": [10, 11, 12, 1, 2, 3]},
        },
        "costs": {"om": {"amount": 250, "escalation": "4%"}, "water": {"share_of_revenue": "2%"}},
        "working_capital": {"receivable_days": 45, "follows": draw.choice(["year", "sales"])},
        "covenants": covenants,
        "appraisal": {"dscr": draw.choice(["unido", "ahec", "cfads"]), "normal_year": 1},
        "economic": {},
    }


@pytest.mark.parametrize("seed", range(24))
def test_the_fiscal_year_moves_no_return_ratio_or_loan(seed):
    one, other = (
        hydroledger.appraise(seasonal(seed), {"timeline.year_starts": month}).indicators
        for month in random.Random(seed).sample(range(1, 13), 2)
    )
    for key, value in one.items():
        assert other[key] == (
            value and approx(value, rel=1e-4, abs=2 * (abs(value) > 100 or key == "cash_min"))
        ), key


@pytest.mark.parametrize("seed", range(6))
def test_a_later_plant_is_never_a_better_one(seed):
    project = hydroledger.load(seasonal(seed), {"timeline.year_starts": 4})
    found = [
        hydroledger.appraise(project, {"timeline.construction_months": months}) for months in range(20, 28)
    ]
    for key in ("firr", "fnpv", "eirr"):
        values = [each.indicators[key] for each in found]
        assert values == sorted(values, reverse=True), key


@pytest.mark.parametrize("seed", range(6))
def test_with_no_debt_the_projects_irr_is_the_owners(seed):
    tax = {"rate": "30%", "holiday": ["100%"] * 3, "minimum_rate": "15%", "credit_years": 4, "loss_years": 2}
    settings = {"loans": False, "tax": tax, "assets.plant.tax.years": 3, "timeline.year_starts": seed + 2}
    found = hydroledger.appraise(seasonal(seed), settings | {"shortfall.source": "equity"}).indicators
    assert found["firr"] == approx(found["equity_irr"], abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_dated_returns_are_the_xirr_of_the_journal(seed):
    plant = hydroledger.appraise(seasonal(seed), {"appraisal.timing": "dated", "tax.rate": "25%"})
    owners = Counter()
    for entry in plant.entries("Assets:Cash", "Equity:Capital"):
        owners[entry.date] += sum(
            float(each.amount)
            for each in entry.postings
            if each.account.startswith(("Assets:Cash", "Equity:Capital"))
        )
    assert plant.indicators["equity_irr"] == approx(pyxirr.xirr(owners), abs=1e-8)


@pytest.mark.parametrize("seed", range(0, 24, 3))
def test_the_lowest_cash_is_that_of_the_monthly_book_at_any_step(seed):
    settings = {"tax.rate": "25%", "timeline.year_starts": seed % 12 + 1, "dividends.payout": "all"}
    yearly, monthly = (
        hydroledger.appraise(seasonal(seed), settings | {"timeline.step": step}) for step in ("year", "month")
    )
    months = monthly.table("balance_sheet", by="month").rows["cash"][-121:-1]
    assert yearly.indicators["cash_min"] == approx(min(months), abs=1)
    assert yearly.warnings == monthly.warnings


@pytest.mark.parametrize("seed", [4, 5, 10, 11, 16, 17])
@pytest.mark.parametrize("currency", ["USD", "EUR"])
def test_a_loan_sculpted_to_a_dscr_has_that_llcr_however_it_is_paid(seed, currency):
    terms = {"grace_years": 0, "reserve_months": 0, "sweep": False, "currency": currency}
    settings = {f"loans.bank.{key}": value for key, value in terms.items()} | {"timeline.year_starts": 4}
    euro = {"currencies.EUR": {"rate": 1, "escalation": "5%"}, "appraisal.dscr": "cfads"}
    found = hydroledger.appraise(seasonal(seed), settings | euro).indicators
    assert (found["dscr_min"], found["dscr_average"]) == approx((1.3, 1.3), abs=1e-4)
    assert (found["llcr"], found["llcr_min"]) == approx((1.3, 1.3), abs=1e-4)


def _dry_at_the_end(sculpt_by):
    """Its dry half cannot pay its interest at the target, and is also the loan's last half year."""
    loan = {"share": "95%", "rate": "9%", "years": 6, "grace_years": 0.5, "payments_per_year": 4}
    return seasonal(0) | {
        "timeline": {"start": "2030-01-01", "construction_months": 22, "operating_years": 10},
        "energy": {"capacity_mw": 5, "monthly_kwh": [3e5] * 4 + [3e6] * 6 + [3e5] * 2},
        "loans": {"bank": loan | {"repayment": "sculpted", "target_dscr": 1.3, "sculpt_by": sculpt_by}},
        "covenants": {"tests_per_year": 4, "lock_up_llcr": 1.25},
        "appraisal": {"dscr": "cfads"},
    }


@pytest.mark.parametrize("sculpt_by", ["year", "instalment"])
def test_no_season_moves_a_sculpted_loans_ratios(sculpt_by):
    plant = hydroledger.appraise(_dry_at_the_end(sculpt_by), {"working_capital": False})
    for key in ("dscr_min", "dscr_average", "llcr", "llcr_min"):
        assert plant.indicators[key] == approx(1.3, abs=1e-4), key
    assert plant.table("covenant_tests").rows["llcr"][:24] == approx([1.3] * 24, abs=1e-4)
    assert not any("LLCR" in each for each in plant.warnings)


@pytest.mark.parametrize("sculpt_by", ["year", "instalment"])
def test_the_signed_loan_has_the_plans_llcr(sculpt_by):
    project = _dry_at_the_end(sculpt_by) | {"cases": {"same": {"extra_interest": "0%"}}}
    project = hydroledger.load(project, {"covenants": False, "working_capital": False})
    assert hydroledger.appraise(project.case("same")).indicators["llcr_min"] == approx(1.3, abs=1e-4)


def test_the_tests_give_the_yearly_llcr_even_with_a_quarter_of_no_cash():
    idle = {"energy.monthly_kwh": [0] * 4 + [3e6] * 6 + [0] * 2, "costs": False, "working_capital": False}
    plant = hydroledger.appraise(_dry_at_the_end("year"), idle)
    yearly = [each for each in plant.table("cover").rows["llcr"] if each is not None]
    assert plant.table("covenant_tests").rows["llcr"][3:20:4] == approx(yearly[1:6], rel=1e-6)


def test_the_season_of_receivables_moves_no_yearly_return():
    mean, actual = (
        hydroledger.appraise(seasonal(1), {"loans": False, "working_capital.follows": each}).indicators
        for each in ("year", "sales")
    )
    for key in ("firr", "fnpv", "equity_irr", "eirr"):
        assert actual[key] == approx(mean[key], rel=1e-6), key


def test_a_dividend_counts_at_the_mean_time_at_which_it_is_paid():
    settings = {"dividends.payout": "all", "timeline.start": "2030-01-01", "timeline.year_starts": 2}
    plant = hydroledger.appraise(seasonal(1), settings | {"timeline.construction_months": 12})
    rows = plant.table("returns").rows
    paid = rows["dividends"][3]  # one month into P3, so eleven twelfths of it belong to P2
    assert rows["dividends_spread"][2] == approx((paid - rows["dividends"][2]) * 11 / 12, abs=0.02)
    assert sum(rows["dividends_spread"]) == approx(0, abs=0.01)


@pytest.mark.parametrize("rank", ["senior", "subordinated"])
def test_a_token_loan_moves_no_ratio(rank):
    token = {"loans.token": {"amount": 0.1, "rate": "3%", "years": 10, "rank": rank}}
    alone, beside = (hydroledger.appraise(seasonal(1), each).indicators for each in ({}, token))
    for key in ("dscr_min", "dscr_average", "senior_dscr_min", "icr_min", "llcr", "llcr_min", "plcr"):
        assert beside[key] == approx(alone[key], rel=1e-3), key


def test_the_bankable_loan_hardly_depends_on_the_month_of_cod():
    found = [
        hydroledger.appraise(BANKABLE, {"timeline.construction_months": months}).indicators
        for months in range(30, 43)
    ]
    debts = [each["debt"] for each in found]
    assert max(debts) < 1.1 * min(debts)
    assert min(each["dscr_min"] for each in found) > 1.25


def test_a_seasonal_choice_that_does_nothing_is_named():
    settings = {
        "loans.bank.sculpt_by": "instalment",
        "working_capital.follows": "sales",
        "working_capital.receivable_days": False,
    }
    said = " ".join(hydroledger.appraise(seasonal(0), settings).warnings)
    assert "loans.bank.sculpt_by" in said
    assert "working_capital.follows" in said
