from tests.projects import command_json
from tests.tracking.plant import (
    BUILT,
    CAPITAL,
    CASH,
    PLANT,
    SALES,
    UPKEEP,
    WRITTEN_OFF,
    approved,
    keep_books,
    meter,
    refusal,
    rows,
    simple,
    trading,
    transfer,
)


def assessments(result, table):
    return {row["key"]: row["assessment"] for row in result["tables"][table]["rows"]}


def test_each_period_and_each_lines_assessment():
    simple()
    keep_books(*BUILT, *trading(2031, sales=40), *trading(2032, 6, sales=60), close="2032-05")
    for options, plan, booked in (
        ((), 250, 300),
        (("--period", "month"), 50, 60),
        (("--period", "quarter"), 100, 120),
        (("--period", "life"), 850, 780),
        (("2031-03", "--period", "quarter"), 150, 120),
    ):
        result = command_json("variance", *options)
        assert rows(result, "profit_loss")["revenue"] == {
            "plan": plan,
            "actual": booked,
            "variance": booked - plan,
        }
    marks = assessments(result, "profit_loss")
    assert (marks["revenue"], marks["depreciation"], marks["operating_cost"]) == (
        "adverse",
        "not_booked",
        None,
    )
    assert "outside the project's timeline" in refusal("variance", "2029-01")


def test_energy_and_price_effects_add_up_at_each_months_own_price():
    simple("sales.grid.months=[1]", "sales.wet={ price = 0.2, months = [2] }")
    keep_books(*BUILT, transfer("2031-01-31", CASH, SALES, 44), transfer("2031-02-28", CASH, SALES, 26.01))
    meter(jan2031=80, feb2031=130)
    sales = {key: row["variance"] for key, row in rows(command_json("variance"), "sales").items()}
    assert sales["energy_effect"] == -20 * 0.5 + 30 * 0.2
    assert (sales["price_effect"], sales["energy_sales"], sales["energy"]) == (4.01, 0.01, 10)


def test_without_a_reading_the_split_is_undefined_and_nil_is_a_reading():
    simple()
    keep_books(*BUILT, *trading(2031, 1), transfer("2031-02-28", UPKEEP, CASH, 10))
    meter(jan2031=100)
    result = command_json("variance")
    assert rows(result, "sales")["energy_effect"]["variance"] is None
    assert rows(result, "sales")["energy"]["actual"] is None
    assert "no reading: 1 (2031-02)" in result["warnings"][0]
    meter(feb2031=0)
    assert rows(command_json("variance"), "sales")["energy_effect"]["variance"] == -50


def test_construction_cost_against_the_budget():
    simple()
    works = "Assets:Construction:Works"
    keep_books(
        transfer("2030-02-01", f"{works}:plant", CAPITAL, 350), transfer("2030-03-01", works, CAPITAL, 20)
    )
    result = command_json("variance")
    cost = rows(result, "construction")
    assert cost["project_cost"] == {"plan": 300, "actual": 370, "variance": 70}
    assert (cost["asset.plant"]["variance"], cost["other"]["variance"]) == (50, 20)
    assert assessments(result, "construction")["project_cost"] == "adverse"
    assert result["budget"]["rows"][-1]["values"] == [1200, 370, 830]


def test_life_to_date_starts_where_the_books_do():
    simple()
    keep_books(*trading(2034, 2))
    result = command_json("variance", "--period", "life")
    assert result["period"]["from"] == "2034-01-01"
    assert rows(result, "profit_loss")["revenue"]["variance"] == 0
    assert "construction" not in result["tables"] and "balances" not in result["tables"]


def test_readings_alone_compare_energy_and_never_move_the_default_month():
    simple()
    meter(jan2031=90, feb2031=80)
    result = command_json("variance")
    assert list(result["tables"]) == ["sales"]
    assert rows(result, "sales") == {"energy": {"plan": 200, "actual": 170, "variance": -30}}
    keep_books(*BUILT, *trading(2031, 1))
    assert command_json("variance")["period"]["until"] == "2031-01-31"


def test_any_baseline():
    simple()
    keep_books(*BUILT, *trading(2031, 3))
    approved("simple.toml", "sales.grid.price=0.4", "timeline.construction_months=13")
    for options, plan in (((), 80), (("--book", "baseline@1"), 150)):
        assert rows(command_json("variance", *options), "profit_loss")["revenue"]["plan"] == plan
    assert "base@2 is not a baseline" in refusal("variance", "--book", "base")


def test_months_before_commissioning_need_no_reading():
    simple()
    keep_books(*BUILT[:2], transfer("2031-02-20", PLANT, CASH, 1200), *trading(2031, 3)[4:])
    meter(mar2031=100)
    result = command_json("variance")
    assert (rows(result, "sales")["energy_effect"]["variance"], result["warnings"]) == (-100, [])


def test_depreciation_booked_once_a_year_is_neither_a_saving_nor_a_loss():
    simple("tax=false", "loans.bank=false")
    charged = transfer("2031-12-31", "Expenses:Depreciation:plant", WRITTEN_OFF, 120)
    keep_books(transfer("2030-06-10", PLANT, CAPITAL, 1200), *trading(2031, 11, sales=49), charged)
    november = command_json("variance", "2031-11")
    assert rows(november, "profit_loss")["net_profit"]["variance"] == 110 - 11
    assert rows(november, "profit_loss")["unbooked_depreciation"]["variance"] == 110
    assert assessments(november, "profit_loss")["net_profit"] == "adverse"
    december = command_json("variance", "2031-12", "--period", "month")
    assert assessments(december, "profit_loss")["depreciation"] == "not_booked"
