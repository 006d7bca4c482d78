import pytest

from tests.projects import AHEC, command, command_json
from tests.tracking.plant import (
    BUILT,
    CAPITAL,
    CASH,
    INTEREST,
    PAID,
    keep_books,
    operating_plant,
    refusal,
    rows,
    simple,
    trading,
    transfer,
)


def certificate(*options, status=0):
    return {each["key"]: each for each in command_json("covenants", *options, status=status)["covenants"]}


def test_each_ratio_against_a_working_on_paper():
    simple("tax=false", "covenants.default_gearing=60%")
    keep_books(*BUILT, *trading(2031, sales=40), PAID, close="2031-12")
    found = certificate()
    assert found["historic_dscr"]["value"] == (480 - 120) / 180
    assert "cash 360 USD ÷ debt service due 180 USD" in found["historic_dscr"]["working"]
    assert found["projected_dscr"]["value"] == pytest.approx(480 / (120 + 48))
    assert found["llcr"]["value"] == pytest.approx(sum(480 / 1.1**year for year in range(1, 5)) / 480)
    assert found["gearing"]["value"] == 480 / (480 + 600 + 300)
    assert {each["status"] for each in found.values()} == {"met"}


@pytest.mark.parametrize(
    ("level", "key", "status"),
    [
        ("lock_up_dscr=2.1", "historic_dscr", "lock_up"),
        ("default_llcr=5", "llcr", "default"),
        ("lock_up_gearing=30%", "gearing", "lock_up"),
    ],
)
def test_a_breach_exits_with_1(level, key, status):
    simple(f"covenants.{level}")
    keep_books(*BUILT, *trading(2031, sales=40), PAID, close="2031-12")
    assert {
        name: each["status"]
        for name, each in certificate(status=1).items()
        if each["status"] in ("lock_up", "default")
    } == {key: status}


def test_a_missed_instalment_does_not_flatter_the_ratio_and_the_assumed_level_is_named():
    simple()
    keep_books(*BUILT, *trading(2031, sales=20), transfer("2031-12-31", INTEREST, CASH, 60), close="2031-12")
    result = command_json("covenants", status=1)
    assert (result["covenants"][0]["value"], result["status"]) == (120 / 180, "default")
    assert "does not set default_dscr, default_llcr, so 1.00 applies" in result["notes"][-1]


def test_the_reserve_account_and_a_certificate_during_construction():
    simple("loans.bank.reserve_months=6")
    keep_books(*BUILT, transfer("2030-12-31", "Assets:DebtServiceReserve:bank", CAPITAL, 80), close="2030-12")
    reserve = certificate(status=1)["reserve"]
    assert (reserve["value"], reserve["lock_up"], reserve["status"]) == (80, 90, "lock_up")
    building = certificate("2030-06")
    assert [building[key]["status"] for key in ("historic_dscr", "projected_dscr", "reserve")] == [
        "not_tested",
        "met",
        "not_tested",
    ]
    assert building["gearing"]["value"] == 0.5
    assert "2031-01 is not closed" in refusal("covenants", "2031-01")


def test_projections_follow_the_last_recorded_forecast():
    simple("tax=false")
    keep_books(*BUILT, *trading(2031), PAID, close="2031-12")
    command("forecast", "--set", "sales.grid.price=0.2", "--set", "covenants.default_dscr=0.1")
    projected = certificate(status=1)["projected_dscr"]
    assert (projected["value"], projected["default"]) == (pytest.approx(120 / (120 + 48)), 1)


def test_the_examples_flood_and_the_portfolio():
    operating_plant()
    flood = command_json("variance", "2023-09", "--period", "quarter")
    sales = rows(flood, "sales")
    assert sales["energy_effect"]["variance"] == pytest.approx(sales["energy_sales"]["variance"], abs=5)
    assert sales["energy"]["actual"] < 0.65 * sales["energy"]["plan"]
    assert certificate("2024-03", status=1)["historic_dscr"]["status"] == "lock_up"
    command("run", AHEC)
    planned, tracked = command_json("portfolio")["projects"]
    assert (planned["id"], planned["covenants"], planned["forecast_firr"]) == (
        "ahec-2-mw-example",
        None,
        None,
    )
    assert (tracked["closed_through"], tracked["covenants"]) == ("2025-03", "met")
    assert tracked["forecast_firr"] < tracked["plan_firr"]


def test_every_report_prints_in_chinese():
    simple()
    keep_books(*BUILT, *trading(2031, 3), close="2031-03")
    for name, words in (
        ("variance", "电量影响"),
        ("forecast", "净现值"),
        ("covenants", "历史偿债备付率"),
        ("portfolio", "达标"),
    ):
        assert words in command(name, "--lang", "zh").stdout
