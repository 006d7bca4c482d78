"""Where in a ledger some assumptions were read."""

from typing import NamedTuple


class Origin(NamedTuple):
    project: str
    book: str  # such as base@2
    engine: str  # the release that recorded it
    position: int  # of the ledger's head
    hash: str
