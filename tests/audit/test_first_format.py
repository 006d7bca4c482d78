"""A ledger and its seal as the first release wrote them. Every later release must accept them unchanged.

It is the ledger of `support.fill`, with its import in two parts and its last month reopened and closed again.
"""

import lzma
from pathlib import Path

import pytest

import hydroledger
from ledger.store import Store, payloads
from tests.projects import command, command_json

KEPT = Path(__file__).with_name("first_format")


@pytest.fixture(autouse=True)
def kept():
    Path("hydroledger.db").write_bytes(lzma.decompress((KEPT / "ledger.db.xz").read_bytes()))


def test_it_verifies_and_extends_its_seal():
    result = command_json("verify", "--seal", KEPT / "seal.json")
    assert (result["ok"], result["head"]["position"]) == (True, 12)
    assert {check["name"] for check in result["checks"]} >= {"reperformance", "reconciliation", "seal"}
    with Store("hydroledger.db").read() as ledger:
        assert len({event.type for event in ledger.events()} & payloads.VERSIONS.keys()) == 8


def test_it_is_read_and_added_to():
    # 600,000 kWh less 2%, of which 75% is sold at 0.10.
    assert "44,100" in command("show", "profit_loss", "--book", "base@1").stdout
    command("reopen", "2031-03", "--reason", "the auditor asked")
    assert command_json("log")["head"]["position"] == 13


def test_a_plan_with_a_mid_year_cod_reads_as_it_did_until_it_is_posted_again():
    """The preset china's form, with 29 months of construction. The figures are those that 0.1.0 printed."""
    seen = {"firr": 0.07964087773607871, "equity_irr": 0.1601122063871195, "dscr_min": 1.4434944792466393}
    Path("hydroledger.db").write_bytes(lzma.decompress(Path(f"{KEPT}_mid_year.db.xz").read_bytes()))
    shown = command_json("show", "checks")
    assert {key: shown["indicators"][key] for key in seen} == pytest.approx(seen)
    assert "read by fiscal year" in shown["warnings"][1]
    assert command_json("verify")["not_reperformed"] == ["base@1"]
    assert "Project IRR" in command("approve", status=2).stderr
    assert hydroledger.Ledger().rerun().project.to_dict()["appraisal"]["adjusted_tax"] == "ebit"
