"""A ledger: the database in which plans and actual books are recorded."""

from hydroledger.approving import Approving
from hydroledger.audit import Audit
from hydroledger.bookkeeping import Bookkeeping
from hydroledger.enquiries import Enquiries
from hydroledger.exporting import Exporting
from hydroledger.importing import Importing
from hydroledger.modelling import Modelling
from hydroledger.plans import Plans
from hydroledger.publishing import Publishing
from hydroledger.tracking import Tracking


class Ledger(
    Plans, Enquiries, Approving, Audit, Exporting, Publishing, Modelling, Tracking, Importing, Bookkeeping
):
    """A path to an SQLite file, or an SQLAlchemy URL. Nothing is created until something is recorded.

    `project` is needed only when the database holds several.
    """

    @property
    def name(self) -> str:
        """The database's path or address, without any password."""
        return self._store.name

    def __repr__(self) -> str:
        return f"<Ledger {self._store.name}>"
