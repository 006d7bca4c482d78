"""Waiting for another program to let go of a ledger: aloud, and so that Ctrl-C still works."""

import logging
import sqlite3
import time

from sqlalchemy.exc import OperationalError

WAIT_SECONDS = 600
_QUIET_SECONDS = 1.0  # most commands take less, so a short wait is no news


def say_waiting(name: str) -> None:
    logging.getLogger("hydroledger").warning(
        "waiting for another program to finish with %s. Press Ctrl-C to give up", name
    )


def execute_when_free(connection: sqlite3.Connection, statement: str, name: str) -> None:
    """SQLite's own timeout sleeps in C, where Python never sees a signal."""
    started, has_said = time.monotonic(), False
    while True:
        try:
            connection.execute(statement).close()
            return
        except sqlite3.Error as error:
            waited = time.monotonic() - started
            is_busy = getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY")
            if not is_busy or waited >= WAIT_SECONDS:
                raise OperationalError(statement, None, error) from None
        if waited >= _QUIET_SECONDS and not has_said:
            say_waiting(name)
            has_said = True
        time.sleep(min(0.1, 0.001 + waited / 4))
