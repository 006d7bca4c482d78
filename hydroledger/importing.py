"""Files that come into the actual book."""

from hydroledger.connection import Connection


class Importing(Connection):
    pass
