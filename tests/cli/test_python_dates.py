"""From Python, a date may be text, as it is for a command."""

from datetime import datetime

import pytest

import hydroledger
from tests.projects import SMALL


def test_text_is_read_as_the_command_reads_it():
    ledger = hydroledger.Ledger()
    ledger.run(SMALL)
    for day in ("2030-02", "1 March 2030", datetime.fromisoformat("2030-04-05T09:00")):
        ledger.post(day, "Assets:Cash", "Income:Other", 5)
    found = ledger.journal("actual", since="2030-02", until="2030-04")["entries"]
    assert [each["date"] for each in found] == ["2030-02-28", "2030-03-01", "2030-04-05"]
    ledger.close("2030-03")
    with pytest.raises(hydroledger.InputError, match="closed"):
        ledger.post("2030-03-31", "Assets:Cash", "Income:Other", 5)
    with pytest.raises(hydroledger.InputError, match="month: "):
        ledger.close("01/04/2030")


def test_an_unknown_language_or_period_names_the_choices():
    with pytest.raises(hydroledger.InputError, match="en, zh"):
        hydroledger.appraise(SMALL).to_dict(lang="fr")
    with pytest.raises(hydroledger.InputError, match="month, quarter, year, life"):
        hydroledger.Ledger().variance(period="week")
