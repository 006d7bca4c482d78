import json
from datetime import date

import pytest

from ledger.core.entries import Entry, Flow, Posting
from ledger.core.errors import InputError
from ledger.store import Filter, Source, Store, writer
from tests.store.ledgers import FEBRUARY, FILE, JANUARY, MARCH, actual_entries, failures, head, reading, sale


def test_an_import_records_its_file_and_each_entry_its_source(filled):
    with filled.read() as ledger:
        payload = json.loads(list(ledger.events())[2].payload)
        assert (payload["file"], payload["sha256"], payload["mapping"]) == FILE
        live = ledger.live(["a", "b", "2030-01", "unseen", ""])
    assert {key: line.entry for key, line in live.items()} == {
        "a": sale(100, key="a", source="line 2"),
        "2030-01": reading(key="2030-01"),
    }


def test_a_key_belongs_to_one_project(filled):
    with filled.write("other", create=True) as ledger:
        ledger.post(sale(7, key="2030-01"))
        assert {key: line.entry for key, line in ledger.live(["a", "2030-01"]).items()} == {
            "2030-01": sale(7, key="2030-01")
        }


def test_a_large_import_is_several_events_that_are_seen_whole_or_not_at_all(filled, monkeypatch):
    monkeypatch.setattr(writer, "PART_ENTRIES", 400)
    with filled.write() as ledger:
        assert ledger.import_entries(FILE, (sale(1, MARCH, key=str(n)) for n in range(1200))) == range(
            6, 1206
        )
        assert not ledger.import_entries(FILE, [])
        assert [line.type for line in ledger.log()[8:]] == [
            "entries.part",
            "entries.part",
            "entries.imported",
        ]
        assert len(ledger.live(map(str, range(2000)))) == 1200
        assert ledger.as_recorded(10).head().position == 8
        assert sum(row.amount for row in ledger.balances("actual") if row.account == "Assets:Cash") == 1340
    assert failures(filled) == []


def test_looking_up_a_key_takes_no_more_steps_in_a_larger_book(new_database):
    steps = []
    with Store(new_database("sqlite")).write("plant", create=True) as ledger:
        ledger.import_entries(FILE, [sale(key=str(n)) for n in range(3000)])
        ledger.connection.connection.driver_connection.set_progress_handler(lambda: steps.append(1), 1)
        assert list(ledger.live(map(str, range(2999, 3050)))) == ["2999"]
        ledger.import_entries(FILE, [sale(key=f"new {n}") for n in range(10)])
        assert 0 < len(steps) < 6000


def lines(*postings):
    return Entry(MARCH, tuple(Posting(*posting) for posting in postings), source="line 9")


def test_a_refused_import_leaves_nothing_even_if_the_command_goes_on(filled, monkeypatch):
    monkeypatch.setattr(writer, "PART_ENTRIES", 2)
    before = head(filled)
    with filled.write() as ledger:
        for bad, message in [
            (
                lines(("Assets:Cash", 5), ("Income:Other", -4)),
                "line 9 dated 2030-03-15: the entry does not balance",
            ),
            (lines(("Assets:Cash", 5), ("Tax:Contra", -5)), "mixes layers"),
            (lines(("Bank", 5), ("Sales", -5)), "outside the chart"),
            (lines(), "no postings"),
            (sale(0.5, MARCH), "whole minor units"),
            (sale(10**15 + 1, MARCH), "whole minor units"),
            (sale(day=JANUARY), "2030-01 is closed"),
            (sale(day=MARCH, key="a"), "two entries have the key 'a'"),
            (sale(day=MARCH, key="4"), "two entries have the key '4'"),
        ]:
            with pytest.raises(InputError, match=message):
                ledger.import_entries(FILE, [*(sale(day=MARCH, key=str(n)) for n in range(5)), bad])
        with pytest.raises(InputError, match="Energy accounts only"):
            ledger.import_readings(FILE, [sale(day=MARCH)])
        with pytest.raises(InputError, match="too large"):
            ledger.post(lines(*[("Assets:Cash", 10**15), ("Income:Other", -(10**15))] * 9300))
    assert head(filled) == before
    assert failures(filled) == []


def test_a_command_that_fails_records_nothing(filled):
    before = head(filled)
    with pytest.raises(ZeroDivisionError), filled.write() as ledger:
        ledger.post(sale(day=MARCH))
        ledger.post(sale(1 // 0))
    assert head(filled) == before


def test_a_reversal_mirrors_its_entry_once_and_frees_its_key(filled):
    with filled.write() as ledger:
        original, reversal = ledger.journal("actual", Filter(since=FEBRUARY, until=FEBRUARY))
        assert (original.reversed_by, reversal.reverses) == (5, 2)
        assert reversal.entry.postings[0] == Posting("Assets:Cash", -250, Flow.PAID, "Bank")
        for arguments, message in {
            (2, "again"): "entry 5 has already reversed it",
            (5, "undo"): "itself a reversal",
            (99, "typo"): "no such entry",
            (4, " "): "needs a reason",
            (4, "early", FEBRUARY): "cannot precede",
            (1, "wrong"): "2030-01 is closed",
        }.items():
            with pytest.raises(InputError, match=message):
                ledger.reverse(*arguments)
        assert ledger.reverse(1, "wrong", MARCH) == 6
        ledger.import_entries(FILE, [sale(260, FEBRUARY, key="b")])
        assert {key: line.number for key, line in ledger.live("ab").items()} == {"b": 7}


def test_closing_a_month_closes_all_before_it_until_it_is_reopened(filled):
    with filled.write() as ledger:
        assert ledger.close(MARCH)
        assert not ledger.close(FEBRUARY)
        for day in (date(2020, 1, 1), date(2030, 3, 31)):
            with pytest.raises(InputError, match="is closed"):
                ledger.import_readings(FILE, [reading(day=day)])
        ledger.post(sale(day=date(2030, 4, 1)))
        with pytest.raises(InputError, match="not closed"):
            ledger.reopen(date(2030, 4, 1), "why")
        with pytest.raises(InputError, match="needs a reason"):
            ledger.reopen(MARCH, "")
        ledger.reopen(JANUARY, "audit\nadjustment")
        assert ledger.closed_through() == date(2029, 12, 1)
        assert ledger.log()[-1].summary == "reopened from 2030-01: audit adjustment"
        ledger.post(sale(day=MARCH))


def test_text_that_no_database_holds_is_marked_and_the_rest_is_kept(store):
    with store.write("plant", create=True) as ledger:
        ledger.import_entries(
            Source("caf\udce9.csv", "0"), [sale(memo="a\0b\\u0000 %s \x03\r\n😀", key="k\0")]
        )
        assert list(ledger.live(["k\0"])) == ["k\0"]
    assert actual_entries(store)[0].memo == "a\ufffdb\\u0000 %s \x03\r\n😀"
    assert failures(store) == []


@pytest.mark.parametrize("keys", ["aa", "abcda"])
def test_a_first_import_may_not_repeat_a_key_in_any_of_its_parts(store, keys, monkeypatch):
    monkeypatch.setattr("ledger.store.writer.PART_ENTRIES", 2)
    with store.write("plant", create=True) as ledger:
        with pytest.raises(InputError, match="two entries have the key 'a'"):
            ledger.import_entries(FILE, [sale(key=key) for key in keys])
        assert len(ledger.import_entries(FILE, [sale(key=key) for key in "abcd"])) == 4
