from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pytest

from ledger.core.accounts import Layer
from ledger.core.book import Book
from ledger.core.entries import Kind
from ledger.core.errors import InputError
from ledger.core.money import Currency
from ledger.core.timeline import Timeline
from ledger.store import Filter, payloads, writer
from tests.store.ledgers import FEBRUARY, JANUARY, PLAN, failures, head, record, rewrite, sale, sql


def test_only_a_changed_plan_is_a_new_version_and_old_ones_stay(store):
    made = [record(store, tariff=tariff) for tariff in (1, 1, 2, 1)]
    assert [(book.version, is_new) for book, is_new in made] == [(1, True), (1, False), (2, True), (3, True)]
    with store.write() as ledger:
        assert ledger.record("base", {"tariff": 1}, {}, "2.0", [sale(np.int64(5))]).book.reference == "base@4"
    with store.read() as ledger:
        assert ledger.version("base").version == 4
        second = ledger.version("base@2")
        assert (second.assumptions, second.terms, second.engine) == ({"tariff": 2}, {"price": 2.5}, "1.0")
        assert [(line.number, line.entry) for line in ledger.journal("base@2")] == list(enumerate(PLAN, 1))
        assert list(ledger.recorded_plans()) == list(
            zip(ledger.books(), [PLAN] * 3 + [[sale(5)]], strict=True)
        )
        for missing in ("base@5", "base@x", "base@" + "9" * 30, "other", "actual"):
            with pytest.raises(InputError, match="It has: base@1, base@2"):
                ledger.version(missing)


def test_a_plan_needs_a_name_of_its_own(filled):
    with filled.write() as ledger:
        for name in ("actual", "Baseline", "forecast", "", "a@2", " a", "a\nb"):
            with pytest.raises(InputError, match="--plan"):
                ledger.record(name, {}, {}, "1.0", PLAN)
        assert ledger.record("低水 case", {}, {}, "1.0", PLAN).is_new


def test_baselines_and_forecasts_note_where_they_came_from(filled):
    with filled.write() as ledger:
        assert ledger.version("baseline").notes == {"plan": "base@1"}
        assert not ledger.approve("base", {"tariff": 1}, {}, "1.0", PLAN).is_new
        forecast = (JANUARY, 1, {}, {}, "1.0", [sale(key="z")])
        notes = ledger.record_forecast(*forecast).book.notes
        assert notes == {"cut_off": "2030-01", "baseline": 1, "actual_position": 8}
        assert not ledger.record_forecast(*forecast).is_new
        ledger.post(sale(day=FEBRUARY))
        assert ledger.record_forecast(*forecast).book.reference == "forecast@2"
        assert ledger.live(["z"]) == {}


def test_the_book_from_balances_is_the_book_from_entries(filled):
    timeline, rupee = Timeline(date(2030, 1, 1), 12, 1, 1, step_months=1), Currency("INR")
    with filled.read() as ledger:
        for name in ("base", "actual"):
            entries = [line.entry for line in ledger.journal(name)]
            assert set(ledger.book(name, timeline, rupee).cells()) == set(
                Book.of(entries, timeline, rupee).cells()
            )
        assert ledger.book("actual", timeline, rupee).balance("Assets") == 140
        assert ledger.book("actual", timeline, rupee, last_month=FEBRUARY).balance("Assets") == 100


def test_journal_filters(filled):
    with filled.write() as ledger:
        ledger.record(
            "text", {}, {}, "1.0", [sale(memo=memo) for memo in ("13% a_b", "130 axb", "it's a\\b/")]
        )
        for book, wanted, numbers in [
            ("base", Filter(since=FEBRUARY, until=FEBRUARY), [2]),
            ("base", Filter(accounts=("Income:Sales",)), [1, 3, 4]),
            ("base", Filter(accounts=("Income:Sale", "income", "%", "Energy:Generated")), [2]),
            ("base", Filter(layer=Layer.ENERGY), [2]),
            ("base", Filter(rule="sales"), [1]),
            ("base", Filter(kind=Kind.WIND_UP), [4]),
            ("base", Filter(number=3), [3]),
            ("base", Filter(number=10**30), []),
            ("actual", Filter(text="LINE 2"), [1]),
            ("actual", Filter(text="bank", since=FEBRUARY), [2, 4, 5]),
            ("actual", Filter(text="水费"), [4]),
            ("text", Filter(text="13%"), [1]),
            ("text", Filter(text="a_b"), [1]),
            ("text", Filter(text="'s a\\b/"), [3]),
        ]:
            assert [line.number for line in ledger.journal(book, wanted)] == numbers, wanted


def test_projects_share_a_database_but_not_a_chain(store):
    record(store, "upper")
    record(store, "lower")
    assert store.projects() == ["lower", "upper"]
    assert head(store, "upper").position == head(store, "lower").position == 1
    assert head(store, "upper").hash != head(store, "lower").hash
    for project, message in ((None, "several projects"), ("middle", "no project 'middle'")):
        with pytest.raises(InputError, match=f"{message}. Choose with --project: lower, upper"):
            head(store, project)


def test_as_recorded_at_a_position(filled):
    with filled.read(as_recorded="5") as ledger:
        assert ledger.head().position == len(ledger.log()) == 5
        assert sum(row.amount for row in ledger.balances("actual") if row.account == "Assets:Cash") == 390
        assert set(ledger.live("ab")) == {"a", "b"}
        assert ledger.as_recorded(3).live(["2030-01"]) == {}
        assert ledger.closed_through() is None
        assert [book.reference for book in ledger.as_recorded(1).books()] == ["base@1"]
        for moment in (0, 6, "yesterday", "2030-13-01", "1999-01-01"):
            with pytest.raises(InputError, match="--as-recorded"):
                ledger.as_recorded(moment)


def test_as_recorded_at_a_time(store, monkeypatch):
    monkeypatch.setenv("HYDROLEDGER_ACTOR", "accounts desk")
    for day in (1, 2, 3):
        monkeypatch.setattr(writer, "utc_text", lambda _, day=day: f"2030-01-0{day}T12:00:00Z")
        record(store, tariff=day)
    india = timezone(timedelta(hours=5, minutes=30))
    with store.read() as ledger:
        assert ledger.log()[1][:5] == (
            2,
            "plan.recorded",
            "accounts desk",
            "2030-01-02T12:00:00Z",
            "base@2: 4 entries",
        )
        for moment, version in {
            "2030-01-02": 2,
            "2030-01-02T12:00:00Z": 2,
            "2030-01-02 11:59": 1,
            datetime(2030, 1, 2, 17, 29, tzinfo=india): 1,
            datetime(2040, 1, 1, tzinfo=UTC): 3,
        }.items():
            assert ledger.as_recorded(moment).version("base").version == version


def test_an_old_payload_is_upgraded_on_reading(filled, db, monkeypatch):
    rewrite(db, 7, version=0, payload='{"period":"2030-02"}')
    monkeypatch.setitem(payloads.UPGRADES, (payloads.CLOSED, 0), lambda old: {"month": old["period"]})
    filled.rebuild()
    assert failures(filled) == []
    with filled.read(as_recorded=7) as ledger:
        assert ledger.closed_through() == date(2030, 2, 1)
    assert sql(db, "SELECT payload FROM events WHERE position = 7") == [('{"period":"2030-02"}',)]


@pytest.mark.parametrize("change", [{"version": 2}, {"type": "month.audited"}])
def test_an_unknown_event_asks_for_a_newer_release(filled, db, change):
    rewrite(db, 7, **change)
    with filled.read() as ledger:
        assert len(ledger.log()) == 8
        with pytest.raises(InputError, match=r"event 7: this release does not know .* Upgrade hydroledger"):
            ledger.balances("actual")
    assert "Upgrade hydroledger" in failures(filled)[0].detail
