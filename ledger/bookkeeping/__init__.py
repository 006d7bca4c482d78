"""All that is recorded in a ledger: plans, approvals, imports, entries and closed months."""
