import sqlite3
from contextlib import closing

from tests.projects import case, command


def test_an_unreadable_posting_is_reported_without_a_traceback(tmp_path):
    db = tmp_path / "plant.db"
    command("run", case("china-vat"), "--db", db)
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE postings SET amount = 'x'")
    assert "does not verify" in command("journal", "--db", db, status=2).stderr
