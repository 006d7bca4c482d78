import pytest

from tests.audit.support import PROJECT, write_project
from tests.projects import command, command_json


def test_who_changed_what_and_its_effect(monkeypatch):
    runs = []
    for actor, settings in (
        ("sponsor", []),
        ("adviser", ["loans.bank.rate=12%", "tax.rate=30%"]),
        ("analyst", ["loans.bank.rate=12%", "wind_up.proceeds=7"]),
    ):
        monkeypatch.setenv("HYDROLEDGER_ACTOR", actor)
        runs.append(command_json("run", write_project(), *(f"--set={each}" for each in settings)))
    found = command_json("diff", "base@1", "base@3")
    assert found["assumptions"] == [
        {"path": "loans.bank.rate", "old": "10%", "new": "12%"},
        {"path": "wind_up.proceeds", "old": None, "new": 7},
    ]
    # A change that was undone is still seen.
    assert [(each["actor"], [change["path"] for change in each["changes"]]) for each in found["history"]] == [
        ("adviser", ["loans.bank.rate", "tax.rate"]),
        ("analyst", ["tax.rate", "wind_up.proceeds"]),
    ]
    assert [each["time"] for each in found["history"]] == [
        e["time"] for e in command_json("log")["events"][1:]
    ]
    old, _, new = (run["indicators"] for run in runs)
    assert {key: (each["old"], each["new"]) for key, each in found["indicators"].items()} == {
        key: (old[key], new[key]) for key in old
    }
    assert found["indicators"]["idc"]["change"] == new["idc"] - old["idc"] > 0
    assert command_json("diff", "1", "3") == command_json("diff", "@1", "base") == found
    assert command_json("diff", "3", "1")["history"] == found["history"]
    assert "loans.bank.rate: 10% → 12%" in command("diff", "1", "3").stdout


def test_the_order_of_loans_is_a_change():
    loan = PROJECT["loans"]["bank"] | {"share": "30%"}
    for names in ("ab", "ba"):
        command("run", write_project(loans=dict.fromkeys(names, loan)))
    assert command_json("diff", "1", "2")["assumptions"] == [
        {"path": "loans", "old": ["a", "b"], "new": ["b", "a"]}
    ]


def test_money_in_two_currencies_is_not_subtracted():
    command("run", write_project())
    command("run", "weir.toml", "--plan", "euro", "--set", "project.currency=EUR")
    assert command_json("diff", "base", "euro")["indicators"]["project_cost"]["change"] is None


def test_a_plan_beside_itself_and_its_baseline(ledger):
    assert "No assumption differs" in command("diff", "2", "base").stdout
    assert "timeline.step" in command("diff", "base", "baseline", "--lang", "zh").stdout


@pytest.mark.parametrize(
    ("other", "message"), [("7", "It has: base@1, base@2"), ("actual", "no assumptions")]
)
def test_what_cannot_be_compared(ledger, other, message):
    assert message in command("diff", "base", other, status=2).stderr
