"""An amendment that the running release cannot follow."""

import pytest

import hydroledger
from ledger.version import VERSION
from tests.audit.support import forge
from tests.projects import command_json
from tests.tracking.plant import BUILT, keep_books, simple, trading


@pytest.mark.parametrize(
    ("claimed", "outcome"), [(VERSION, "not_reperformed"), ("0.1.0", "failed"), ("0.1.7", "failed")]
)
def test_it_is_unproved_only_if_its_release_could_have_recorded_it(claimed, outcome, monkeypatch):
    simple()
    keep_books(*BUILT, *trading(2031))
    line = "amend", "bank", "--date", "2031-12-31", "--set", "years=6", "--reason", "Agreed"
    event = command_json(*line)["head"]["position"]

    def as_claimed(payload):
        assert payload["engine"] == VERSION
        payload.update(engine=claimed, terms={"amount": 1})

    forge(event, as_claimed)
    monkeypatch.setattr("reports.audit.verification.VERSION", "90.0.0")
    result = hydroledger.Ledger().verify()
    assert result["outcome"] == outcome
    assert (f"amendment@{event}" in result["not_reperformed"]) == result["ok"]
    assert (f"--as-recorded {event}" in result.text()) == result["ok"]
    assert hydroledger.Ledger().verify(strict=True)["first_bad_event"] == event
