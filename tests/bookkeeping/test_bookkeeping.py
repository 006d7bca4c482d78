"""`approve`, `post`, `reverse`, `close` and `reopen`."""

from pathlib import Path

from tests.projects import command, command_json
from tests.tracking.plant import (
    BUILT,
    CASH,
    INTEREST,
    LOAN,
    SALES,
    SIMPLE,
    UPKEEP,
    actual,
    keep_books,
    refusal,
    rows,
    simple,
    trading,
    transfer,
    write_journal,
)

REPAIR = ("post", "--date", "2031-01-15", "--debit", UPKEEP, "--credit", CASH)


def test_approval_posts_by_month_and_a_later_one_adds_a_version():
    simple()
    assert (
        rows(command_json("show", "profit_loss", "--book", "baseline", "--by", "month"), "profit_loss")[
            "revenue"
        ]["2031-03"]
        == 50
    )
    assert not command_json("approve")["recorded"]
    command("run", "simple.toml", "--set", "sales.grid.price=0.6", "--plan", "high")
    result = command_json("approve", "--book", "high")
    assert (result["book"], result["plan"]) == ("baseline@2", "high@1")
    assert "cannot be approved" in refusal("approve", "--book", "baseline")


def test_actual_books_are_read_on_the_plan_until_one_is_approved():
    Path("simple.toml").write_text(SIMPLE)
    command("run", "simple.toml")
    keep_books(*BUILT, *trading(2031, 2))
    assert list(actual("profit_loss", "--by", "month")["revenue"].items())[-2:] == [
        ("2031-01", 50),
        ("2031-02", 50),
    ]
    assert "hydroledger approve" in refusal("variance")


def test_the_currency_cannot_change_under_actual_books():
    simple()
    command("run", "simple.toml", "--set", "project.currency=JPY", "--plan", "yen")
    keep_books(*BUILT)
    assert "kept in USD" in refusal("approve", "--book", "yen")
    assert "kept in USD" in refusal("run", "simple.toml", "--set", "project.currency=EUR")


def test_a_baseline_that_leaves_entries_outside_its_timeline_says_so():
    simple()
    keep_books(*BUILT)
    command("run", "simple.toml", "--set", "timeline.start=2030-04-01")
    assert "2030-04-01: 2, the first on 2030-01-10" in command_json("approve")["warnings"][0]


def test_a_closed_month_takes_nothing_until_it_is_reopened_on_the_record():
    simple()
    command(*REPAIR, "--amount", "1,200.50", "--memo", "Runner")
    command("close", "2031-01")
    assert "2031-01 is closed" in refusal(*REPAIR, "--amount", "1")
    assert "2031-01 is closed" in refusal("import", write_journal(*trading(2031, 2)))
    assert "2031-01 is closed" in refusal("reverse", "1", "--reason", "Wrong")
    command("reverse", "1", "--reason", "Wrong", "--date", "2031-02-01")
    costs = actual("profit_loss", "--by", "month")["operating_cost"]
    assert (costs["2031-01"], costs["2031-02"]) == (1200.5, -1200.5)
    command("reopen", "2031-01", "--reason", "A late invoice")
    command(*REPAIR, "--amount", "1")
    assert "reopened from 2031-01: A late invoice" in [e["summary"] for e in command_json("log")["events"]]


def test_one_line_takes_the_balance_and_flows_are_inferred_or_given():
    simple()
    paid = (
        "post",
        "--date",
        "2031-12",
        "--debit",
        f"{LOAN}=120",
        "--debit",
        f"{INTEREST}=60",
        "--credit",
        CASH,
    )
    entry = command_json(*paid)["entry"]
    assert [(each["amount"], each["flow"]) for each in entry["postings"]] == [
        (120, "repaid"),
        (60, ""),
        (-180, ""),
    ]
    command(*paid, "--prepayment")
    loans = actual("loans")
    assert (entry["date"], loans["principal"]["Y1"], loans["prepaid"]["Y1"]) == ("2031-12-31", 120, 120)


def test_bad_entries_are_refused_with_a_cure():
    simple()
    day = ("post", "--date", "2031-01-15")
    for args, cause in (
        (REPAIR, "an amount is missing"),
        ((*REPAIR, "--amount", "1.005"), "too many decimals"),
        ((*REPAIR, "--amount", "-5"), "negative"),
        ((*REPAIR, "--amount", "five"), "not a number"),
        ((*REPAIR, "--amount", "5", "--prepayment"), "debits no term loan"),
        ((*day, "--debit", f"{UPKEEP}=5", "--credit", f"{CASH}=4"), "debits are 5 and credits 4"),
        ((*day, "--debit", "Assets:Csh=5", "--credit", SALES), "Did you mean Assets:Cash?"),
        ((*day, "--debit", "Tax:Losses:2030=5", "--credit", CASH), "mixes the layers"),
        ((*day, "--debit", f"{CASH}=5"), "needs both sides"),
        ((*day, "--tax-loss", "2040=5"), "such as 2030"),
        ((*day, "--tax-value", "plant=5"), "first year's written-down value"),
        (("close", "2050-01"), "no actual books"),
        (("reverse", "1", "--reason", "Wrong"), "no actual books"),
    ):
        assert cause in refusal(*args)


def test_the_actual_books_show_the_tax_charged_and_no_tax_depreciation():
    simple()
    keep_books(*BUILT, *trading(2031), transfer("2031-12-31", "Expenses:IncomeTax:Current", CASH, 30))
    flows = actual("form_b1")
    assert (flows["3"]["Y1"], flows["5"]["Y1"], flows["6"]["Y1"]) == (480, 30, 450)
    assert "tax" not in actual("depreciation")
