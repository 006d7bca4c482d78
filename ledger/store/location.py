"""What `--db` names: a file or a PostgreSQL database. No refusal repeats it, as it may hold a password."""

import os
import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ledger.core.errors import InputError

URL_CURE = "Give a file's path or postgresql://user@host/database; write @ in a password as %40"
_URL = re.compile(r"://|^postgres(ql)?(\+\w+)?:")
# A server's address in some other spelling: host=h dbname=d, me:secret@host/db or host:5432/db.
_ADDRESS = re.compile(
    r"(?i)(^|[\s;])(host|hostaddr|port|dbname|user|service|server|database|uid|user id|data source)\s*="
    r"|\b(password|pwd)\s*=|^(?![a-z]:[\\/]|\\\\).*:.*@|^[\w.@-]{2,}:\d+(/|$)"
)


def url_of(location: str | Path) -> URL:
    text = str(location)
    if isinstance(location, Path) or not _URL.search(text):
        text = os.path.expanduser(text)  # noqa: PTH111 (Path's own raises on an unknown ~name)
        if _ADDRESS.search(text) and not os.path.isfile(text):  # noqa: PTH113 (and on a long name)
            raise InputError("--db", "this looks like a server's address, but is not a URL", URL_CURE)
        return URL.create("sqlite", database=str(Path(text)))
    try:
        url = make_url(text.strip())
    except (ArgumentError, ValueError):
        raise InputError("--db", "the database URL cannot be read", URL_CURE) from None
    backend = url.get_backend_name()
    if backend == "sqlite" and url.database and url.database != ":memory:":
        return URL.create("sqlite", database=url.database)
    # After an unescaped @ the rest of the password would be taken for the host, and printed.
    is_clear = text.count("@") <= (url.username is not None) and not re.search(r"\?.*=.*@", text)
    if backend in ("postgresql", "postgres") and is_clear:
        return url.set(drivername="postgresql+psycopg")
    raise InputError("--db", "this is not the URL of an SQLite file or a PostgreSQL database", URL_CURE)
