"""A ledger: the database in which plans and actual books are recorded."""

from hydroledger.audit import Audit
from hydroledger.bookkeeping import Bookkeeping
from hydroledger.importing import Importing
from hydroledger.plans import Plans
from hydroledger.publishing import Publishing
from hydroledger.tracking import Tracking


class Ledger(Plans, Audit, Publishing, Tracking, Importing, Bookkeeping):
    """A path to an SQLite file, or an SQLAlchemy URL. Nothing is created until something is recorded.

    `project` is needed only when the database holds several.
    """

    def __repr__(self) -> str:
        return f"<Ledger {self._store.name}>"
