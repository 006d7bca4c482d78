"""Entries by hand, and closing months."""

from hydroledger.connection import Connection


class Bookkeeping(Connection):
    pass
