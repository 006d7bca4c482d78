import os

import pytest

from ledger.core.errors import InputError
from ledger.store import Store
from ledger.store.schema import PROJECTIONS, events
from ledger.store.seals import check_seal, create_key, load_key, read_seal, sign, write_seal
from tests.store.ledgers import MARCH, drop_guards, failures, head, record, rewrite, sale, sql


@pytest.fixture
def seal(filled, tmp_path):
    create_key(tmp_path / "key.pem")
    with filled.read() as ledger:
        write_seal(sign(ledger, load_key(tmp_path / "key.pem")), tmp_path / "seal.json")
    return read_seal(tmp_path / "seal.json")


def checked(store, seal, fingerprint=None, project="plant"):
    with store.read(project) as ledger:
        return check_seal(ledger, seal, fingerprint)


def test_a_ledger_that_has_grown_extends_its_seal(filled, seal):
    record(filled, tariff=2)
    check = checked(filled, seal, seal.fingerprint.upper())
    assert check.ok
    assert seal.fingerprint in check.detail


def test_only_a_seal_shows_a_cut_tail(filled, db, seal):
    drop_guards(db)
    sql(db, *(f"DELETE FROM {table.name} WHERE position > 6" for table in (events, *PROJECTIONS)))
    assert failures(filled) == []
    assert checked(filled, seal)[1:] == (False, "the log ends at event 6, but 8 were sealed", 7)


def test_only_a_seal_shows_a_rewritten_chain(filled, db, seal):
    rewrite(db, 5, payload=lambda text: text.replace("40", "90"))
    filled.rebuild()
    assert failures(filled) == []
    assert checked(filled, seal)[1:3] == (False, "the log was rewritten at or before event 8")


def test_a_broken_chain_neither_extends_a_seal_nor_takes_one(filled, db, seal, tmp_path):
    drop_guards(db)
    sql(db, "UPDATE events SET actor = 'x' WHERE position = 2")
    assert checked(filled, seal)[1::2] == (False, 2)
    with pytest.raises(InputError, match="event 2"), filled.read() as ledger:
        sign(ledger, load_key(tmp_path / "key.pem"))


def test_forged_and_foreign_seals_fail(filled, seal, tmp_path):
    with filled.read() as ledger:
        by_another_key = sign(ledger, create_key(tmp_path / "other.pem"))
    assert "another key" in checked(filled, by_another_key, seal.fingerprint).detail
    changes = {"project": "x", "position": 7, "hash": "0", "time": "", "signature": "zz"}
    for field, value in (changes | {"public_key": by_another_key.public_key}).items():
        assert checked(filled, seal._replace(**{field: value}))[1:3] == (
            False,
            "its signature is wrong: the seal was altered or forged",
        )
    record(filled, "other")
    assert checked(filled, seal, project="other")[1:3] == (False, "it seals the project plant, not other")


@pytest.mark.parametrize("kind", ["sqlite"])
def test_key_and_seal_files(seal, tmp_path):
    key_file, seal_file = tmp_path / "key.pem", tmp_path / "seal.json"
    key, text = key_file.read_bytes(), seal_file.read_text()
    assert os.name == "nt" or key_file.stat().st_mode & 0o077 == 0
    for attempt, message in [
        (lambda: create_key(key_file), "never overwritten"),
        (lambda: write_seal(seal, key_file), "never overwritten"),
        (lambda: create_key(tmp_path / "no" / "key.pem"), "cannot be written"),
        (lambda: load_key(seal_file), "not an Ed25519 private key"),
        (lambda: read_seal(key_file), "not a seal"),
        (lambda: read_seal(tmp_path / "absent"), "cannot be read"),
    ]:
        with pytest.raises(InputError, match=message):
            attempt()
    assert key_file.read_bytes() == key
    for encoding in ("utf-8-sig", "utf-16"):
        seal_file.write_text(text, encoding=encoding, newline="\r\n")
        assert read_seal(seal_file) == seal


@pytest.mark.parametrize("target_kind", ["sqlite", "postgresql"])
def test_a_copy_keeps_hashes_and_seals_and_refuses_another_history(filled, seal, new_database, target_kind):
    record(filled, "other")
    target = Store(new_database(target_kind))
    assert [filled.copy_to(to, "plant") for to in (target, target, filled)] == [8, 0, 0]
    assert target.projects() == ["plant"]
    record(filled, tariff=2)
    assert target.copy_to(filled) == 0
    assert filled.copy_to(target, "plant") == 1
    assert head(target) == head(filled, "plant")
    assert failures(target) == []
    assert checked(target, seal).ok
    for amount, side in enumerate((filled, target)):
        with side.write("plant") as ledger:
            ledger.post(sale(amount, MARCH))
    with pytest.raises(InputError, match="different history"):
        filled.copy_to(target, "plant")
